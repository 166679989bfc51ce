"""What all results share."""

from collections.abc import Mapping
from typing import Any, NotRequired, TypeAlias, TypeVar, cast

from typing_extensions import TypedDict

# An analysis may hold an unknown number as NaN. It is written as null, and so is None to every reader.
Number: TypeAlias = float | None
# A block of the stock file. Its keys are described by the settings classes.
SettingsJson: TypeAlias = dict[str, Any]


class Warned(TypedDict):
    warnings: list[str]
    """What a reader of these results should know, in sentences."""


class MethodSummary(Warned):
    """What every method reports."""

    settings: SettingsJson
    """The method's settings, with their defaults filled in."""
    columns: NotRequired[dict[str, str]]
    """What `codend fit` took each column or file for; empty in a workspace."""


SummaryT = TypeVar("SummaryT", bound=MethodSummary)


def summary_of(methods: Mapping[str, MethodSummary], name: str, kind: type[SummaryT]) -> SummaryT:
    """One method's result, as the type that its schema module declares or one that this extends."""
    return cast(SummaryT, methods[name])
