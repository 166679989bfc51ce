"""The error that an analysis raises when the data cannot support its settings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .settings import Settings, no_effect

if TYPE_CHECKING:
    pass


class DataError(ValueError):
    """The data cannot support what the settings ask for. `line` is the place in a method's own file."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem)
        self.line = line


def refuse_idle(settings: Settings, keys: Sequence[str], when: str, under: str = "") -> None:
    """For settings that the data leave nothing to act on. `under` is the path of their block."""
    for key in filter(settings.is_changed, keys):
        raise DataError(f"{under}.{key}: {no_effect(when)}".removeprefix("."))
