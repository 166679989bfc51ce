"""The comparison with an archived assessment."""

from typing_extensions import TypedDict

from .tables import IntegerColumn, NumberColumn, TextColumn


class ChangedFindings(TypedDict):
    """Each finding as a pair: that of the archive, and then the present one."""

    overfished: list[bool | None]
    """Whether the stock is overfished."""
    overfishing: list[bool | None]
    """Whether overfishing occurs."""


class ArchiveComparison(TypedDict):
    """This assessment beside the latest archive that differs from it."""

    label: str
    """The archive's label."""
    same_basis: bool
    """Whether both take status from the same model, or the same index and kind of catch."""
    new_years: list[int]
    """The years of data that the archive lacks."""
    revisions: int
    """The number of input values that were revised."""
    changed_settings: int
    """The number of settings that changed."""
    findings: ChangedFindings
    """The findings of both."""
    is_same: bool
    """Whether nothing differs."""


class Changes(TypedDict):
    """One row per estimate or reference point."""

    label: TextColumn
    """What the value is."""
    previous: NumberColumn
    """Its value in the archive."""
    current: NumberColumn
    """Its present value."""
    change: NumberColumn
    """The change, as a share of the previous value."""


class Revisions(Changes):
    """One row per annual input value that changed, came or went."""

    year: IntegerColumn
    """The year."""


class ChangedSettings(TypedDict):
    """One row per setting that changed."""

    setting: TextColumn
    """Its dotted key."""
    previous_value: TextColumn
    """As it was typed for the archive."""
    current_value: TextColumn
    """As it is typed now."""


class ArchiveSeries(TypedDict):
    """One row per assessment on the same basis, series and year."""

    year: IntegerColumn
    """The year."""
    label: TextColumn
    """The series, with its unit."""
    value: NumberColumn
    """The estimate."""
    assessment: TextColumn
    """The archive's label, or "this assessment"."""


TABLES = {"reference_points": Changes, "revisions": Revisions, "settings": ChangedSettings, "series": ArchiveSeries}
