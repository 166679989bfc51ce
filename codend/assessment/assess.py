"""Assesses one stock: takes its marts, runs its methods and gathers the results."""

import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.metadata import version

import pandas as pd

from codend.analysis.errors import DataError
from codend.analysis.fishery.confidentiality import Withheld, screen_warnings
from codend.analysis.management.file_catch import method_with_file
from codend.analysis.management.manage import Managed, manage, summaries
from codend.analysis.method import load_method
from codend.analysis.result import MethodResults, Result, by_name
from codend.analysis.schema.common import MethodSummary, Warned
from codend.analysis.schema.file_data import FileDescription
from codend.analysis.schema.fishery import Screening
from codend.analysis.schema.summary import FORMAT_VERSION, IndexDescription, SourceFile, Summary
from codend.analysis.schema.surveys import Surveys
from codend.analysis.series.stock_data import StockData
from codend.assessment import fishery_results, survey_results
from codend.assessment.file_results import file_result
from codend.assessment.fishing_years import in_fishing_years
from codend.assessment.stock_series import stock_data
from codend.stock.file import Stock
from codend.stock.indices import IndexSettings
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.marts import Warehouse
from codend.workspace.stamps import FITTING_LIBRARIES, library_versions
from codend.workspace.text_files import NamedFile

# These are in every results folder. The others are there when they have rows.
CORE_MARTS = ("catch_by_component", "total_catch", "stock_indices", "survey_index", "applied_calibrations")
MARTS = (
    "age_key_coverage",
    "applied_calibrations",
    "area_occupied",
    "biomass_by_region",
    "bottom_temperature",
    "centre_of_biomass",
    "consumption",
    "consumption_at_age",
    "consumption_by_season",
    "diet",
    "fish_condition",
    "index_at_age",
    "indicators",
    "natural_mortality_at_age",
    "predator_screening",
    "prey_sizes",
    "size_at_age",
    "species_proportions",
    "stock_indices",
    "survey_index",
    "survey_index_by_stratum",
    "survey_length_composition",
    "survey_tow_catch",
    "survey_tow_size_classes",
    "total_mortality",
    "total_mortality_by_age",
    "total_mortality_by_cohort",
    "total_mortality_by_period",
)


@dataclass(frozen=True)
class Assessment:
    summary: Summary
    tables: dict[str, pd.DataFrame]
    files: dict[str, str]
    warnings: list[Finding]  # of the analyses; those of the data were shown when the warehouse was built


def _index_descriptions(stock: Stock, marts: dict[str, pd.DataFrame]) -> dict[str, IndexDescription]:
    given = {name.lower(): (name, index) for name, index in stock.settings.indices.items()}
    descriptions: dict[str, IndexDescription] = {}
    for name in sorted({*marts["stock_indices"]["index_name"], *marts["index_at_age"]["index_name"]}):
        key, index = given.get(name.lower(), (None, IndexSettings()))
        descriptions[name] = {
            "label": index.label or f"{name.replace('_', ' ')} index",
            "unit": index.shown_unit,
            "source": "ages" if index.part_of else "records" if index.survey else "series",
            "settings_key": key,
        }
    return descriptions


@contextmanager
def _blaming(stock: Stock, setting: str = "") -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise InputError(Finding(f"{setting}: {error}".removeprefix(": "), stock.source_file, stock=stock.id)) from None


def _surveys(
    stock: Stock, marts: dict[str, pd.DataFrame], warehouse: Warehouse
) -> tuple[Surveys, Mapping[str, Result[Warned]]]:
    habitat = survey_results.habitat_associations(stock, marts)
    with _blaming(stock, "biology"):
        biology = survey_results.stock_biology(stock, marts, warehouse)
    intervals = survey_results.survey_intervals(stock, marts)
    indicators = survey_results.indicator_correlations(stock, marts, habitat)
    summary = Surveys()
    if intervals:
        summary["intervals"] = intervals.summary
    if habitat:
        summary["habitat"] = habitat.summary
    if biology:
        summary["biology"] = biology.summary
    if indicators:
        summary["indicators"] = indicators.summary
    results = {"intervals": intervals, "habitat": habitat, "biology": biology, "indicators": indicators}
    return summary, {name: result for name, result in results.items() if result}


