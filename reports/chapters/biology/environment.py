"""Habitat, distribution, and indicators of the stock and its environment."""

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Index, Results, groups_of

UNITS = {"depth": "Depth (m)", "temperature": "Temperature (°C)", "salinity": "Salinity"}
CORRELATIONS_LISTED = 12


def _habitat_figure(results: Results, index: Index) -> Figure:
    table = results.table("habitat_by_year", index_name=index.name)
    groups = groups_of(table, "variable", "size_class", sort=False)
    canvas, axes = plotting.grid(1.9, len(groups), columns=min(table["size_class"].nunique(), 3))
    for panel, ((variable, size_class), rows) in zip(axes, groups, strict=True):
        annual = plotting.by_year(rows)
        panel.fill_between(annual.index, annual["sampled_lower"], annual["sampled_upper"], color="#e3eef6", linewidth=0)
        panel.plot(annual["sampled_median"], **plotting.BASELINE)
        panel.plot(annual["occupied_median"], **plotting.TREND | {"linewidth": 1.3})
        faces = [plotting.RED if significant else "white" for significant in rows["significant"]]
        panel.scatter(rows["year"], rows["greatest_difference_at"], 9, faces, edgecolors=plotting.RED, linewidths=0.6)
        plotting.year_axis(panel, table["year"])
        panel.set(title=words.capital(str(size_class)), ylabel=UNITS[str(variable)])
    caption = (
        f"Habitat in the {index.label}: the median occupied (solid line), the median sampled (dashed) and 95% of what "
        "was sampled (shaded). Circles mark where the two distributions differ most, and are filled where the "
        "difference is significant at 5%."
    )
    alt = " ".join(
        f"For {size_class}, {variable} matters in {rows['significant'].sum()} of {len(rows)} years."
        for (variable, size_class), rows in groups
    )
    return Figure(f"habitat_{index.name}", caption, f"{words.capital(index.label)}: {alt}", plotting.drawn(canvas))


def _habitat_table(results: Results) -> Table | None:
    if not results.has("habitat_by_year"):
        return None
    rows = []
    groups = groups_of(results.table("habitat_by_year"), "index_name", "variable", "size_class", sort=False)
    for (name, variable, size_class), years in groups:
        last = years.iloc[-1]
        levels = [words.number(last[column]) for column in ("occupied_median", "sampled_median")]
        tests = f"{years['significant'].sum()} of {len(years)}"
        rows.append(
            [results.labels.title(name), UNITS[str(variable)], str(size_class), tests, str(last["year"]), *levels]
        )
    header = ["Index", "Variable", "Fish", "Years significant", "Latest year", "Median occupied", "Median sampled"]
    return Table("habitat", "Tests of habitat association.", header, rows, text_columns=(1, 2))


def _distribution(results: Results, index: Index) -> Figure | None:
    centres = plotting.by_year(results.table("centre_of_biomass", index_name=index.name))
    labels = {"lat": "Latitude (°N)", "lon": "Longitude (°E)", "depth_m": "Depth (m)"}
    labels = {column: label for column, label in labels.items() if centres[column].notna().any()}
    has_regions = index in results.indices_in("biomass_by_region")
    if not (labels or has_regions):
        return None
    canvas, axes = plotting.grid(1.9, len(labels) + has_regions)
    alts = [plotting.describe(centres[column], "The centre", label.lower()) for column, label in labels.items()]
    for panel, (column, label) in zip(axes, labels.items(), strict=False):
        panel.plot(centres[column], **plotting.series_style(0))
        panel.set_ylabel(label)
    if has_regions:
        for at, (region, rows) in enumerate(
            groups_of(results.table("biomass_by_region", index_name=index.name), "region")
        ):
            shares = 100 * plotting.by_year(rows)["biomass_share"]
            axes[-1].plot(shares, label=results.labels.title(str(region)), **plotting.series_style(at))
            alts.append(plotting.describe(shares, f"The share of {results.labels.name(region)}", "percent"))
        axes[-1].set(ylabel="Share of biomass (%)", ylim=(0, 100))
        plotting.legend_above(axes[-1], columns=3)
    for panel in axes:
        plotting.year_axis(panel, centres.index)
    caption = f"The centre of biomass in the {index.label}" + (", and each region’s share." if has_regions else ".")
    return Figure(f"distribution_{index.name}", caption, " ".join(alts), plotting.drawn(canvas))


