"""The weights, maturity and natural mortality in a model file."""

from ... import words
from ...exhibits.parts import Section, Table
from ...outline import Entry
from ...results import Results

LABELS = {
    "catch_weight": "Weight in the catch",
    "spawning_weight": "Weight at spawning",
    "maturity": "Share mature",
    "natural_mortality": "M (per year)",
}


def build(results: Results) -> Section | None:
    if (file := results.file) is None or not results.has("file_biology"):
        return None
    rows = results.table("file_biology")
    is_fecundity = bool(rows["spawning_weight"].isna().all())
    labels = {key: label for key, label in LABELS.items() if rows[key].notna().any()}
    if is_fecundity:
        labels["maturity"] = "Fecundity"
    last_year, by_age = rows["year"].max(), rows.groupby("age")
    last = rows[rows["year"] == last_year]
    varying = [key for key in labels if by_age[key].nunique().max() > 1]
    columns = {"Age": [str(age) for age in last["age"]]}
    for key, label in labels.items():
        if key in varying:
            columns[f"{label}, {last_year}"] = words.aligned(last[key])
            columns[f"{label}, mean"] = words.aligned(by_age[key].mean())
        else:
            columns[label] = words.aligned(last[key])
    caption = "Biology at age in the model." + f" Means are of {words.span(rows['year'])}." * bool(varying)
    subjects = {key: "natural mortality" if key == "natural_mortality" else labels[key].lower() for key in labels}
    values = {
        "file": file,
        "varying": [subjects[key] for key in varying],
        "constant": [subjects[key] for key in labels if key not in varying],
        "is_beside_others": bool(results.indices),
    }
    return Section("file_biology.html", values, [Table.of_columns("file_biology", caption, columns)])


SECTION = Entry("biology", 30, build)
