import duckdb
import pytest

from codend.warehouse.findings import InputError
from codend.warehouse.loader import Loader
from codend.warehouse.readers.files import data_files
from tests.support import write


class Loaded:
    def __init__(self, folder):
        self.connection = duckdb.connect()
        loader = Loader(self.connection)
        loader.load(data_files(folder))
        self.warnings = [str(warning) for warning in loader.warnings]

    def rows(self, columns, table):
        return self.connection.sql(f"select {columns} from raw.{table} order by source_file, source_row").fetchall()


@pytest.fixture
def load(tmp_path):
    """Loads files into raw tables, with no dbt run."""
    return lambda files: Loaded(write(tmp_path / "data", files))


@pytest.fixture
def refusal(load):
    def refuse(files):
        with pytest.raises(InputError) as caught:
            load(files)
        return str(caught.value)

    return refuse
