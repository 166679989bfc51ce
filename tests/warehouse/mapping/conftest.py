import duckdb
import pytest

from codend.inputs import Inputs
from codend.warehouse.findings import InputError
from codend.warehouse.loader import Loader
from codend.workspace.paths import Workspace
from tests.support import write


class Mapped:
    def __init__(self, folder):
        inputs = Inputs(Workspace(folder))
        self.connection = duckdb.connect()
        loader = Loader(self.connection, inputs.settings.mappings(inputs.sql_files))
        loader.load(inputs.files)
        self.warnings = [str(warning) for warning in loader.warnings]

    def rows(self, columns, table):
        schema = "audit" if table == "corrections" else "raw"
        return self.connection.sql(f"select {columns} from {schema}.{table} order by all").fetchall()


@pytest.fixture
def load(tmp_path):
    """Loads a workspace with this codend.yml into raw tables, with no dbt run."""
    return lambda settings, files: Mapped(write(tmp_path, {"codend.yml": settings, **files}))


@pytest.fixture
def refusal(load):
    def refuse(settings, files):
        with pytest.raises(InputError) as caught:
            load(settings, files)
        return str(caught.value)

    return refuse
