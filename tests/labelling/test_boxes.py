import random

import cv2
import numpy as np
import pytest
from PIL import Image

import scriptnet
from scriptnet.segmentation.given import corners


@pytest.fixture(scope="module")
def words(truth):
    return truth["words"][:60]


def share_right(found, wanted):
    return np.mean([one.script == other["script"] for one, other in zip(found, wanted, strict=True)])


def test_each_box_gets_its_answer_whatever_the_order(identifier, image, words):
    [page] = identifier.identify(image, boxes=[word["box"] for word in words])
    assert [list(word.box) for word in page.words] == [word["box"] for word in words]
    assert share_right(page.words, words) > 0.93
    assert len(page.lines) < len(words) / 2
    order = random.Random(1).sample(range(len(words)), len(words))
    [shuffled] = identifier.identify(image, boxes=np.array([words[index]["box"] for index in order]))
    assert list(shuffled.words) == [page.words[index] for index in order]


@pytest.mark.parametrize(("angle", "rotation"), [(20, 0), (90, 90), (180, 180)])
def test_polygons_on_a_turned_page(identifier, image, words, angle, rotation):
    side = 2 * max(image.shape)
    turn = cv2.getRotationMatrix2D((image.shape[1] / 2, image.shape[0] / 2), angle, 1)
    turn[:, 2] += side / 4
    turned = cv2.warpAffine(image, turn, (side, side), borderValue=int(np.median(image)))
    polygons = [corners(word["box"]) @ turn[:, :2].T + turn[:, 2] for word in words]
    [page] = identifier.identify(turned, boxes=polygons)
    assert page.rotation == rotation
    assert share_right(page.words, words) > 0.9


def test_light_text_on_a_dark_page(identifier, image, words):
    [page] = identifier.identify(255 - image, boxes=[word["box"] for word in words])
    assert share_right(page.words, words) > 0.9


def test_boxes_may_hold_lines_or_a_whole_page(identifier, image, truth):
    lines = truth["lines"][:6]
    boxes = [line["box"] for line in lines]
    [page] = identifier.identify(image, boxes=boxes, level="line")
    assert [list(line.box) for line in page.lines] == boxes
    assert share_right(page.lines, lines) > 0.8
    assert len(page.words) > 2 * len(lines)
    for line in page.lines:
        assert all(line.box[0] - 2 <= w.box[0] < w.box[2] <= line.box[2] + 2 for w in line.words)
    assert share_right(identifier.identify(image, boxes=boxes)[0].words, lines) > 0.8
    [whole] = identifier.identify(image, boxes=[(0, 0, *image.shape[::-1])])[0].words
    assert whole.script == "Deva"


def test_blank_empty_and_overhanging_boxes_keep_their_places(identifier, image, words):
    boxes = [(-5, -5, 8, 8), words[0]["box"], (4, 4, 4, 9)]
    [page] = identifier.identify(image, boxes=boxes)
    assert [word.script for word in page.words] == ["Zxxx", words[0]["script"], "Zxxx"]
    assert page.words[0].box == (0, 0, 8, 8)
    assert identifier.identify(image, boxes=[])[0].script == "Zxxx"


def test_a_method_made_for_lines_answers_each_box(image, words):
    [page] = scriptnet.identify(image, method="tree", boxes=[word["box"] for word in words[:8]])
    assert [list(word.box) for word in page.words] == [word["box"] for word in words[:8]]


@pytest.mark.parametrize(
    ("boxes", "error", "message"),
    [
        ([(0, 0, 9, 9), (9000, 0, 9100, 20)], scriptnet.InputError, r"boxes\[1\].*outside the image"),
        ([(50, 50, 20, 10)], scriptnet.UsageError, "ends before it starts"),
        ([(0.1, 0.1, 0.4, 0.2)], scriptnet.UsageError, "fractions"),
        ([1, 2, 30, 40], scriptnet.UsageError, "neither"),
        ([(0, 0, float("nan"), 4)], scriptnet.UsageError, "neither"),
    ],
)
def test_bad_boxes_are_explained(identifier, image, boxes, error, message):
    with pytest.raises(error, match=message):
        identifier.identify(image, boxes=boxes)


def test_boxes_are_in_the_pixels_that_a_viewer_shows(identifier, image, words, tmp_path):
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(np.rot90(image)).save(tmp_path / "photo.jpg", exif=exif)
    [page] = identifier.identify(tmp_path / "photo.jpg", boxes=[word["box"] for word in words])
    assert (page.exif_orientation, page.rotation) == (6, 0)
    assert share_right(page.words, words) > 0.9


def test_boxes_belong_to_one_page(identifier, tmp_path):
    blank = Image.new("L", (40, 40), 255)
    blank.save(tmp_path / "two.tif", save_all=True, append_images=[blank])
    with pytest.raises(scriptnet.UsageError, match="one page"):
        identifier.identify(tmp_path / "two.tif", boxes=[(0, 0, 9, 9)])
    assert identifier.identify(tmp_path / "two.tif", boxes=[(0, 0, 9, 9)], pages=[2])[0].page == 2
