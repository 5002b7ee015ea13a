"""Layouts of the picture in conftest.py, as other tools write them."""

SCRIPTS = ["Deva", "Latn", "Knda"]
WORD_SCRIPTS = [script for script in SCRIPTS for _ in range(2)]
LINES = [(15, top, 640, top + 64) for top in (20, 100, 180)]


def words_of(line):
    return [(15, line[1], 315, line[3]), (335, line[1], 640, line[3])]


def page(year=2019, words=True, place=None, size=(800, 300), image="scan.png"):
    def coords(box):
        left, top, right, bottom = box
        return f'<pc:Coords points="{left},{top} {right},{top} {right},{bottom} {left},{bottom}"/>'

    lines = "".join(
        f'\r\n\t<pc:TextLine  id="l{n}" custom="readingOrder {{index:{n};}}" >{(place or coords)(line)}'
        + "".join(
            f"<pc:Word id='w{n}{m}'>{coords(box)}</pc:Word>" for m, box in enumerate(words_of(line)) if words
        )
        + "<pc:TextEquiv><pc:Unicode>&#x915; &amp; <![CDATA[<pc:Word>]]> ಕ</pc:Unicode>"
        + "</pc:TextEquiv></pc:TextLine>"
        for n, line in enumerate(LINES)
    )
    times = "".join(f"<pc:{name}>2020-01-01T00:00:00</pc:{name}>" for name in ("Created", "LastChange"))
    return (
        f'<?xml version="1.0"?><pc:PcGts xmlns:pc="http://schema.primaresearch.org/PAGE/gts/pagecontent/{year}-07-15">'
        f"<pc:Metadata><pc:Creator/>{times}</pc:Metadata><!-- <pc:Word> -->"
        f'<pc:Page imageFilename="{image}" imageWidth="{size[0]}" imageHeight="{size[1]}">'
        f'<pc:TextRegion id="r">{coords((0, 0, *size))}{lines}</pc:TextRegion></pc:Page></pc:PcGts>'
    )


def alto(version=4, unit="pixel", scale=1, sized=True, numbers=(1,), root=""):
    def place(box):
        left, top, right, bottom = (scale * side for side in box)
        return f'HPOS="{left}" VPOS="{top}" WIDTH="{right - left}" HEIGHT="{bottom - top}"'

    lines = "".join(
        f"<TextLine {place(line)}>"
        + "<SP/>".join(f'<String {place(box)} CONTENT="a > b"/>' for box in words_of(line))
        + "</TextLine>"
        for line in LINES
    )
    size = f'WIDTH="{800 * scale}" HEIGHT="{300 * scale}"' * sized
    pages = "".join(
        f'<Page ID="p{n}" PHYSICAL_IMG_NR="{n}" {size}><PrintSpace>'
        f'<TextBlock ID="b{n}" {place((0, 0, 800, 300))}>{lines}</TextBlock></PrintSpace></Page>'
        for n in numbers
    )
    return (
        f'<alto xmlns="http://www.loc.gov/standards/alto/ns-v{version}#" {root}><Description>'
        f"<MeasurementUnit>{unit}</MeasurementUnit><sourceImageInformation><fileName>scan.png</fileName>"
        f"</sourceImageInformation></Description><Layout>{pages}</Layout></alto>"
    )


def hocr(*images):
    def span(kind, box, content):
        return f"<span class='{kind}' title='bbox {' '.join(map(str, box))}; x_wconf 90'>{content}</span>\n"

    lines = "".join(
        span("ocr_line", line, "".join(span("ocrx_word", box, "क&nbsp;") for box in words_of(line)))
        for line in LINES
    )
    pages = "".join(
        f"<div class='ocr_page' title='image \"{image}\"; bbox 0 0 800 300; ppageno {n}'>"
        f"<p class='ocr_par' lang='hi-IN'>{lines}</p></div>"
        for n, image in enumerate(images or ["scan.png"])
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" '
        f'"xhtml1-strict.dtd">\n<html lang="en"><head><meta name="a"/></head><body>{pages}</body></html>'
    )
