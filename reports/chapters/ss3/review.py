"""The objective by fleet and the catchabilities of a Stock Synthesis run, for the review appendix."""

from codend.analysis.methods.ss3.schema import FleetObjective, IndexCatchability, Ss3Summary
from codend.analysis.schema import tables

from ... import words
from ...exhibits.parts import Section, Table
from ...outline import Entry
from ...results import Results, groups_of

COMPONENTS = {
    "Init_equ": "Equilibrium catch",
    "Surv": "Index",
    "Disc": "Discards",
    "mnwt": "Mean weight",
    "Length": "Lengths",
    "Age": "Ages",
    "sizeatage": "Size at age",
    "SizeFreq": "Sizes",
}


def _by_fleet(results: Results) -> Table | None:
    if not results.has(source := "ss3_fleet_objective"):
        return None
    table: tables.Table[FleetObjective] = results.table(source)
    wide = table.pivot_table(index="name", columns="component", values="objective", sort=False)
    columns = {"Fleet": [results.labels.title(name) for name in wide.index]}
    columns |= {COMPONENTS.get(name, name): [words.fixed(value, 2) for value in wide[name]] for name in wide.columns}
    caption = "The objective of Stock Synthesis by fleet, before each part is multiplied by its lambda."
    return Table.of_columns(source, caption, columns, source=source)


def _catchability(results: Results) -> Table | None:
    if not results.has("ss3_q"):
        return None
    table: tables.Table[IndexCatchability] = results.table("ss3_q")
    rows = [
        [results.labels.title(name), *map(words.significant, (own["q"].iloc[-1], own["q"].min(), own["q"].max()))]
        for name, own in groups_of(table, "name", sort=False)
    ]
    caption = "Catchability in Stock Synthesis, in the model’s units."
    if all(row[2] == row[3] for row in rows):
        return Table("ss3_q", caption, ["Index", "Catchability"], [row[:2] for row in rows], source="ss3_q")
    return Table("ss3_q", caption, ["Index", "Last", "Lowest", "Highest"], rows, source="ss3_q")


def build(results: Results) -> Section | None:
    if (fit := results.method("ss3", Ss3Summary)) is None or not fit["converged"]:
        return None
    exhibits = [table for table in (_by_fleet(results), _catchability(results)) if table]
    return Section("tables.html", {}, exhibits) if exhibits else None


SECTION = Entry("review", 20, build)
