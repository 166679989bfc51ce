"""From a fisheries agency's records to the annual stock assessment report.

The names in `__all__` are the public Python API. Every other module is internal.
"""

from codend.api import fit, query, run
from codend.warehouse.findings import InputError, RunError

__all__ = ["InputError", "RunError", "fit", "query", "run"]
