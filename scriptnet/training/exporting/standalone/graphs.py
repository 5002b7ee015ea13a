"""The steps before and after the network, in ONNX Script. They follow `methods/cnn/preparation.py`.

The picture is read both as dark writing on light and as light on dark, in a batch of two. The likelier of
those gives the further looks that `methods/cnn/classifier.py` takes at handwriting.
"""

# ONNX Script compiles these functions from their source, and its annotations are shapes and not types.
# mypy: ignore-errors
# ruff: noqa: F821

from onnxscript import FLOAT, UINT8, script
from onnxscript import opset18 as op

from scriptnet.description import USUAL_WIDTH
from scriptnet.methods.cnn.preparation import HEIGHT, MAX_WIDTH, WIDTH_STEP

_FLOAT, _UINT8, _INT64 = 1, 2, 7  # ONNX's numbers for these types
_HEIGHT, _WIDTH_STEP, _MAX_WIDTH, _USUAL_WIDTH = map(float, (HEIGHT, WIDTH_STEP, MAX_WIDTH, USUAL_WIDTH))
_LARGEST = [128.0, 8192.0]  # height and width; a larger picture is reduced first
_SPREADS = 4.7
_FAINTEST = 4.0  # grey levels of ink; with less the picture is blank
_BLACK = 1.3  # times the ink's mean tone; a darker speck must not make the writing pale
# Of each strip: the two polarities, then narrower, smaller, and more slanted.
_WIDER, _TALLER, _SLANT = [1.0, 1.0, 0.8, 0.88, 1.0], [1.0, 1.0, 1.0, 0.86, 1.0], [0.0, 0.0, 0.0, 0.0, -0.2]
_TONE_WEIGHT = 6.0  # log odds against a polarity whose ink would fill the picture
_NO_TEXT_ODDS = 0.05  # the picture is said to be a word
_PAPER_MARGIN = 0.25  # of the way from the paper's tone to the threshold, still counts as paper


@script(default_opset=op)
def _total(values):
    return op.ReduceSum(values, [2, 3])


@script(default_opset=op)
def _positions(count):
    return op.Range(0.0, op.Squeeze(count), 1.0) + 0.5


@script(default_opset=op)
def _reduced(image):
    size = op.Cast(op.Shape(image), to=_FLOAT)
    scale = op.Min(1.0, op.ReduceMin(op.Constant(value_floats=_LARGEST) / size))
    sizes = op.Cast(op.Max(op.Round(size * scale), 1.0), to=_INT64)
    grey = op.Unsqueeze(op.Cast(image, to=_FLOAT), [0, 1])
    whole = op.Concat(op.Constant(value_ints=[1, 1]), sizes, axis=0)
    return op.Resize(grey, None, None, whole, mode="linear", antialias=1)


@script(default_opset=op)
def _tones(darkness, threshold):
    """The mean tones on either side of a threshold."""
    ink = op.Cast(darkness > threshold, to=_FLOAT)
    paper = 1.0 - ink
    return _total(darkness * paper) / (_total(paper) + 1e-6), _total(darkness * ink) / (_total(ink) + 1e-6)


@script(default_opset=op)
def _between_tones(darkness, threshold):
    paper, ink = _tones(darkness, threshold)
    return (paper + ink) / 2.0


@script(default_opset=op)
def _without_paper(darkness):
    """Paper becomes 0. The threshold is Ridler and Calvard's, which is near Otsu's."""
    darkness = darkness - op.ReduceMin(darkness, [2, 3])
    threshold = op.ReduceMax(darkness, [2, 3]) / 2.0
    threshold = _between_tones(darkness, _between_tones(darkness, _between_tones(darkness, threshold)))
    paper, ink = _tones(darkness, threshold)
    white = paper + (threshold - paper) * _PAPER_MARGIN
    return op.Min(op.Relu(darkness - white), op.Relu(ink - white) * _BLACK)


@script(default_opset=op)
def _ink(darkness):
    return op.Cast(darkness > op.ReduceMax(darkness, [2, 3]) * 0.4, to=_FLOAT)


@script(default_opset=op)
def _without_rules(darkness):
    """Blank rows part the ink into bands. A rule is a thin band, and longer than the writing is high."""
    counts = op.ReduceSum(_ink(darkness), [3])
    inked = op.Min(counts, 1.0)
    band = op.CumSum(1.0 - inked, 2)
    together = op.Cast(op.Equal(band, op.Transpose(band, perm=[0, 1, 3, 2])), to=_FLOAT)
    heights, amounts = op.MatMul(together, inked), op.MatMul(together, counts)
    tallest = op.ReduceMax(heights, [2])
    rules = op.Cast(op.And(heights < tallest * 0.3, amounts > heights * tallest * 0.6), to=_FLOAT)
    return darkness * (1.0 - op.MaxPool(rules, kernel_shape=[3, 1], pads=[1, 0, 1, 0]))


@script(default_opset=op)
def _extent(profile):
    """The first place with ink, and the one after the last."""
    inked = op.Cast(profile > 0.0, to=_FLOAT)
    before = op.Cast(op.CumSum(inked, 3) < 0.5, to=_FLOAT)
    after = op.Cast(op.CumSum(inked, 3, reverse=1) < 0.5, to=_FLOAT)
    return _total(before), _total(1.0 - after)


