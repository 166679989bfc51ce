"""The appendix of every population model's annual estimates."""

from codend.analysis.schema import tables
from codend.analysis.schema.population import AtAge, PopulationSummary

from ... import words
from ...exhibits.parts import Section, Table
from ...model_description import ModelDescription
from ...outline import Entry, fitted_models
from ...quantities import errors_of, label_of, printed_series, quantities_of, unit_of
from ...results import Results
from . import posterior
from .estimates import has_predation, has_yearly_mortality

AT_AGE_YEARS = 15


def _estimates_table(model: ModelDescription, fit: PopulationSummary) -> Table:
    columns = {"Year": list(map(str, fit["years"]))}
    for key in quantities_of(fit):
        columns[label_of(fit, key)] = printed_series(fit, key).tolist()
        if any(se is not None for se in errors_of(fit, key)):
            columns[f"SE of {label_of(fit, key).split()[0]}"] = [words.error(se) for se in errors_of(fit, key)]
    return Table.of_columns(
        f"{model.name}_series", f"Annual estimates from {model.title}.", columns, source=f"{model.name}_estimates"
    )


def _at_age_table(results: Results, model: ModelDescription, column: str, caption: str) -> Table:
    at_age: tables.Table[AtAge] = results.table(f"{model.name}_at_age")
    wide = at_age.pivot(index="year", columns="age", values=column)
    whole = " The results folder has every year." if len(wide) > AT_AGE_YEARS else ""
    wide = wide.tail(AT_AGE_YEARS)
    columns = {"Year": list(map(str, wide.index))}
    columns |= {
        f"{age}{'+' if age == wide.columns[-1] else ''}": list(map(words.significant, wide[age]))
        for age in wide.columns
    }
    return Table.of_columns(
        f"{model.name}_{column}_at_age",
        f"{caption}, from {model.title}.{whole}",
        columns,
        source=f"{model.name}_at_age",
    )


def build(results: Results) -> Section | None:
    exhibits: list[Table] = []
    for model, fit in fitted_models(results):
        if fit["converged"]:
            exhibits.append(_estimates_table(model, fit))
            if sampled := posterior.annual_table(model, fit):
                exhibits.append(sampled)
            if results.has(f"{model.name}_at_age"):
                exhibits.append(
                    _at_age_table(results, model, "number", f"Numbers at age on 1 January ({unit_of(fit, 'recruits')})")
                )
            if has_yearly_mortality(fit) and results.has(f"{model.name}_at_age"):
                caption = f"Natural mortality at age{', with predation' * has_predation(fit)} (per year)"
                exhibits.append(_at_age_table(results, model, "natural_mortality", caption))
    return Section("tables.html", {}, exhibits) if exhibits else None


SECTION = Entry("model_tables", 10, build)