def _model_file(stock: Stock, data: StockData, methods: MethodResults) -> Result[FileDescription] | None:
    name = method_with_file(stock.settings, methods)
    if name is None or (read := methods[name].file_data) is None:
        return None
    return file_result(read(), name, getattr(stock.methods[name], "file", name), data)


def stock_summary(stock: Stock, management: Managed, origins: dict[str, str]) -> Summary:
    """With no methods, indices or analyses of records as yet."""
    return {
        "format_version": FORMAT_VERSION,
        "stock": stock.id,
        "name": stock.settings.name,
        "simulated": stock.settings.simulated,
        **summaries(management),  # type: ignore[typeddict-item]  # mypy wants the optional keys in it too
        "methods": {},
        "surveys": {},
        "fishery": {"confidentiality": Screening(withheld_cells=0, withheld_years=[], warnings=[])},
        "indices": {},
        "settings": stock.as_json(),
        "given_settings": stock.given,
        "tables": origins,
        "archive": None,
        "codend_version": version("codend"),
        "versions": library_versions(*FITTING_LIBRARIES) | {"Python": platform.python_version()},
    }


def assess(stock: Stock, warehouse: Warehouse, named_files: Mapping[str, NamedFile], withheld: Withheld) -> Assessment:
    marts, fishery = fishery_results.commercial(stock, warehouse, withheld)
    marts |= {name: warehouse.mart(name, stock.id) for name in MARTS}
    data = stock_data(stock, marts, {name: file.text for name, file in named_files.items()})
    with _blaming(stock, "fishing_year"):
        data, fishing_year = in_fishing_years(stock, data)
    survey_summaries, surveys = _surveys(stock, marts, warehouse)

    methods: dict[str, Result[MethodSummary]] = {}
    for name, settings in stock.methods.items():
        fit_stock = load_method(name).fit_stock
        assert fit_stock is not None  # stock files accept no other methods
        with _blaming(stock, f"methods.{name}"):
            methods[name] = fit_stock(replace(data, earlier=dict(methods)), settings)
    with _blaming(stock):
        management = manage(data, stock.settings, methods)
    file = _model_file(stock, data, methods)

    results = {**surveys, **by_name(fishery), **methods, **by_name({"file": file}), **by_name(management)}
    results |= by_name({"fishing_year": fishing_year})
    tables = {name: rows for name, rows in marts.items() if name in CORE_MARTS or len(rows)}
    origins = {name: f"marts.{name}" for name in tables} | dict.fromkeys(
        ("source_files", "data_warnings", "data_tests"), "audit"
    )
    for name, result in results.items():
        own = {f"{name}_{table}": frame for table, frame in result.frames().items()}
        tables, origins = tables | own, origins | dict.fromkeys(own, name)
    warnings = [Finding(text, stock.source_file) for result in results.values() for text in result.warnings]
    named = [
        SourceFile(
            source_file=file.name or name, read_as="model file", row_count=file.text.count("\n"), sha256=file.sha256
        )
        for name, file in named_files.items()
    ]
    tables["source_files"] = pd.DataFrame(
        [*warehouse.source_files(stock.id).to_dict("records"), *named], columns=list(SourceFile.__annotations__)
    )
    tables["data_tests"] = warehouse.frame("from audit.tests order by layer, test")
    if len(corrections := warehouse.corrections(stock.id)):
        tables["data_corrections"], origins["data_corrections"] = corrections, "audit"
    tables["data_warnings"] = screen_warnings(warehouse.warnings(stock.id), withheld)

    summary = stock_summary(stock, management, origins)
    summary["methods"] = {name: result.summary | {"columns": {}} for name, result in methods.items()}
    summary["surveys"] = survey_summaries
    summary["fishery"] = fishery_results.summaries(fishery)
    summary["indices"] = _index_descriptions(stock, marts)
    if fishing_year:
        summary["fishing_year"] = fishing_year.summary
    if file:
        summary["file"] = file.summary
    return Assessment(
        summary, tables, {name: text for each in methods.values() for name, text in each.files.items()}, warnings
    )
