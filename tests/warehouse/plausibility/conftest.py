import tempfile
from pathlib import Path

import duckdb
import pytest

from codend.warehouse import build
from codend.warehouse.findings import InputError
from codend.warehouse.readers.files import data_files
from codend.warehouse.state import BuildState
from tests.support import write


@pytest.fixture
def judge(tmp_path):
    """Loads tables, given by file name, with no dbt run. Gives each refusal or warning as a line."""

    def lines(**tables):
        folder = write(
            Path(tempfile.mkdtemp(dir=tmp_path)), {f"data/{name}.csv": rows for name, rows in tables.items()}
        )
        state, sources = BuildState(), build.Sources(data_files(folder / "data"))
        try:
            with duckdb.connect() as connection:
                build.load_changes(connection, state, sources, folder)
        except InputError as error:
            return [f"refused {finding}" for finding in error.findings]
        return [f"warned {warning}" for warnings in state.implausible.values() for warning in warnings]

    return lines
