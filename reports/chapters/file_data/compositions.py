"""The age compositions in a model file."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure
from ...results import Results, groups_of

Item = TypeVar("Item")

MOST_PANELS = 4  # two such figures fit on a page
PANEL_IN, TALL_PANEL_IN = 1.9, 2.3


def in_even_groups(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """For figures of two columns: as few groups as hold them, with whole rows in all but the last."""
    if not items:
        return []
    count = -(-len(items) // most)
    size = 2 * -(-len(items) // (2 * count))
    return [items[first : first + size] for first in range(0, len(items), size)]


def composition_figures(results: Results, kind: str, subject: str) -> Iterator[Figure]:
    if not results.has("file_compositions"):
        return
    shares = results.table("file_compositions", kind=kind)
    for number, group in enumerate(in_even_groups(groups_of(shares, "name", sort=False), MOST_PANELS), 1):
        height_in = TALL_PANEL_IN if len(group) == 1 else PANEL_IN
        canvas, axes = plotting.grid(height_in, len(group))
        alts = []
        for panel, (name, rows) in zip(axes, group, strict=True):
            room_pt = min(50 * height_in / rows["age"].nunique(), 560 / min(len(group), 2) / shares["year"].nunique())
            plotting.bubbles(panel, rows, "age", max(room_pt, 5), "share")
            plotting.year_axis(panel, shares["year"])
            title = results.labels.title(name)
            panel.set(title=title, xlabel="")
            commonest = rows.groupby("age")["share"].mean().idxmax()
            alts.append(f"{title} has ages for {words.span(rows['year'])}, most often {commonest}.")
        caption = f"Age compositions of {subject}{', continued' * (number > 1)}. Areas show shares within a year."
        yield Figure(f"file_{kind}_ages_{number}", caption, " ".join(alts), plotting.drawn(canvas), "file_compositions")
