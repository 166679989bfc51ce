"""ASAP in the parameters in which its posterior is easiest to sample."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import casadi as ca
import numpy as np

from ....fitting.fit import Fit
from ....fitting.objective import Graph, Symbol
from ....fitting.parameters import Block
from ..dynamics import Dynamics, unfished_spawners_per_recruit
from ..model import LEAST_STEEPNESS, LOG_SCALE_BOUNDS, AsapModel

REPLACED = ("recruit_deviation", "log_scale", "steepness")
FLATTEST = 25  # in the logarithm of SSB over beta: the curve is level, and steepness 1 to within rounding


class FreeRecruits(AsapModel):
    """The same posterior, in log recruits and the curve's bend.

    Steepness, scale and deviations lie along a thin curved ridge, which runs on to the scale's bound as the curve
    becomes a straight line. Recruits hardly move along it. The bend is asinh(ln(beta / typical SSB)), which draws
    that long tail in.
    """

    def __init__(self, model: AsapModel, fit: Fit) -> None:
        super().__init__(model.data)
        self._fit = fit
        self._log_typical_ssb = float(np.log(np.median(fit.estimates["ssb"]) / self.data.ssb_scale))
        self._per_recruit = unfished_spawners_per_recruit(self.data)
        self._ssb_per_scale = self._per_recruit if self.data.scale_is_recruits == 1 else 1.0

    def _blocks(self) -> list[Block]:
        recruits, beta = np.log(self._fit.estimates["recruits"]), self._fit.estimates["stock_recruit"][1]
        start = np.log(max(beta / np.median(self._fit.estimates["ssb"]), 0.02))
        # The scale's upper bound is put on beta, which is of the order of unfished SSB when the curve is straight.
        straightest = LOG_SCALE_BOUNDS[1] + np.log(self._ssb_per_scale) - self._log_typical_ssb
        bend, lower, upper = np.arcsinh([start, -FLATTEST, straightest])
        return [
            *(block for block in super()._blocks() if block.name not in REPLACED),
            Block("log_recruits", recruits, recruits - 15, recruits + 15, keys=list(self.years)),
            Block("stock_recruit_bend", bend, lower, upper, is_multimodal=True),
        ]

    def _curve(self, p: Mapping[str, Symbol], stock: Dynamics) -> dict[str, Symbol]:
        replacing = stock.beta / (stock.alpha * self._per_recruit)  # the share of the steepest slope that replaces
        unfished_ssb = stock.alpha * (1 - replacing) * self._per_recruit
        return {"log_scale": ca.log(unfished_ssb / self._ssb_per_scale), "steepness": 1 / (1 + 4 * replacing)}

    def _graph(self, p: Mapping[str, Symbol], data: Symbol) -> Graph:
        """With the Jacobian that keeps the prior flat in ASAP3's own parameters, and within their bounds."""
        bend = p["stock_recruit_bend"]
        derived = {"log_beta": self._log_typical_ssb + ca.sinh(bend), "recruit_deviation": ca.MX(1, 1)}
        graph = super()._graph({**p, **derived}, data)
        steepness, log_scale = graph.details["steepness"], graph.details["log_scale"]
        is_allowed = ca.logic_and(steepness > LEAST_STEEPNESS, log_scale > LOG_SCALE_BOUNDS[0])
        jacobian = steepness * (1 - steepness) * ca.cosh(bend)
        return replace(
            graph, components=graph.components | {"prior": ca.if_else(is_allowed, -ca.log(jacobian), np.inf)}
        )


def for_sampling(model: AsapModel, fit: Fit) -> AsapModel:
    estimated = {label.partition("[")[0] for label in fit.labels}
    return FreeRecruits(model, fit) if estimated >= set(REPLACED) and model.data.recruitment_lambda else model
