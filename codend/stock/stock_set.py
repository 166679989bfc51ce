"""A workspace's stock files. One that is at fault is set aside, so that it does not stop the others."""

import shutil
from collections.abc import Collection

from codend.stock.file import Stock, StockSettings, faults_between, read_stock
from codend.warehouse.findings import Finding, InputError
from codend.workspace.paths import Workspace


class StockSet:
    """The warehouse is built from `stocks`. There, one that is set aside has its last good settings, or none."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.paths = workspace, workspace.stock_files()
        self.stocks: dict[str, Stock] = {}
        self.failures: dict[str, InputError] = {}
        for stock, path in self.paths.items():
            try:
                self.stocks[stock] = read_stock(path, workspace.name_of(path))
            except InputError as error:
                self._set_aside(stock, error.findings)
        for stock, findings in faults_between(self.stocks).items():
            self._set_aside(stock, findings)
        for stock, finding in workspace.misnamed_stock_files().items():
            if stock in self.paths:
                self._set_aside(stock, [finding])
            else:
                self.failures[stock] = InputError(finding)

    @property
    def ids(self) -> list[str]:
        """Of every stock file, sound or not."""
        return list(dict.fromkeys([*self.stocks, *self.failures]))

    def _set_aside(self, stock: str, findings: Collection[Finding]) -> bool:
        """Whether that changed its settings."""
        name, before = self.workspace.name_of(self.paths[stock]), self.stocks.get(stock)
        bare = Stock(stock, name, StockSettings(name=stock), {})
        try:
            earlier = read_stock(self.workspace.scratch / "stocks" / f"{stock}.yml", name)
        except InputError:
            earlier = bare
        self.stocks[stock] = bare if stock in self.failures or earlier == before else earlier
        self.failures.setdefault(stock, InputError(*findings))
        return self.stocks[stock] != before

    def set_aside_blamed(self, error: InputError, wanted: Collection[str]) -> bool:
        """Whether the warehouse is worth building again: each fault is in a stock file, and a wanted one has none."""
        owners = {self.workspace.name_of(path): stock for stock, path in self.paths.items()}
        blamed: dict[str | None, list[Finding]] = {}
        for finding in error.findings:
            if finding.check != "unread files":
                blamed.setdefault(owners.get(finding.source_file or ""), []).append(finding)
        if None in blamed or set(wanted) <= {*blamed, *self.failures}:
            return False
        return any([self._set_aside(stock, findings) for stock, findings in blamed.items() if stock])  # noqa: C419

    def remember(self) -> None:
        """Keeps the files that a warehouse was built from."""
        folder = self.workspace.scratch / "stocks"
        folder.mkdir(exist_ok=True)
        for stock in self.paths.keys() - self.failures.keys():
            shutil.copyfile(self.paths[stock], folder / f"{stock}.yml")

    def findings(self) -> list[Finding]:
        return [finding for error in self.failures.values() for finding in error.findings]
