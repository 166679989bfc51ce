"""Each stock's share of a built warehouse: a digest of its rows, and what it must withhold of them."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

from codend.analysis.fishery.confidentiality import Claim, Withheld
from codend.workspace.paths import Workspace
from codend.workspace.stamps import Stamp


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


@dataclass(frozen=True)
class Shares:
    digests: dict[str, str]
    withheld: dict[str, Withheld]

    @classmethod
    def of(cls, workspace: Workspace, inputs: str, claims: Mapping[str, Claim]) -> Self:
        """For all of the workspace's stocks, whichever of them a command names. It is kept while `inputs` holds."""
        path = workspace.scratch / "shares.json"
        stamp = Stamp(workspace.scratch / "stamps/shares", inputs, [path])
        if stamp.is_fresh():
            kept = json.loads(path.read_bytes())
            withheld = {
                stock: Withheld(**{key: _as_tuples(value) for key, value in fields.items()})
                for stock, fields in kept["withheld"].items()
            }
            return cls(kept["digests"], withheld)
        path.write_text(json.dumps(asdict(cls._found(workspace, claims)), default=int), "utf-8")
        stamp.record()
        return cls.of(workspace, inputs, claims)

    @classmethod
    def _found(cls, workspace: Workspace, claims: Mapping[str, Claim]) -> Self:
        from codend.assessment.fishery_results import decide_withheld
        from codend.warehouse.marts import Warehouse

        with Warehouse(workspace.database) as warehouse:
            return cls({stock: warehouse.stock_digest(stock) for stock in claims}, decide_withheld(claims, warehouse))
