"""A workspace's inputs, and the stamps that say which outputs still match them."""

from dataclasses import asdict
from functools import cached_property
from pathlib import Path

from codend.analysis.fishery.confidentiality import Claim
from codend.assessment.shares import Shares
from codend.reports.customisation import Extras
from codend.stock.dbt_rows import stock_rows
from codend.stock.file import Stock
from codend.stock.model_files import named_files, named_paths
from codend.stock.stock_set import StockSet
from codend.warehouse.findings import InputError
from codend.warehouse.readers.files import DataFile, data_files
from codend.workspace.author_files import shown_paths
from codend.workspace.paths import FORMATS, TABLES, Workspace
from codend.workspace.settings import FILE_NAME, WorkspaceSettings, read_workspace_file
from codend.workspace.stamps import (
    DRAWING_LIBRARIES,
    FITTING_LIBRARIES,
    Stamp,
    code_digest,
    content_digest,
    digest,
    library_versions,
)
from codend.workspace.text_files import NamedFile, read_named
from codend.workspace.warehouse_stamp import WarehouseStamp, warehouse_code


class Inputs:
    """Each input is read once, when first needed."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    @cached_property
    def settings(self) -> WorkspaceSettings:
        return read_workspace_file(self.workspace)

    @cached_property
    def stock_set(self) -> StockSet:
        return StockSet(self.workspace)

    @property
    def stocks(self) -> dict[str, Stock]:
        return self.stock_set.stocks

    @property
    def claims(self) -> dict[str, Claim]:
        """With the warehouse, these decide what every stock withholds."""
        return {name: Claim(stock.settings.confidentiality, bool(stock.methods)) for name, stock in self.stocks.items()}

    @cached_property
    def files(self) -> list[DataFile]:
        names = [*self.model_paths, *self.sql_files]
        named = {(self.workspace.root / name).resolve() for name in names}
        return [file for file in data_files(self.workspace.data) if file.path.resolve() not in named]

    @cached_property
    def sql_files(self) -> dict[str, NamedFile]:
        return {name: read_named(self.workspace, name, FILE_NAME) for name in self.settings.sql_names}

    @property
    def warehouse_stamp(self) -> WarehouseStamp:
        inputs = digest(
            [(file.name, file.sha256) for file in self.files],
            [file.sha256 for file in self.sql_files.values()],
            stock_rows(self.stocks.values()),
            self.settings.model_dump(exclude={"agency", "memory_gb"}),
            warehouse_code(),
        )
        path = self.workspace.scratch / "stamps/warehouse"
        return WarehouseStamp(path, inputs, self.workspace.database, self.settings.engine)

    def named_files(self, stock: str) -> dict[str, NamedFile]:
        return named_files(self.workspace, self.stocks[stock])

    @property
    def model_paths(self) -> list[str]:
        """The files that the stocks' methods read, with any companions."""
        return [name for stock in self.stocks.values() for name in named_paths(self.workspace, stock)]

    @property
    def named_paths(self) -> tuple[Path, ...]:
        """The files outside the input folders that a run may read."""
        agency = self.settings.agency
        names = [*self.model_paths, agency.logo, agency.reference_docx]
        names += self.settings.sql_names
        named = [self.workspace.root / name.replace("\\", "/") for name in names if name and "\0" not in name]
        return (*named, *(path for stock in self.stocks for path in shown_paths(self.workspace, stock)))

    @cached_property
    def shares(self) -> Shares:
        """Only for a warehouse that is up to date."""
        inputs = digest(
            self.warehouse_stamp.inputs, warehouse_code(), self.claims, code_digest("codend", "codend.analysis")
        )
        return Shares.of(self.workspace, inputs, self.claims)

    def has_fresh_results(self, stock: str) -> bool:
        try:
            is_sound = stock not in self.stock_set.failures and self.warehouse_stamp.is_fresh()
            return is_sound and self.results_stamp(stock).is_fresh()
        except InputError:
            return False

    def results_stamp(self, stock: str) -> Stamp:
        """It rests on the stock's own rows of the warehouse, so that another stock's data leave it fresh."""
        own = self.stocks[stock]
        compared = own.settings.biology.compare_with if own.settings.biology else []
        inputs = digest(
            [self.shares.digests.get(each) for each in (stock, *compared)],
            self.shares.withheld[stock],
            (own.source_file, own.as_json(), own.given),
            [file.sha256 for file in self.named_files(stock).values()],
            [(folder.name, content_digest([folder])) for folder in self.workspace.archives(stock)],
            code_digest("codend", "codend.analysis", "codend.warehouse", "codend.reports"),
            library_versions(*FITTING_LIBRARIES),
        )
        return Stamp(self.workspace.scratch / "stamps/results" / stock, inputs, [self.workspace.results(stock)])

    def screen_stamp(self, stock: str) -> Stamp:
        """Whether a stock's results withhold what they must, even if they are otherwise out of date."""
        withheld, path = self.shares.withheld[stock], self.workspace.scratch / "stamps/screens" / stock
        return Stamp(path, digest(withheld.figures, withheld.series), [self.workspace.results(stock)], by_content=False)

    def report_stamps(self, stock: str, extras: Extras) -> dict[str, Stamp]:
        """One for each format, and one for the tables."""
        code = code_digest("codend.reports"), library_versions(*DRAWING_LIBRARIES)
        inputs = digest(content_digest([self.workspace.results(stock)]), asdict(extras), code)
        folder = self.workspace.scratch / "stamps/formats" / stock
        return {
            form: Stamp(folder / form, inputs, list(self.workspace.reports(stock, form).values()))
            for form in (*FORMATS, TABLES)
        }
