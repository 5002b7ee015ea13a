"""A cheap kind of dataclass, for the values that pass between stages."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """Only the type checker keeps its fields from being changed, and it equals nothing but itself.

    A frozen dataclass takes four times as long to define, which would be a tenth of a cold start.
    """
    return dataclass(cls, eq=False, repr=False, match_args=False)
