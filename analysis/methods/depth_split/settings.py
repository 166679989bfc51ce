"""The settings of the depth split."""

from __future__ import annotations

from typing import Annotated, Literal

from ...settings import AnyCase, Settings


class DepthSplitSettings(Settings):
    """`binomial` weights tows by their catch, as splitting a weight calls for. `least_squares` is the paper's fit."""

    estimator: Annotated[Literal["binomial", "least_squares"], AnyCase] = "binomial"
    """`binomial` weights tows by their catch. `least_squares` weights them equally, as NEFSC (2011) did."""
