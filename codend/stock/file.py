"""The stock file: its keys, and the checks between them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from codend.analysis.fishery.confidentiality import ConfidentialitySettings
from codend.analysis.management.settings import ManagementSettings
from codend.analysis.method import in_running_order, load_method, method_names, stock_method_names
from codend.analysis.settings import Age, AnyCase, Name, Settings, Switch, no_effect, plain_key
from codend.analysis.survey.biology import BiologySettings
from codend.analysis.survey.correlations import CorrelationSettings
from codend.stock.consumption import ConsumptionSettings
from codend.stock.fishery import (
    CompositionSettings,
    DiscardSettings,
    LandingsPerDaySettings,
    PortAndSeaSettings,
    SpeciesCodes,
)
from codend.stock.fishing_year import FishingYearSettings
from codend.stock.indices import Codes, IndexSettings
from codend.stock.species_split import SplitSettings
from codend.warehouse.findings import Finding, InputError
from codend.workspace.paths import stock_id
from codend.workspace.yaml_file import Document, read_yaml, unknown_key


class IndicatorSettings(CorrelationSettings):
    index: Name
    """The index whose survey supplies the indicators."""
    recruit_index: Name | None = None
    """The index for recruitment. With `recruit_age` the default is `index`; without, its value is used."""
    recruit_age: Age | None = None
    """Recruitment is the number at this age."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.recruit_index is None and self.recruit_age is None:
            yield "recruit_lags", "without recruit_index or recruit_age"


class StockSettings(ManagementSettings):
    name: Name
    """The stock's name in the report."""
    scientific_name: Name | None = None
    """Shown in the report. Prey in stomachs also match it."""
    data_credit: Name | None = None
    """A sentence for the report's appendix."""
    notice: Name | None = None
    """A sentence shown at the top of every page of the report."""
    simulated: bool = False
    """Marks every page of the report as simulated."""
    species: Name | None = None
    """The species code in survey files."""
    species_codes: SpeciesCodes = SpeciesCodes()
    """The species' codes or names in sources that use others."""
    areas: Codes | None = None
    """The stock's statistical areas, as codes and ranges. By default, all."""
    fishing_year: FishingYearSettings | None = None
    """The stock's year, where it is not the calendar year. A bare month is its first."""
    indices: dict[Name, IndexSettings] = Field(default_factory=dict)
    """The indices by name."""
    biology: Annotated[BiologySettings | None, Switch] = None
    """Growth, maturity and condition."""
    indicators: IndicatorSettings | None = None
    """Anomalies and their correlations."""
    prefer_catch: Annotated[Literal["records", "series"], AnyCase] | None = None
    """The source to use where records and a series give the same year and component."""
    discards: Annotated[DiscardSettings | None, Switch] = None
    """Discards from observer records."""
    landings_per_day: Annotated[LandingsPerDaySettings | None, Switch] = None
    """Landings per day fished."""
    catch_composition: Annotated[CompositionSettings | None, Switch] = None
    """Catch at length and age."""
    port_and_sea: Annotated[PortAndSeaSettings | None, Switch] = None
    """Compares the lengths measured in port with those of kept fish at sea."""
    species_split: SplitSettings | None = None
    """Splits a catch that is mixed with another species."""
    consumption: ConsumptionSettings | None = None
    """Consumption by predators."""
    confidentiality: ConfidentialitySettings = ConfidentialitySettings()
    """The limits below which figures are withheld."""
    methods: dict[Name, Any] = Field(default_factory=dict)
    """The assessment methods by name, each with its settings."""

    def index_block(self, name: str) -> IndexSettings:
        """A supplied index needs none."""
        blocks = {key.lower(): index for key, index in self.indices.items()}
        return blocks.get(name.lower(), IndexSettings())

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if not (self.species or self.species_codes.landings):
            yield from ((key, "without the stock's species") for key in ("areas", "prefer_catch"))


@dataclass(frozen=True)
class Stock:
    id: str
    source_file: str
    settings: StockSettings
    methods: dict[str, Settings]
    given: dict[str, str] = field(default_factory=dict)  # each setting as typed, by its dotted key

    @property
    def files(self) -> list[str]:
        """The workspace's files that its methods read."""
        return [file for settings in self.methods.values() for file in getattr(settings, "files", ())]

    def as_json(self) -> dict[str, Any]:
        """Every setting, defaults included."""
        methods = {name: settings.model_dump(mode="json") for name, settings in self.methods.items()}
        return self.settings.model_dump(mode="json") | {"methods": methods}


def _methods(document: Document, findings: list[Finding]) -> dict[str, Settings]:
    top = document.data if isinstance(document.data, dict) else {}
    blocks = next((value for key, value in top.items() if plain_key(key) == "methods"), None)
    methods = {}
    for key, block in blocks.items() if isinstance(blocks, dict) else ():
        if (name := plain_key(key)) not in method_names() or not load_method(name).fit_stock:
            findings.append(document.finding(("methods", key), unknown_key(name, stock_method_names())))
            continue
        try:
            methods[name] = document.validate(load_method(name).settings, block, at=("methods", name))
        except InputError as error:
            findings += error.findings
    return {name: methods[name] for name in in_running_order(methods)}


