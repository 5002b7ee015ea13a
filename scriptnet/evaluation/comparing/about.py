"""What each method is, and what it was taught with."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from scriptnet import methods
from scriptnet.description import CARD_FILE, Description, shipped_folder
from scriptnet.methods import parameters

_CNN = "A small convolutional network that learns its own features from the pixels."
_NOT_RECORDED = "The model folder does not say."
_MOST_PRIORS_NAMED = 7


def method(name: str, model: Path | None) -> dict[str, str]:
    folder = model or shipped_folder()
    if name == "cnn":
        return {"what": _CNN, "taught": _from_card(folder), "priors": _priors(folder, shipped=model is None)}
    return {
        "what": methods.part(name, "classifier").ABOUT[name],
        "taught": parameters.taught(folder, name) or _NOT_RECORDED,
        "priors": "None, beyond each script's share of the examples.",
    }


def _from_card(folder: Path) -> str:
    """A model card tells how its model was made in a paragraph of its opening."""
    with suppress(OSError):
        opening = (folder / CARD_FILE).read_text("utf-8", "replace").partition("\n## ")[0]
        for paragraph in opening.split("\n\n"):
            if paragraph.startswith(("Trained", "Made")):
                return " ".join(paragraph.replace("`", "").split())
    return _NOT_RECORDED


def _priors(folder: Path, shipped: bool) -> str:
    description = Description.load(folder)
    kinds = (("always", description.prior), ("in handwriting", description.hand_prior))
    if not (stated := [f"{when}, {_odds(odds)}" for when, odds in kinds if odds]):
        return "None, beyond each script's share of the examples."
    chosen = " Those for handwriting were chosen on the project's real scans." if shipped else ""
    return f"Its odds are multiplied: {'; '.join(stated)}.{chosen if description.hand_prior else ''}"


def _odds(odds: Mapping[str, float]) -> str:
    """Labels that share a factor are counted, where they are many."""
    factors = sorted(set(odds.values()), reverse=True)
    groups = {factor: [code for code in odds if odds[code] == factor] for factor in factors}
    return ", ".join(
        f"{' '.join(codes) if len(codes) <= _MOST_PRIORS_NAMED else f'{len(codes)} scripts'} by {factor:g}"
        for factor, codes in groups.items()
    )
