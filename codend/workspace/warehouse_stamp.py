"""Says whether the warehouse matches the inputs, and whether it is still as codend left it."""

import hashlib
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from codend.workspace.stamps import code_digest, digest

LIBRARIES = ("dbt-core", "dbt-duckdb", "duckdb", "pyarrow")
HEADER_BYTES = 3 * 4096  # DuckDB counts its checkpoints here, so every write shows


@cache
def warehouse_code() -> str:
    """The digest of all that builds a warehouse from its inputs."""
    return digest(code_digest("codend.warehouse", "codend.dbt_project"), [version(name) for name in LIBRARIES])


@dataclass(frozen=True)
class WarehouseStamp:
    path: Path
    inputs: str
    database: Path
    engine: str

    def _seal(self) -> str:
        """Changes with the code, and when anything writes to the database, as a user's own `dbt run` does."""
        status, log = self.database.stat(), self.database.with_name(f"{self.database.name}.wal")
        with self.database.open("rb") as file:
            header = hashlib.sha256(file.read(HEADER_BYTES)).hexdigest()
        has_log = log.exists() and log.stat().st_size > 0
        return digest(warehouse_code(), self.engine, header, status.st_size, status.st_mtime_ns, has_log)

    def _recorded(self) -> list[str]:
        exist = self.path.exists() and self.database.exists()
        return self.path.read_text("ascii", "replace").split() if exist else []

    def is_intact(self) -> bool:
        """Whether this code and engine built the database, from any inputs, and nothing has changed it since."""
        recorded = self._recorded()
        return len(recorded) == 2 and recorded[1] == self._seal()

    def is_fresh(self) -> bool:
        return self.is_intact() and self._recorded()[0] == self.inputs

    def clear(self) -> None:
        self.path.unlink(missing_ok=True)

    def record(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_text(f"{self.inputs} {self._seal()}")
