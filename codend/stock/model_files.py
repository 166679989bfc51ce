"""The files that a stock's methods read: those that its settings name, and their companions."""

from collections.abc import Iterator
from contextlib import suppress

from codend.analysis.method import load_method
from codend.stock.file import Stock
from codend.warehouse.findings import InputError
from codend.workspace.paths import Workspace
from codend.workspace.text_files import NamedFile, as_stored, read_model_file, read_named


def _companions(workspace: Workspace, stock: Stock, method: str, name: str, text: str) -> Iterator[tuple[str, str]]:
    """Those that exist, each as the method asks for it and as it is stored."""
    companions = load_method(method).companions
    for wanted in companions(name, text, stock.methods[method]) if companions else ():
        if stored := as_stored(workspace.root, wanted):
            workspace.inside(stored, stock.source_file)
            yield wanted, stored


def _own_files(workspace: Workspace, stock: Stock) -> Iterator[tuple[str, str, NamedFile]]:
    for method, settings in stock.methods.items():
        for name in getattr(settings, "files", ()):
            if load_method(method).companions:
                yield method, name, read_model_file(workspace.inside(name, stock.source_file), name)
            else:
                yield method, name, read_named(workspace, name, stock.source_file)


def named_files(workspace: Workspace, stock: Stock) -> dict[str, NamedFile]:
    """By the paths under which the methods ask for them."""
    found = {}
    for method, name, file in _own_files(workspace, stock):
        found[name] = file
        for wanted, stored in _companions(workspace, stock, method, name, file.text):
            found[wanted] = read_model_file(workspace.root / stored, stored)
    return found


def named_paths(workspace: Workspace, stock: Stock) -> list[str]:
    """A file that cannot be read is reported when its stock is assessed."""
    names = stock.files
    if any(load_method(method).companions for method in stock.methods):
        with suppress(InputError):
            for method, name, file in _own_files(workspace, stock):
                names += [stored for _, stored in _companions(workspace, stock, method, name, file.text)]
    return names
