"""The stock file: its keys, and the checks between them."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from codend.analysis.index_status import StatusSettings
from codend.analysis.method import METHOD_NAMES, load_method
from codend.analysis.settings import AnyCase, Name, Positive, Settings, Years, plain_key
from codend.warehouse.columns import KM2_PER_NMI2
from codend.warehouse.findings import Finding, InputError
from codend.yaml_file import Document, read_yaml, unknown_key

MEASURE_UNITS = {"weight": "kg/tow", "number": "fish/tow", "biomass": "mt", "abundance": "fish"}


def code_range(entry: str) -> tuple[int, int] | None:
    """The ends of an entry such as 01200-01300, or None if it is a single code."""
    match = re.fullmatch(r"(\d{1,15})\s*[-–]\s*(\d{1,15})", entry)
    return (int(match[1]), int(match[2])) if match else None


def _ascending(entry: str) -> str:
    if (ends := code_range(entry)) and ends[0] > ends[1]:
        raise ValueError("write both codes of a range in full, the lower one first")
    return entry


def _as_list(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


Codes = Annotated[list[Annotated[Name, AfterValidator(_ascending)]], BeforeValidator(_as_list), Field(min_length=1)]


class IndexSettings(Settings):
    """An index from survey records or, with no `survey`, the label and unit of one in index_series."""

    label: Name | None = None
    unit: Name | None = None
    survey: Name | None = None
    season: Name | None = None
    strata: Codes | None = None
    years: Years | None = None
    species: Name | None = None
    measure: Annotated[Literal["weight", "number", "biomass", "abundance"], AnyCase] = "weight"
    swept_area_nmi2: Positive | None = None
    swept_area_km2: Positive | None = None

    @property
    def swept_nmi2(self) -> float | None:
        return self.swept_area_km2 / KM2_PER_NMI2 if self.swept_area_km2 else self.swept_area_nmi2

    @property
    def shown_unit(self) -> str | None:
        return self.unit or (MEASURE_UNITS[self.measure] if self.survey else None)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.survey and (keys := sorted(self.model_fields_set - {"label", "unit"})):
            raise ValueError(f"add survey; without it, {', '.join(keys)} would have no effect")
        if self.survey and not self.season:
            raise ValueError("add season, such as spring or fall")
        if self.swept_area_km2 and self.swept_area_nmi2:
            raise ValueError("give swept_area_nmi2 or swept_area_km2, not both")
        if self.measure in ("biomass", "abundance") and not self.swept_nmi2:
            raise ValueError(f"measure {self.measure} needs swept_area_nmi2")
        return self


class StockSettings(Settings):
    name: Name
    scientific_name: Name | None = None
    data_credit: Name | None = None
    simulated: bool = False
    species: Name | None = None
    areas: Codes | None = None
    indices: dict[Name, IndexSettings] = Field(default_factory=dict)
    methods: dict[Name, Any] = Field(default_factory=dict)  # each block is validated by its method
    status: StatusSettings | None = None


@dataclass(frozen=True)
class Stock:
    id: str
    source_file: str
    settings: StockSettings
    methods: dict[str, Settings]

    def as_json(self) -> dict[str, Any]:
        """Every setting, defaults included."""
        methods = {name: settings.model_dump(mode="json") for name, settings in self.methods.items()}
        return self.settings.model_dump(mode="json") | {"methods": methods}


def _methods(document: Document, findings: list[Finding]) -> dict[str, Settings]:
    top = document.data if isinstance(document.data, dict) else {}
    blocks = next((value for key, value in top.items() if plain_key(key) == "methods"), None)
    methods = {}
    for key, block in blocks.items() if isinstance(blocks, dict) else ():
        if (name := plain_key(key)) not in METHOD_NAMES:
            findings.append(document.finding(("methods", key), unknown_key(name, METHOD_NAMES)))
            continue
        try:
            methods[name] = document.validate(load_method(name).settings, block, at=("methods", name))
        except InputError as error:
            findings += error.findings
    return methods


def _inconsistencies(document: Document, stock: Stock) -> list[Finding]:
    findings = []
    names = [name.lower() for name in stock.settings.indices]
    for name, index in stock.settings.indices.items():
        if index.survey and not (index.species or stock.settings.species):
            findings.append(document.finding(("indices", name), "a survey index needs the stock's species. Add it."))
        if names.count(name.lower()) > 1:
            findings.append(document.finding(("indices", name), "another index has this name. Rename one."))
    rule = stock.settings.status and stock.settings.status.f_threshold
    if rule and rule.method and rule.method not in stock.methods:
        problem = f"{rule.method} is not among the stock's methods. Add it under methods."
        findings.append(document.finding(("status", "f_threshold", "method"), problem))
    return findings


def read_stock(path: Path, name: str) -> Stock:
    document = read_yaml(path, name)
    findings: list[Finding] = []
    methods = _methods(document, findings)
    try:
        stock = Stock(path.stem, name, document.validate(StockSettings, document.data), methods)
    except InputError as error:
        raise InputError(*error.findings, *findings) from None
    if findings := findings or _inconsistencies(document, stock):
        raise InputError(*findings)
    return stock
