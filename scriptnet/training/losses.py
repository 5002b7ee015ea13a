"""What is asked of each strip: its script as a whole and by column, its spaces, style and turn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import torch
from torch import Tensor
from torch.nn import functional

from scriptnet.methods.cnn.network import EXTRA_OUTPUTS
from scriptnet.methods.cnn.preparation import CELL
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.training.data.batches import Batch
from scriptnet.training.data.crops import UPRIGHT
from scriptnet.training.data.strips import IGNORED, SPACE

_SMOOTHING = 0.02
_SPACE_ODDS = 3  # few cells are spaces, but a gap that is asked about is one as often as not


@dataclass(frozen=True)
class Targets:
    shares: Tensor  # of each label in each strip
    cells: Tensor
    white: Tensor  # whether each cell has a column of paper, and so might be asked about as a gap
    hand: Tensor
    turn: Tensor
    counted: Tensor  # how much each strip's script counts; a turned word's is never used
    no_text: int

    @classmethod
    def of(cls, batch: Batch, labels: Sequence[str]) -> "Targets":
        strips, targets, cells = batch
        label, hand, turn = targets.unbind(dim=1)
        amounts = (functional.one_hot(cells.clamp(min=0), len(labels)) * (cells >= 0)[..., None]).sum(dim=1)
        # Numerals and clutter give a strip their label only where it has nothing else.
        worth = torch.tensor(
            [0.01 if code in (COMMON, NO_TEXT) else 1 for code in labels], device=cells.device
        )
        amounts = amounts * worth + 1e-6 * functional.one_hot(label, len(labels))
        white = strips[:, 0].amax(dim=1).unflatten(1, (-1, CELL)).amin(dim=2) < 100
        counted = ((turn == UPRIGHT) | (turn == IGNORED)).float()
        shares = amounts / amounts.sum(dim=1, keepdim=True)
        return cls(shares, cells, white, hand, turn, counted, labels.index(NO_TEXT))

    def for_pupil(self, teacher: Tensor) -> "Targets":
        """The small network learns the large one's doubts too, and need only recognise a hand as such."""
        taught = teacher[:, :-EXTRA_OUTPUTS].detach().softmax(dim=1)
        counted = self.counted * torch.where(self.hand == 1, 0.15, 1)
        return replace(self, shares=(self.shares + taught) / 2, counted=counted)

    def accuracy(self, logits: Tensor) -> Tensor:
        right = logits[:, :-EXTRA_OUTPUTS].argmax(dim=1) == self.shares.argmax(dim=1)
        return (right * self.counted).sum() / self.counted.sum().clamp(min=1)


def total(outputs: tuple[Tensor, ...], truth: Targets) -> Tensor:
    logits, columns, *spaces = outputs
    scripts, hand, turns = logits.split((logits.shape[1] - EXTRA_OUTPUTS, 1, 3), dim=1)
    whole = functional.cross_entropy(scripts, truth.shares, label_smoothing=_SMOOTHING, reduction="none")
    soft_hand = _SMOOTHING + (1 - 2 * _SMOOTHING) * (truth.hand == 1)
    style = functional.binary_cross_entropy_with_logits(hand[:, 0], soft_hand, reduction="none")
    turn = functional.cross_entropy(turns, truth.turn, ignore_index=IGNORED, reduction="none")
    # A turned word is still text, or a page on its side would seem blank.
    vanished = -(1.001 - scripts.softmax(dim=1)[:, truth.no_text]).log() * (truth.turn > UPRIGHT)
    loss = whole * truth.counted + 0.3 * style * (truth.hand != IGNORED) + 0.4 * turn + 0.3 * vanished
    if spaces:
        loss = loss + 0.6 * _by_column(columns[:, : scripts.shape[1]], truth) * truth.counted
        loss = loss + 4 * _spaces(spaces[0], truth) * (truth.counted > 0)
    return loss.mean()


def _by_column(logits: Tensor, truth: Targets) -> Tensor:
    first, second = truth.cells[:, ::2], truth.cells[:, 1::2]
    labels = torch.where((first == second) & (first >= 0), first, IGNORED)
    losses = functional.cross_entropy(
        logits, labels, ignore_index=IGNORED, label_smoothing=_SMOOTHING, reduction="none"
    )
    return losses.sum(dim=1) / (labels != IGNORED).sum(dim=1).clamp(min=1)


def _spaces(logits: Tensor, truth: Targets) -> Tensor:
    is_space = truth.cells == SPACE
    # The user's own images do not say where their spaces are.
    known = (truth.cells != IGNORED) & (truth.hand != IGNORED)[:, None]
    weight = torch.where(truth.white | is_space, 1, 0.2) * known
    return functional.binary_cross_entropy_with_logits(
        logits, is_space.float(), weight * torch.where(is_space, _SPACE_ODDS, 1), reduction="none"
    ).mean(dim=1)
