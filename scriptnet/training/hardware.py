"""What the machine can do: threads and number formats."""

import os
from functools import cache
from typing import Literal

import torch

from scriptnet.training.settings import TrainerSettings


@cache
def cpu_has_bfloat16() -> bool:
    """Without the processor's own instructions, bfloat16 is far slower than float."""
    try:
        return bool(torch.cpu._is_avx512_bf16_supported())
    except (AttributeError, RuntimeError):  # the function is private, and a later PyTorch may drop it
        return False


def precision_for(settings: TrainerSettings) -> Literal["32-true", "bf16-mixed", "16-mixed"]:
    if settings.precision != "auto":
        return settings.precision
    on_gpu = settings.accelerator != "cpu" and torch.cuda.is_available()
    native = torch.cuda.is_bf16_supported() if on_gpu else cpu_has_bfloat16()
    return "bf16-mixed" if native else "32-true"


def use_threads(count: int) -> None:
    """PyTorch's convolutions wait for ever for threads that OMP_THREAD_LIMIT denies."""
    limit = os.environ.get("OMP_THREAD_LIMIT", "").strip()
    torch.set_num_threads(max(1, min(count, int(limit)) if limit.isdecimal() else count))
