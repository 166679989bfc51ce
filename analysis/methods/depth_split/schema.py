"""The depth split's results."""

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


class DepthSplitSummary(MethodSummary):
    """The share of one species in a mixed catch, by depth."""

    depth: DepthCurve
    """The fitted curve."""
    equal_share_depth_m: Number
    """The depth at which the share is a half."""
    tows: int
    """The number of tows fitted."""


SUMMARY = DepthSplitSummary
TABLES: dict[str, type] = {}
