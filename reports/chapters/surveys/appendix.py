"""The appendix of annual survey estimates."""

from typing import Literal

from codend.analysis.schema import tables

from ... import words
from ...exhibits.parts import Section, Table
from ...outline import Entry
from ...results import Index, Results


def _estimates_table(index: Index, estimates: tables.Table[Literal["survey_index"]]) -> Table:
    columns = {"Year": estimates["year"].astype(str).tolist(), "Tows": words.aligned(estimates["tows"], 1)}
    for name, heading in (("kg_per_tow", "Weight per tow (kg)"), ("number_per_tow", "Number per tow")):
        both = words.aligned_estimates([*estimates[name], *estimates[f"{name}_se"]])
        columns |= {
            heading: both[: len(estimates)],
            f"SE of {heading.split()[0].lower()}": both[len(estimates) :],
        }
    if estimates["biomass_mt"].notna().any():
        columns["Swept-area biomass (mt)"] = words.aligned_estimates(estimates["biomass_mt"])
    if estimates["abundance"].notna().any():
        columns["Abundance (millions)"] = words.aligned_estimates(estimates["abundance"] / 1e6)
    columns["Area sampled"] = [words.percent(share) for share in estimates["area_sampled_fraction"]]
    columns["Single-tow strata"] = words.aligned(estimates["single_tow_strata"], 1)
    return Table.of_columns(
        f"survey_{index.name}", f"Stratified estimates for the {index.label}.", columns, source="survey_index"
    )


def _age_table(index: Index, ages: tables.Table[Literal["index_at_age"]]) -> Table:
    known = ages.dropna(subset="age").astype({"age": int})
    wide = known.pivot(index="year", columns="age", values="number_per_tow")
    if index.from_records:
        wide = wide.fillna(0)  # an age with no row had no fish
    plus = set(known.loc[known["is_plus_group"], "age"])
    columns = {"Year": wide.index.astype(str).tolist()}
    columns |= {f"{age}{'+' * (age in plus)}": words.aligned(wide[age], most_decimals=3) for age in wide.columns}
    return Table.of_columns(
        f"ages_{index.name}", f"Number per tow at age in the {index.label}.", columns, source="index_at_age"
    )


def build(results: Results) -> Section | None:
    exhibits = [
        _estimates_table(index, results.table("survey_index", index_name=index.name))
        for index in results.indices_in("survey_index")
    ]
    for index in results.indices_in("index_at_age"):
        exhibits.append(_age_table(index, results.table("index_at_age", index_name=index.name)))
    return Section("tables.html", {}, exhibits) if exhibits else None


SECTION = Entry("survey_tables", 10, build)