@script(default_opset=op)
def _for_each_strip(values):
    return op.Reshape(values, [-1, 1, 1, 1])


@script(default_opset=op)
def _placed(darkness):
    """A strip of each picture, scaled by its ink's moments, and their common width."""
    ink, size = _ink(darkness), op.Cast(op.Shape(darkness), to=_FLOAT)
    height, width = size[2:3], size[3:4]
    counts, rows = op.ReduceSum(ink, [3]), op.Reshape(_positions(height), [1, 1, -1, 1])
    amount = _total(counts) + 1e-6
    centre = _total(counts * rows) / amount
    spread = op.Sqrt(_total(counts * (rows - centre) * (rows - centre)) / amount)
    left, right = _extent(op.ReduceSum(ink, [2]))
    length = op.Max(right - left, 0.0) + 4.0
    span = op.Max(spread * _SPREADS, 12.0, op.Min(length / 8.0, 24.0))
    steps = op.Ceil(op.ReduceMax(length / span, keepdims=0) * _HEIGHT * 0.92 / _WIDTH_STEP)
    room = op.Unsqueeze(op.Min(steps * _WIDTH_STEP, _MAX_WIDTH), [0])

    # Four samples make a pixel, so that thin strokes are not skipped.
    across = op.Reshape(_positions(room * 2.0) - room, [1, 1, -1, 1]) / 2.0
    down = op.Reshape(_positions(op.Constant(value_float=_HEIGHT) * 2.0) - _HEIGHT, [1, -1, 1, 1]) / 2.0
    down = down / _for_each_strip(op.Constant(value_floats=_TALLER))
    across = across - down * _for_each_strip(op.Constant(value_floats=_SLANT))
    across = across / _for_each_strip(op.Constant(value_floats=_WIDER))
    x = (left + right) / 2.0 + across * op.Max(span / _HEIGHT, length / room)
    y = op.Expand(centre + down * span / _HEIGHT, op.Shape(x))
    sampled = op.GridSample(darkness, op.Concat(x * 2.0 / width - 1.0, y * 2.0 / height - 1.0, axis=3))
    small = op.AveragePool(sampled, kernel_shape=[2, 2], strides=[2, 2])
    visible = op.Cast(op.ReduceMax(darkness, [2, 3]) > _FAINTEST, to=_FLOAT)
    return op.Cast(op.Round(small * visible * 255.0 / (op.ReduceMax(small, [2, 3]) + 1e-6)), to=_UINT8), room


@script(default_opset=op)
def to_strips(
    image: UINT8["height", "width"],
) -> tuple[UINT8[5, 1, HEIGHT, "columns"], FLOAT[2, 1], FLOAT[1]]:
    """The strips, the log odds of each polarity by its tones alone, and the strips' width."""
    grey = _reduced(image)
    darkness = _without_rules(_without_paper(op.Concat(255.0 - grey, grey, axis=0)))
    # Writing is the rarer tone, and it keeps off the edges.
    ink = _ink(darkness)
    cover = op.ReduceMean(ink, [2, 3]) + op.ReduceMean(op.Gather(ink, [0, -1], axis=2), [2, 3])
    odds = op.Neg(op.Flatten(cover)) * _TONE_WEIGHT
    likelier = op.Gather(darkness, op.Reshape(op.ArgMax(odds), [1]))
    strips, room = _placed(op.Concat(darkness, likelier, likelier, likelier, axis=0))
    return strips, odds, room


@script(default_opset=op)
def to_answer(
    logits: FLOAT[5, "outputs"],
    embeddings: FLOAT[5, "features"],
    odds: FLOAT[2, 1],
    room: FLOAT[1],
    pixels: UINT8[5, 1, HEIGHT, "columns"],
    calibration: FLOAT[3],
    prior: FLOAT["labels"],
    hand_prior: FLOAT["labels"],
    is_text: FLOAT["labels"],
) -> tuple[FLOAT["labels"], FLOAT["features"]]:
    """The probabilities and the embedding."""
    count = op.Shape(prior)
    hand = op.Sigmoid(op.Slice(logits, count, count + 1, [1]))
    length = op.Min(room, 256.0) / _USUAL_WIDTH
    factor = calibration[0:1] * op.Pow(length, calibration[1:2]) * op.Pow(calibration[2:3], hand)
    scores = op.Softmax(op.Slice(logits, [0], count, [1]) * factor + prior + hand * hand_prior, axis=1)
    # In the wrong polarity the network sees no text, and so that strip has little say.
    say = op.Softmax(op.Log(op.ReduceSum(scores[0:2] * is_text, [1]) + 1e-3) * 2.0 + odds, axis=0)
    further = op.Gather(say * hand[0:2], op.Reshape(op.ArgMax(odds), [1]))
    mixed = op.ReduceSum(scores * op.Concat(say, further, further, further, axis=0), [0], keepdims=0)
    inked = op.Min(op.ReduceMax(op.Cast(pixels, to=_FLOAT), keepdims=0), 1.0)
    weighed = mixed * is_text * inked + (mixed * _NO_TEXT_ODDS + 1.0 - inked) * (1.0 - is_text)
    return weighed / op.ReduceSum(weighed), op.ReduceSum(embeddings[0:2] * say, [0], keepdims=0)
