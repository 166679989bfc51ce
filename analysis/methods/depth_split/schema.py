"""The depth split's results."""

from typing import NotRequired

from typing_extensions import TypedDict

from ...schema.common import MethodSummary, Number


class DepthCurve(TypedDict):
    """The logit of the species' share as a line in depth, in the form that a stock file takes."""

    intercept: float
    """The logit at a depth of 0."""
    slope: float
    """Its change per metre."""
    intercept_se: Number
    """The standard error of the intercept."""
    slope_se: Number
    """That of the slope."""
    correlation: Number
    """The correlation of the two estimates."""


class GroupFit(TypedDict):
    """The fit to the tows of one season or group of strata."""

    equal_share_depth_m: Number
    """The depth at which the share is a half."""
    tows: int
    """The number of tows fitted."""


class DepthSplitSummary(MethodSummary):
    """The share of one species in a mixed catch, by depth."""

    depth: DepthCurve
    """The fitted curve."""
    equal_share_depth_m: Number
    """The depth at which the share is a half."""
    tows: int
    """The number of tows fitted."""

    curves: NotRequired[dict[str, DepthCurve]]
    """With `by`, the curve of each group. A stock file takes them once their months and areas are added."""
    groups: NotRequired[dict[str, GroupFit]]
    """More about each of those fits."""


SUMMARY = DepthSplitSummary
TABLES: dict[str, type] = {}
