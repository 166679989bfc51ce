"""The table that traces each exhibit to its data. It is made last, when all the others have their numbers."""

from collections.abc import Mapping

from ...exhibits.parts import Figure, Table
from ...exhibits.picture import Picture
from ...results import Results


def sources_table(
    results: Results, labels: Mapping[str, str], exhibits: Mapping[str, Figure | Picture | Table]
) -> Table:
    """For each exhibit shown: its name for the author, and the marts or methods behind it."""
    origins = results.summary.get("tables", {})
    rows = [
        [
            label,
            f"{label.split()[0].lower()}.{name}",
            ", ".join(dict.fromkeys(origins.get(each, each) for each in exhibits[name].source.split(", "))),
        ]
        for name, label in sorted(labels.items(), key=lambda pair: pair[1][0])
    ]
    return Table(
        "sources", "What lies behind each figure and table.", ["Exhibit", "Name", "Mart or method"], rows, (1, 2)
    )
