"""The settings of the depth split."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from ...settings import AnyCase, AsList, Settings


class DepthSplitSettings(Settings):
    """`binomial` weights tows by their catch, as splitting a weight calls for. `least_squares` is the paper's fit."""

    estimator: Annotated[Literal["binomial", "least_squares"], AnyCase] = "binomial"
    """`binomial` weights tows by their catch. `least_squares` weights them equally, as NEFSC (2011) did."""
    by: Annotated[list[Annotated[Literal["season", "stratum_group"], AnyCase]], AsList] = Field(default=[])
    """Columns of the file. The tows of each of their combinations get a curve of their own too."""
