"""A workspace's inputs, and the stamps that say which outputs still match them."""

from dataclasses import asdict
from functools import cached_property

from codend.analysis.fishery.confidentiality import Claim, Withheld
from codend.reports.customisation import Extras
from codend.stock.dbt_rows import stock_rows
from codend.stock.file import Stock
from codend.stock.stock_set import StockSet
from codend.warehouse.findings import InputError
from codend.warehouse.readers.files import DataFile, data_files
from codend.workspace.paths import Workspace
from codend.workspace.settings import WorkspaceSettings, read_workspace_file
from codend.workspace.stamps import Stamp, code_digest, content_digest, digest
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
        named = {(self.workspace.root / name).resolve() for stock in self.stocks.values() for name in stock.files}
        return [file for file in data_files(self.workspace.data) if file.path.resolve() not in named]

    @property
    def warehouse_stamp(self) -> WarehouseStamp:
        inputs = digest(
            [(file.name, file.sha256) for file in self.files],
            stock_rows(self.stocks.values()),
            self.settings.model_dump(exclude={"agency", "memory_gb"}),
            warehouse_code(),
        )
        path = self.workspace.scratch / "stamps/warehouse"
        return WarehouseStamp(path, inputs, self.workspace.database, self.settings.engine)

    def named_files(self, stock: str) -> dict[str, NamedFile]:
        named = self.stocks[stock]
        return {name: read_named(self.workspace, name, named.source_file) for name in named.files}

    def has_fresh_results(self, stock: str) -> bool:
        try:
            return stock not in self.stock_set.failures and self.results_stamp(stock).is_fresh()
        except InputError:
            return False

    def results_stamp(self, stock: str) -> Stamp:
        code = code_digest("codend", "codend.analysis")
        archives = [(folder.name, content_digest([folder])) for folder in self.workspace.archives(stock)]
        files = [file.sha256 for file in self.named_files(stock).values()]
        settings = (self.stocks[stock].as_json(), self.stocks[stock].given)
        inputs = digest(self.warehouse_stamp.inputs, self.claims, settings, files, archives, code)
        return Stamp(self.workspace.scratch / "stamps/results" / stock, inputs, [self.workspace.results(stock)])

    def screen_stamp(self, stock: str, withheld: Withheld) -> Stamp:
        """Whether a stock's results withhold what they must, even if they are otherwise out of date."""
        path = self.workspace.scratch / "stamps/screens" / stock
        return Stamp(path, digest(withheld.figures, withheld.series), [self.workspace.results(stock)], by_content=False)

    def report_stamp(self, stock: str, extras: Extras) -> Stamp:
        inputs = digest(content_digest([self.workspace.results(stock)]), asdict(extras), code_digest("codend.reports"))
        return Stamp(self.workspace.scratch / "stamps/reports" / stock, inputs, self.workspace.reports(stock))
