import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

from scriptnet.labelling.pieces import CropInk
from scriptnet.segmentation import GENEROUS, segment


@given(st.sampled_from([0, 90, 180, 270]), st.integers(-35, 35), st.sampled_from([20, 45, 150]))
def test_a_piece_of_a_crop_has_the_box_of_its_own_ink(rotation, skew, size):
    """Whatever turn, skew and scale lie between the image and the crop."""
    image = Image.new("L", (16 * size, 12 * size), 255)
    for row in range(4):
        font = ImageFont.load_default(size)
        ImageDraw.Draw(image).text((3 * size, (3 + 1.6 * row) * size), "minimum number one", 0, font)
    grey = np.array(
        image.rotate(skew, Image.Resampling.BILINEAR, fillcolor=255).rotate(rotation, expand=True)
    )
    word = segment(grey, "page", rotation, GENEROUS).lines[0].words[0]
    crop = word.crop()
    pieces = CropInk(word, crop).pieces([(crop.shape[1] // 2,) * 2])
    boxes = np.array([piece.box for piece in pieces])
    assert len(pieces) == 2
    assert (
        np.abs(np.append(boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)) - word.box).max()
        <= 2 + size / 12
    )
    assert (boxes[:, 2:] - boxes[:, :2]).max() < 0.8 * np.subtract(word.box[2:], word.box[:2]).max()
