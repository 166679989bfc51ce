"""A run of a population model, apart from how it was fitted. Importing this does not load CasADi."""

from dataclasses import dataclass, field

from ..arrays import Floats, Ints


@dataclass(frozen=True)
class Run:
    """What the diagnostics compare between runs of any population model."""

    years: Ints
    series: dict[str, Floats]
    objective: float | None
    converged: bool
    components: dict[str, float] = field(default_factory=dict)
