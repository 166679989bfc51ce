"""Growth, maturity and natural mortality in a Stock Synthesis run."""

from codend.analysis.methods.ss3.schema import BiologyByAge, Ss3Summary
from codend.analysis.schema import tables

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section
from ...outline import Entry
from ...results import Results, groups_of
from .figures import SEX_STYLES


def build(results: Results) -> Section | None:
    if (fit := results.method("ss3", Ss3Summary)) is None or not results.has("ss3_last_biology"):
        return None
    table: tables.Table[BiologyByAge] = results.table("ss3_last_biology")
    labels = {
        "length": "Length (cm)",
        "weight": "Weight (kg)",
        "natural_mortality": "M (per year)",
        "maturity": "Share mature",
        "spawning_output": "Spawning weight (kg)" if fit.get("is_ssb_a_weight") else "Spawning output",
    }
    known = [column for column in labels if table[column].notna().any()]
    canvas, axes = plotting.grid(1.8, len(known), 2 if len(known) == 4 else 3)
    for panel, column in zip(axes, known, strict=True):
        for sex, rows in groups_of(table, "sex"):
            panel.plot(rows["age"], rows[column], label=words.capital(sex), linewidth=1.3, **SEX_STYLES[sex])
        panel.set(xlabel="Age (years)", ylabel=labels[column], ylim=(0, 1.08 * table[column].max() or 1))
        panel.locator_params("x", integer=True, nbins=5)
    if fit["sexes"] > 1:
        plotting.shared_legend(canvas, axes[0])
    caption = (
        f"Biology at age in Stock Synthesis, on 1 January {fit['years'][-1]}. Spawning is that of an average fish."
    )
    alt = f"Fish reach a weight of {words.significant(table['weight'].max())} kg."
    figure = Figure("ss3_biology", caption, alt, plotting.drawn(canvas), "ss3_last_biology")
    rates = dict.fromkeys(map(words.significant, (table["natural_mortality"].min(), table["natural_mortality"].max())))
    values = {"fit": fit, "rates": list(rates), "is_beside_others": bool(results.indices)}
    return Section("ss3_biology.html", values, [figure])


SECTION = Entry("biology", 35, build)
