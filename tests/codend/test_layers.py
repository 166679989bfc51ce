import ast

import pytest

from tests.support import ROOT

MAY_NOT_IMPORT = {
    "warehouse": {"analysis", "reports"},
    "analysis": {"warehouse", "reports", "duckdb", "matplotlib"},
    "reports": {"warehouse", "analysis", "duckdb"},
}


@pytest.mark.parametrize("layer", MAY_NOT_IMPORT)
def test_the_flow_goes_one_way(layer):
    modules = set()
    for path in (ROOT / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                modules |= {f"{node.module}.{alias.name}" for alias in node.names}
    ours = {module.split(".")[1] for module in modules if module.startswith("codend.")}
    assert ours == {layer}
    assert not {module.split(".")[0] for module in modules} & MAY_NOT_IMPORT[layer]
