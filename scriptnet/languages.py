"""Languages by their usual script, under their ISO 639 codes, Tesseract's names and English names."""

import re
from functools import cache

# Each language is Tesseract's name for it, or else its three-letter code, and then its other names.
# One that is widely written in two scripts has the script of Tesseract's model.
_LANGUAGES = {
    "Latn": """eng en english, afr af afrikaans, aze az azerbaijani, bos bs bosnian, bre br breton,
        cat ca catalan, ceb cebuano, ces cs cze czech, cos co corsican, cym cy wel welsh, dan da danish,
        deu de ger german, enm, epo eo esperanto, est et estonian, eus eu baq basque, fao fo faroese,
        fil tl tgl filipino tagalog, fin fi finnish, fra fr fre french, frk, frm, fry fy frisian,
        gla gd, gle ga irish, glg gl galician, hat ht haitian, hau ha hausa, hrv hr croatian,
        hun hu hungarian, ind id indonesian, isl is ice icelandic, ita it italian, jav jv javanese,
        kha khasi, kmr ku kur kurmanji, lat la, lav lv latvian, lit lt lithuanian, ltz lb luxembourgish,
        lus mizo, mlt mt maltese, mri mi mao maori, msa ms may malay, nld nl dut dutch,
        nor no nb nn nob nno norwegian, oci oc occitan, pol pl polish, por pt portuguese, que qu quechua,
        ron ro rum romanian, slk sk slo slovak, slv sl slovene slovenian, som so somali, spa es spanish,
        sqi sq alb albanian, sun su sundanese, swa sw swahili, swe sv swedish, ton to tongan,
        tur tr turkish, uzb uz uzbek, vie vi vietnamese, yor yo yoruba, zul zu zulu""",
    "Deva": """hin hi hindi, mar mr marathi, nep ne npi nepali, san sa sanskrit, awa awadhi, bho bhojpuri,
        brx bodo, doi dogri, kok gom konkani, mai maithili""",
    "Knda": "kan kn kannada, tcy tulu",
    "Telu": "tel te telugu",
    "Taml": "tam ta tamil",
    "Mlym": "mal ml malayalam",
    "Orya": "ori or ory odia oriya",
    "Guru": "pan pa punjabi panjabi",
    "Arab": """urd ur urdu, ara ar arb arabic, fas fa per pes persian farsi, ckb sorani, kas ks kashmiri,
        pus ps pashto, snd sd sindhi, uig ug uyghur""",
    "Beng": "ben bn bengali bangla, asm as assamese",
    "Gujr": "guj gu gujarati",
    "Sinh": "sin si sinhala sinhalese",
    "Tibt": "bod bo tib tibetan, dzo dz dzongkha",
    "Mymr": "mya my bur burmese",
    "Olck": "sat santali",
    "Mtei": "mni manipuri meitei meetei",
    "Thaa": "div dv dhivehi",
    "Thai": "tha th thai",
    "Laoo": "lao lo",
    "Khmr": "khm km khmer cambodian",
    "Cyrl": """rus ru russian, ukr uk ukrainian, bul bg bulgarian, bel be belarusian, kaz kk kazakh,
        kir ky kyrgyz, mkd mk mac macedonian, mon mn mongolian, srp sr serbian, tat tt tatar, tgk tg tajik""",
    "Grek": "ell el gre greek, grc",
    "Hebr": "heb he hebrew, yid yi yiddish",
    "Armn": "hye hy arm armenian",
    "Geor": "kat ka geo georgian",
    "Ethi": "amh am amharic, tir ti tigrinya",
    "Syrc": "syr syc syriac",
    "Hani": "chi_sim zh zho chi cmn chinese, chi_tra",
    "Jpan": "jpn ja japanese",
    "Kore": "kor ko korean",
}


def usual_script(language: str) -> str | None:
    """Of a name or code, which may go on as in `hi-IN`, `en_GB` or `jpn_vert`."""
    found = _find(language.removesuffix("_vert")) or _find(re.split("[-_]", language)[0])
    return found[0] if found else None


def tesseract_name(language: str) -> str:
    """`mar` for `mr` or `Marathi`. Any other name, such as that of a user's own model, stays as it is."""
    found = _find(language)
    return found[1] if found else language


def _find(name: str) -> tuple[str, str] | None:
    return _by_name().get(name.lower())


@cache
def _by_name() -> dict[str, tuple[str, str]]:
    rows = ((script, row.split()) for script, rows in _LANGUAGES.items() for row in rows.split(","))
    return {name: (script, names[0]) for script, names in rows for name in names}
