"""How a table is typed: a TypedDict names its columns, and `Table[Row]` is a frame that has them.

scripts/mypy_tables.py checks the column names that are used on such a frame. A table can also be given by its
name in the results folder, as `Table[Literal["total_catch"]]`, which is the only way for a mart.
"""

from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

from typing_extensions import TypedDict

Row_co = TypeVar("Row_co", covariant=True)

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

    # A whole column, or one value that stands for it.
    NumberColumn: TypeAlias = ArrayLike
    IntegerColumn: TypeAlias = ArrayLike
    TextColumn: TypeAlias = ArrayLike
    FlagColumn: TypeAlias = ArrayLike

    class Table(pd.DataFrame, Generic[Row_co]): ...

else:
    NumberColumn, IntegerColumn, TextColumn, FlagColumn = float, int, str, bool

    class Table(Generic[Row_co]):
        """For annotations only. The values are plain data frames."""


class Histogram(TypedDict):
    """One row per bin."""

    lower: NumberColumn
    """The bin's lower edge."""
    upper: NumberColumn
    """The bin's upper edge."""
    share: NumberColumn
    """The bin's share of all draws."""
