import pytest

from scriptnet.errors import MissingDependencyError, UsageError
from scriptnet.ocr.languages import Languages, parse_overrides
from scriptnet.results import Line, Page, Word


def choose(installed, counts, overrides=None, confidence=0.99):
    box = (0, 0, 9, 9)
    words = [
        Word(box=box, script=code, confidence=confidence) for code, n in counts.items() for _ in range(n)
    ]
    line = Line(box=box, script=words[0].script, words=tuple(words))
    page = Page(source="a.png", width=9, height=9, script=line.script, lines=(line,))
    warnings = []
    return Languages(set(installed.split()), overrides).for_page(page, warnings.append), warnings


def test_overrides_take_names_lists_and_added_scripts():
    parsed = parse_overrides(["hindi=mar,Arab=ara+fas", "Sinh=script/Sinhala"])
    assert parsed == {"Deva": "mar", "Arab": "ara+fas", "Sinh": "script/Sinhala"}


@pytest.mark.parametrize("setting", ["mar", "Deva=", "=mar", "klingon=tlh", "Deva=--help", "Deva=mar+", ""])
def test_a_malformed_override_is_refused(setting):
    with pytest.raises(UsageError):
        parse_overrides([setting])


def test_languages_come_commonest_first_and_numerals_go_to_english():
    chosen, warnings = choose("eng kan mar", {"Knda": 5, "Zyyy": 1, "Deva": 9}, {"Deva": "mar"})
    assert (list(chosen.items()), warnings) == ([("Deva", "mar"), ("Knda", "kan"), ("Zyyy", "eng")], [])


def test_missing_languages_get_one_install_command():
    with pytest.raises(MissingDependencyError, match="apt install tesseract-ocr-kan tesseract-ocr-tam "):
        choose("eng", {"Knda": 1, "Taml": 3})
    with pytest.raises(MissingDependencyError, match="apt install tesseract-ocr-chi-sim "):
        Languages({"eng"}, {"Zzzz": "eng+chi_sim"})


@pytest.mark.parametrize(("count", "confidence"), [(2, 0.99), (9, 0.6)])
def test_stray_words_only_warn_of_their_missing_language(count, confidence):
    chosen, (warning,) = choose("kan", {"Knda": 20, "Telu": count, "Zyyy": 5}, confidence=confidence)
    assert chosen == {"Knda": "kan"}
    assert f"{count} Telu words" in warning and "tesseract-ocr-tel" in warning


def test_an_unread_script_is_named_with_the_way_to_read_it():
    word = Word(box=(0, 0, 9, 9), script="Zzzz", other="Grek")
    line = Line(box=word.box, script="Zzzz", words=(word,))
    warnings = []
    Languages({"eng"}).for_page(
        Page(source="a", width=9, height=9, script="Zzzz", lines=(line,)), warnings.append
    )
    assert "Greek" in warnings[0] and "--scripts all" in warnings[0] and "Grek=ell" in warnings[0]


def test_an_added_script_says_how_to_set_its_language():
    chosen, (warning,) = choose("eng chr", {"Cher": 4})
    assert chosen == {"Cher": None} and "Cher=LANGUAGE" in warning
    assert choose("eng chr", {"Cher": 4}, {"Cher": "chr"}) == ({"Cher": "chr"}, [])


@pytest.mark.parametrize(
    ("model", "advice"),
    [
        ("script/Devanagari", "install tesseract-ocr-script-deva "),
        ("Fraktur", "install tesseract-ocr-script-frak "),
        ("script/HanS_vert", "install tesseract-ocr-script-hans-vert "),
        ("script/Oriya", "install tesseract-ocr-script-orya "),
        ("srp_latn", "install tesseract-ocr-srp-latn "),
        ("mr", "install tesseract-ocr-mar "),
        ("hin_vert", "put hin_vert.traineddata"),
        ("my_own", "put my_own.traineddata"),
    ],
)
def test_only_packages_that_exist_are_named(model, advice):
    with pytest.raises(MissingDependencyError, match=advice) as caught:
        Languages({"eng"}, {"Deva": model})
    assert ("apt" in str(caught.value)) != advice.startswith("put")


@pytest.mark.parametrize(
    ("asked", "installed"),
    [("script/Devanagari", "Devanagari"), ("Devanagari", "script/Devanagari"), ("mr", "mar"), ("mr", "mr")],
)
def test_a_model_is_found_under_the_name_that_it_was_installed_by(asked, installed):
    assert choose(installed, {"Deva": 5}, {"Deva": asked})[0] == {"Deva": installed}
