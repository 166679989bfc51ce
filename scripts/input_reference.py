"""Prints docs/input-tables.md from the table definitions."""

from codend.warehouse.columns import UNITS, Column, Need
from codend.warehouse.input_tables import INPUT_TABLES
from codend.warehouse.layouts import LAYOUTS


def _names(columns: list[Column]) -> str:
    return ", ".join(f"`{column.name.upper()}`" for column in columns)


def main() -> None:
    print("# Input tables\n\n<!-- Made by `make docs` from warehouse/input_tables.py and warehouse/layouts. -->\n")
    print("A file's name starts with its table's name: `survey_tows.csv`, `survey_tows_2019.xlsx`. A table can be")
    print("split over any number of files. [Input files](input-files.md) covers formats, codes and missing values.\n")
    print("A column that ends in a unit also takes the others of its kind, and is converted:\n")
    for sizes in UNITS:
        print("- " + ", ".join(f"`_{unit}`" for unit in sizes))
    for table in INPUT_TABLES:
        print(f"\n## {table.name}\n\n{table.description}\n\n| Column | Type | Needed | Meaning |\n|---|---|---|---|")
        for column in table.columns:
            print(f"| `{column.name}` | {column.kind.value} | {column.need.value} | {column.description} |")
    print("\n## Agency layouts\n\nThese are recognised by their header, under any name. Other columns are ignored.\n")
    print("| Layout | Fills | Identified by | Also read |\n|---|---|---|---|")
    for layout in LAYOUTS:
        required = [column for column in layout.columns if column.need is not Need.OPTIONAL]
        optional = [column for column in layout.columns if column.need is Need.OPTIONAL]
        one_of = " or ".join(f"`{column.name.upper()}`" for column in optional if column.name in layout.any_of)
        marks = ", ".join(filter(None, [_names(required), one_of]))
        others = _names([column for column in optional if column.name not in layout.any_of])
        print(f"| {layout.title} | {', '.join(layout.fills or layout.fallbacks)} | {marks} | {others} |")


if __name__ == "__main__":
    main()
