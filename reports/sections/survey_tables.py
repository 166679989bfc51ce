"""The appendix of annual survey estimates."""

import pandas as pd

from codend.reports import words
from codend.reports.exhibits import Section, Table
from codend.reports.results import Index, Results

AGES_PER_TABLE = 12


def _estimates_table(index: Index, estimates: pd.DataFrame) -> Table:
    columns = {"Year": estimates["year"].astype(str).tolist(), "Tows": words.aligned(estimates["tows"], 1)}
    for name, heading in (("kg_per_tow", "Weight per tow (kg)"), ("number_per_tow", "Number per tow")):
        both = words.aligned([*estimates[name], *estimates[f"{name}_se"]])
        columns |= {
            heading: both[: len(estimates)],
            f"SE of {heading.split()[0].lower()}": both[len(estimates) :],
        }
    if estimates["biomass_mt"].notna().any():
        columns["Swept-area biomass (mt)"] = words.aligned(estimates["biomass_mt"])
    if estimates["abundance"].notna().any():
        columns["Abundance (millions)"] = words.aligned(estimates["abundance"] / 1e6)
    columns["Area sampled"] = [words.percent(share) for share in estimates["area_sampled_fraction"]]
    columns["Single-tow strata"] = words.aligned(estimates["single_tow_strata"], 1)
    return Table.of_columns(f"survey_{index.name}", f"Stratified estimates for the {index.label}.", columns)


def _age_tables(index: Index, ages: pd.DataFrame) -> list[Table]:
    """A table too wide for the page is split by age."""
    known = ages.dropna(subset="age").astype({"age": int})
    wide = known.pivot(index="year", columns="age", values="number_per_tow")
    if index.from_records:
        wide = wide.fillna(0)  # an age with no row had no fish
    plus = set(known.loc[known["is_plus_group"], "age"])
    tables = []
    for first in range(0, len(wide.columns), AGES_PER_TABLE):
        part = wide.iloc[:, first : first + AGES_PER_TABLE]
        columns = {"Year": part.index.astype(str).tolist()}
        columns |= {f"{age}{'+' * (age in plus)}": words.aligned(part[age], most_decimals=3) for age in part.columns}
        caption = f"Number per tow at age in the {index.label}" + (", continued." if first else ".")
        tables.append(Table.of_columns(f"ages_{index.name}_{first}", caption, columns))
    return tables


def build(results: Results) -> Section | None:
    tables = [
        _estimates_table(index, results.table("survey_index", index_name=index.name))
        for index in results.indices_in("survey_index")
    ]
    for index in results.indices_in("index_at_age"):
        tables += _age_tables(index, results.table("index_at_age", index_name=index.name))
    return Section("survey_tables.html", {"tables": [table.name for table in tables]}, tables) if tables else None