def _survey_inconsistencies(document: Document, settings: StockSettings) -> list[Finding]:
    findings = [
        document.finding(("indices", name), f"{problem}.")
        for name, index in settings.indices.items()
        if index.part_of
        for problem in index.join(settings.index_block(index.part_of))
    ]
    from_records = {name.lower(): index for name, index in settings.indices.items() if index.survey}
    if settings.biology:
        for name in settings.biology.indices or []:
            if name.lower() not in from_records:
                findings.append(document.finding(("biology", "indices"), f"{name} is not an index from records."))
        if not from_records:
            findings.append(document.finding(("biology",), "it needs an index from records, to say which tows count."))
    if settings.indicators and settings.indicators.recruit_age is not None:
        name = settings.indicators.recruit_index or settings.indicators.index
        if name.lower() in from_records and not from_records[name.lower()].ages:
            findings.append(document.finding(("indicators", "recruit_age"), f"switch on ages for index {name}."))
    return findings


def _removal_inconsistencies(document: Document, settings: StockSettings) -> list[Finding]:
    findings = []
    codes = settings.species_codes
    for key in ("discards", "landings_per_day", "catch_composition", "port_and_sea", "species_split", "consumption"):
        if getattr(settings, key) and not (
            settings.species or (codes.stomachs if key == "consumption" else codes.landings)
        ):
            findings.append(document.finding((key,), "it needs the stock's species. Add it."))
    from_records = {name.lower() for name, index in settings.indices.items() if index.survey}
    for name in settings.catch_composition.indices if settings.catch_composition else ():
        if name.lower() not in from_records:
            problem = f"{name} is not an index from records. Name the index of each half year, or one for both."
            findings.append(document.finding(("catch_composition", "indices"), problem))
    if (split := settings.species_split) and split.length and not settings.catch_composition:
        problem = "it needs catch_composition, which says how lengths are raised to the catch."
        findings.append(document.finding(("species_split", "length"), problem))
    if split and split.other_species.upper().lstrip("0") == (settings.species or "").upper().lstrip("0"):
        findings.append(document.finding(("species_split", "other_species"), "this is the stock's own species."))
    if settings.consumption and (unserved := settings.consumption.key_problem(settings.indices)):
        findings.append(document.finding(("consumption", unserved[0]), unserved[1]))
    return findings


def _fishing_year_inconsistencies(document: Document, settings: StockSettings) -> list[Finding]:
    if (year := settings.fishing_year) is None:
        return []
    problems = list(year.index_problems(settings.indices))
    if settings.catch_composition and not problems:
        problems += year.composition_problems(settings.catch_composition.indices, settings.indices)
    if settings.consumption:
        problems.append((("consumption",), "it is summed over calendar years, so it cannot go with fishing_year."))
    if not (settings.species or settings.species_codes.landings):
        idle = filter(year.is_changed, ("undated_month", "whole_years"))
        problems += [(("fishing_year", key), no_effect("without the stock's species")) for key in idle]
    return [document.finding(*problem) for problem in problems]


def _inconsistencies(document: Document, stock: Stock) -> list[Finding]:
    findings = []
    names = [name.lower() for name in stock.settings.indices]
    for name, index in stock.settings.indices.items():
        if index.survey and not (index.species or stock.settings.species):
            findings.append(document.finding(("indices", name), "a survey index needs the stock's species. Add it."))
        if names.count(name.lower()) > 1:
            findings.append(document.finding(("indices", name), "another index has this name. Rename one."))
    findings += _survey_inconsistencies(document, stock.settings)
    findings += _removal_inconsistencies(document, stock.settings)
    findings += _fishing_year_inconsistencies(document, stock.settings)
    return findings + [document.finding(*problem) for problem in stock.settings.problems(stock.methods)]


def read_stock(path: Path, name: str) -> Stock:
    document = read_yaml(path, name)
    findings: list[Finding] = []
    methods = _methods(document, findings)
    try:
        settings = document.validate(StockSettings, document.data)
        stock = Stock(stock_id(path.stem), name, settings, methods, dict(document.as_typed()))
    except InputError as error:
        raise InputError(*error.findings, *findings) from None
    if findings := findings or _inconsistencies(document, stock):
        raise InputError(*findings)
    return stock


def faults_between(stocks: dict[str, Stock]) -> dict[str, list[Finding]]:
    """Each stock's references to other stock files that cannot be met."""
    found = {
        stock.id: [
            Finding(f"biology.compare_with: there is no stock {other} with biology switched on.", stock.source_file)
            for other in stock.settings.biology.compare_with
            if other not in stocks or not stocks[other].settings.biology
        ]
        for stock in stocks.values()
        if stock.settings.biology
    }
    return {stock: findings for stock, findings in found.items() if findings}
