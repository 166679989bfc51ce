"""The shape of the source tree. `make lint` holds the layers and circles, by the contracts in pyproject.toml."""

import ast

import pytest

from tests.support import ROOT

LAYERS = ("warehouse", "analysis", "reports")
MOST_MODULES = 13


def modules(*folders):
    return [path for folder in folders for path in (ROOT / folder).rglob("*.py")]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_within_a_layer_are_relative(layer):
    absolute = [
        f"{path.relative_to(ROOT)}: {ast.unparse(node)}"
        for path in modules(layer)
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom) and f" codend.{layer}" in ast.unparse(node)
    ]
    assert absolute == []


def test_no_folder_holds_more_than_about_a_dozen_modules():
    folders = [path.parent for path in modules("codend", *LAYERS) if not path.name.startswith("__")]
    assert {folder for folder in folders if folders.count(folder) > MOST_MODULES} == set()


def test_every_folder_of_modules_is_a_package_whose_init_defines_nothing():
    """setup.py finds packages by that file."""
    for folder in {path.parent for path in modules("codend", *LAYERS)}:
        body = ast.parse((folder / "__init__.py").read_text("utf-8")).body
        assert not [node for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)], folder
