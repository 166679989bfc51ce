"""The data in a method's own file, which pass through no mart."""

from typing import Literal

from typing_extensions import TypedDict

from .common import Number, Warned
from .tables import IntegerColumn, NumberColumn, TextColumn

UNSTATED_UNIT = "catch units"


class FileIndex(TypedDict):
    """One index of a model file."""

    name: str
    """Its name in the file."""
    measure: Literal["biomass", "numbers"] | None
    """What it measures, where the file says. Its scale is the file's own."""
    month: Number
    """When it sees the stock, with 1 for the start of January; null if over the whole year."""
    first_age: int | None
    """The youngest age that it counts."""
    last_age: int | None
    """The oldest."""
    is_used: bool
    """Whether the model uses it. One that is not used has no rows in the tables."""


class FileDescription(Warned):
    """The file whose data are in the tables `file_catch`, `file_indices`, `file_compositions` and `file_biology`."""

    method: str
    """The method that read it."""
    name: str
    """Its name, or the number of several files in words."""
    catch_unit: str | None
    """The unit of its catch in the results, and of any catch limit; null if nothing states it."""
    is_unit_assumed: bool
    """Whether that unit is only assumed."""
    gives_catch: bool
    """Whether its catch stands for the stock's, because the marts have none."""
    indices: list[FileIndex]
    """Its indices."""
    notes: list[str]
    """How it was read, in sentences."""
    has_workspace: bool
    """False for the results of `codend fit --report`."""
    has_default_rules: bool
    """Whether status follows the method's usual rules, because the settings give none."""


class FileCatch(TypedDict):
    """One row per year and part of the removals in a method's own file."""

    year: IntegerColumn
    """The year."""
    component: TextColumn
    """The fleet, with landings or discards after it where the file has both."""
    kind: TextColumn
    """catch, landings, discards, or consumption by predators, which is no part of the catch."""
    catch: NumberColumn
    """The weight, in `file.catch_unit`."""
    cv: NumberColumn
    """The CV that it is fitted with."""


class FileIndexValues(TypedDict):
    """One row per index and year with a value, in a model file."""

    index_name: TextColumn
    """The index."""
    year: IntegerColumn
    """The year."""
    value: NumberColumn
    """Its value, on the file's own scale."""
    cv: NumberColumn
    """The CV that it is fitted with."""


class FileCompositions(TypedDict):
    """One row per series, year and age of the age compositions that are fitted to a model file."""

    kind: TextColumn
    """catch or index."""
    name: TextColumn
    """The component of the catch, or the index."""
    year: IntegerColumn
    """The year."""
    age: IntegerColumn
    """The age."""
    share: NumberColumn
    """The age's share of that year."""


class FileBiology(TypedDict):
    """One row per year and age of a model file. Weights are in the file's own unit."""

    year: IntegerColumn
    """The year."""
    age: IntegerColumn
    """The age."""
    catch_weight: NumberColumn
    """The mean weight in the catch."""
    spawning_weight: NumberColumn
    """That at spawning; empty where spawning output is not a weight."""
    maturity: NumberColumn
    """The share mature, or the fecundity where there is no spawning weight."""
    natural_mortality: NumberColumn
    """The natural mortality, without that from predators that are fitted as a fleet."""


TABLES = {
    "catch": FileCatch,
    "indices": FileIndexValues,
    "compositions": FileCompositions,
    "biology": FileBiology,
}
