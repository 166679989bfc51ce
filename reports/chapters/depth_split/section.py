"""The share of one species in a mixed catch, by depth."""

from codend.analysis.methods.depth_split.schema import DepthSplitSummary

from ... import words
from ...exhibits.parts import Section, Table
from ...outline import Entry
from ...results import Results


def _by_group(found: DepthSplitSummary) -> Table | None:
    rows = [
        [
            name,
            words.fixed(found["groups"][name]["tows"], 0),
            words.with_error(curve["intercept"], curve["intercept_se"]),
            words.with_error(curve["slope"], curve["slope_se"]),
            words.number(found["groups"][name]["equal_share_depth_m"]),
        ]
        for name, curve in found.get("curves", {}).items()
    ]
    header = ["Group", "Tows", "Intercept", "Slope (per m)", "Depth of equal shares (m)"]
    caption = "The curve of each group of tows (standard errors in brackets)."
    return Table("depth_curves_by_group", caption, header, rows, source="depth_split") if rows else None


def build(results: Results) -> Section | None:
    if (found := results.method("depth_split", DepthSplitSummary)) is None:
        return None
    curve = found["depth"]
    rows = [
        ["Intercept", words.with_error(curve["intercept"], curve["intercept_se"])],
        ["Slope (per m)", words.with_error(curve["slope"], curve["slope_se"])],
        ["Their correlation", words.fixed(curve["correlation"], 2)],
    ]
    caption = "The logit of the species’ share as a line in depth (standard errors in brackets)."
    table = Table("depth_curve", caption, ["Quantity", "Estimate"], rows, source="depth_split")
    return Section("depth_split.html", {"found": found}, [table, _by_group(found)])


SECTION = Entry("model", 160, build)