def _area_occupied(results: Results) -> Figure | None:
    if not (indices := results.indices_in("area_occupied")):
        return None
    canvas, axes = plotting.grid(2.2, len(indices), columns=1)
    alts = []
    for panel, index in zip(axes, indices, strict=True):
        annual = plotting.by_year(results.table("area_occupied", index_name=index.name))
        share, se, core = (100 * annual[name] for name in ("occupied_share", "occupied_share_se", "core_share"))
        panel.fill_between(share.index, share - se, share + se, color=plotting.SKY, linewidth=0)
        panel.plot(share, label="Occupied", **plotting.series_style(0))
        panel.plot(core, label="Holding 95% of the biomass", **plotting.series_style(1))
        plotting.year_axis(panel, annual.index)
        panel.set(ylabel=f"Area (%), {results.labels.name(index.name)}", ylim=(0, None))
        plotting.legend_above(panel, columns=2)
        alts.append(plotting.describe(share, f"The area occupied in the {index.label}", "percent"))
    caption = "Area occupied, as a share of the area sampled, with a band of one standard error."
    return Figure("area_occupied", caption, " ".join(alts), plotting.drawn(canvas), "area_occupied")


def _anomalies(results: Results) -> Figure | None:
    if not results.has("indicators"):
        return None
    table = results.table("indicators").dropna(subset="anomaly")
    names = [name for name in ("bottom temperature", "recruitment") if name in set(table["indicator"])]
    if not names:
        return None
    canvas, axes = plotting.grid(2.1, len(names))
    alts = []
    for panel, name in zip(axes, names, strict=True):
        rows = table[table["indicator"] == name]
        plotting.anomaly_bars(panel, rows, "anomaly")
        panel.set(title=words.capital(name), ylabel="Anomaly (SD)")
        alts.append(plotting.describe(rows.set_index("year")["anomaly"], words.capital(name), "standard deviations"))
    caption = f"{words.capital(words.listing(names))}, in standard deviations from the mean of all years."
    return Figure("anomalies", caption, " ".join(alts), plotting.drawn(canvas))


def _correlations(results: Results) -> Table | None:
    if not results.has("indicators_correlations"):
        return None
    pairs = results.table("indicators_correlations")
    of_temperature = (pairs["indicator"] == "bottom temperature") & (pairs["other"] == "recruitment")
    strongest = pairs["adjusted_p"].rank(method="first") <= CORRELATIONS_LISTED
    pairs = pairs[of_temperature | strongest].sort_values("adjusted_p")
    columns = {
        "Indicator": [words.capital(results.labels.within(name)) for name in pairs["indicator"]],
        "Against": [words.capital(results.labels.within(name)) for name in pairs["other"]],
        "Years later": pairs["lag_years"].astype(str).tolist(),
        "Years": pairs["years"].astype(str).tolist(),
        "r": [words.fixed(r, 2) for r in pairs["r"]],
        "p": [words.probability(p) for p in pairs["adjusted_p"]],
    }
    caption = "The strongest correlations, and those of temperature with recruitment. p allows for autocorrelation."
    return Table.of_columns("correlations", caption, columns, text_columns=(1,))


def build(results: Results) -> Section | None:
    habitats = results.indices_in("habitat_by_year")
    located = results.indices_in("centre_of_biomass")
    spreads = [(index, figure) for index in located if (figure := _distribution(results, index))]
    exhibits = [
        *(_habitat_figure(results, index) for index in habitats),
        *(figure for _, figure in spreads),
        *(make(results) for make in (_area_occupied, _habitat_table, _anomalies, _correlations)),
    ]
    values = {
        "habitats": habitats,
        "spreads": [index for index, _ in spreads],
        "distributions": [figure.name for _, figure in spreads],
        "indicators": results.surveys.get("indicators"),
    }
    return Section("environment.html", values, exhibits) if any(exhibits) else None


SECTION = Entry("biology", 20, build)
