"""Parameter lines of the control file, and the short lines that make them vary in time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from .tokens import Place, Tokens
from .values import Block, Data, Deviations, Parameter, Years

BLOCK_FORMS = ("mult", "add", "repl", "delta")
DEVIATION_LINKS = {1: "mult", 2: "add", 3: "rwalk"}
KEEPS_LAST = 20
DEVIATION_BOUND = 10.0
MADE_UP = -12345
GROUPS = ("biology", "recruitment", "catchability", "unused", "selectivity")


@dataclass(frozen=True)
class Line:
    """A long line, before the short lines that follow its group are read."""

    parameter: Parameter
    at: Place
    block_pattern: int
    link: int
    deviation_years: Years
    deviation_phase: int

    @property
    def varies(self) -> bool:
        return bool(self.block_pattern or self.link)

    def constant(self) -> Parameter:
        if self.varies:
            raise self.at.refusal(f"blocks or deviations on {self.parameter.label}")
        return self.parameter


class Lines:
    """Reads control blocks 2 and 3, and then parameter lines as they come."""

    def __init__(self, tokens: Tokens, data: Data, end_year: int) -> None:
        self.tokens = tokens
        self.data = data
        self.end_year = end_year
        tokens.block = "time blocks"
        patterns = tokens.integer("the number of block patterns", 0)
        counts = [tokens.integer("the number of blocks in a pattern", 0) for _ in range(patterns)]
        self.patterns = [[self._block_years() for _ in range(count)] for count in counts]
        tokens.block = "time variation"
        self.bound_check = tokens.integer("the bound check"), tokens.at
        self.given = {name: tokens.integer(f"the switch for {name}", 0, 2) for name in GROUPS}

    def short(self, label: str) -> Parameter:
        at, (low, high, start, mean, sd, prior, phase) = self.tokens.row(7, f"the line of {label}")
        prior = max(0, at.whole(prior, f"the prior type of {label}", -1, 6))  # -1 is none too
        phase = at.whole(phase, f"the phase of {label}")
        return Parameter(label, low, high, start, phase, prior, mean, sd, at.line or 0)

    def long(self, label: str) -> Line:
        parameter = self.short(label)
        at = replace(self.tokens.at, line=parameter.line)
        _, rest = self.tokens.row(7, f"the line of {label}")
        environment, link, first, last, phase, pattern, form = rest
        if environment:
            raise at.refusal(f"an environmental link (on {label})")
        if pattern < 0:
            raise at.refusal(f"a trend in time (on {label})")
        if at.whole(pattern, f"the block pattern of {label}", 0, len(self.patterns)):
            parameter = replace(parameter, block_form=at.option(form, "block form", range(4)))
        if at.option(link, "deviation link", (0, 1, 2, 3, 21, 22, 23)):
            first = max(at.whole(first, "the first deviation year"), self.data.first_year)
            last = min(at.whole(last, "the last deviation year"), self.end_year)
            at.within(last, f"the last deviation year of {label}", first)
            at.whole(phase, "the deviation phase")
        return Line(parameter, at, int(pattern), int(link), (int(first), int(last)), int(phase))

    def with_variation(self, lines: Iterable[Line], group: str) -> list[Parameter]:
        self.tokens.block = f"time variation in {group}"
        return [self._varied(line, group) if line.varies else line.parameter for line in lines]

    def _varied(self, line: Line, group: str) -> Parameter:
        parameter = line.parameter
        check, at = self.bound_check
        at.option(check, "bound check", (0, 1, 3), {2: "a logistic transform of varying parameters"})
        if not self.given[group]:
            raise line.at.refusal(f"automatically made lines for the variation of {parameter.label}")
        blocks = []
        for years in self.patterns[line.block_pattern - 1] if line.block_pattern else ():
            if years[1] < years[0]:
                raise line.at.error(f"block pattern {line.block_pattern} has a block that ends before {years[0]}")
            suffix = f"BLK{line.block_pattern}{BLOCK_FORMS[parameter.block_form]}_{years[0]}"
            blocks.append(Block(years, self._given(f"{parameter.label}_{suffix}", group)))
        deviations = self._deviations(line, group) if line.link else None
        return replace(parameter, blocks=tuple(blocks), deviations=deviations)

    def _deviations(self, line: Line, group: str) -> Deviations:
        label, link = line.parameter.label, line.link % KEEPS_LAST
        sd = self._given(f"{label}_dev_se", group)
        autocorrelation = self._given(f"{label}_dev_autocorr", group)
        if autocorrelation.start:
            self.tokens.warn(f"deviation link {line.link} does not use the autocorrelation")
        first, last = line.deviation_years
        bounds = -DEVIATION_BOUND, DEVIATION_BOUND
        common = Parameter("", *bounds, 0.0, line.deviation_phase, line=line.parameter.line)
        by_year = {
            year: replace(common, label=f"{label}_DEV{DEVIATION_LINKS[link]}_{year}") for year in range(first, last + 1)
        }
        return Deviations(link, line.link > KEEPS_LAST, sd, self.idle(autocorrelation), by_year)

    def idle(self, parameter: Parameter) -> Parameter:
        """A parameter that nothing depends on can be estimated only from a prior."""
        if parameter.phase <= 0 or parameter.prior_type:
            return parameter
        at = replace(self.tokens.at, line=parameter.line)
        self.tokens.warn(f"{parameter.label} has no effect in this model and is not estimated", at)
        return fixed(parameter)

    def _given(self, label: str, group: str) -> Parameter:
        parameter = self.short(label)
        if self.given[group] == 2 and parameter.low == MADE_UP:
            raise self.tokens.at.refusal(f"an automatically made line for {label}")
        return parameter

    def _block_years(self) -> Years:
        first = self.tokens.integer("a block's first year")
        last = self.tokens.integer("a block's last year")
        if first < self.data.first_year - 1:
            first = self.data.first_year
        last = {-1: self.data.last_year, -2: self.end_year}.get(last, last)
        return first, min(last, max(first, self.end_year))


def fixed(parameter: Parameter) -> Parameter:
    return replace(parameter, phase=-abs(parameter.phase) or -1)


def with_short_lines(parameters: Iterable[Parameter]) -> list[Parameter]:
    """A group as the parameter file has it: the long lines, then their short lines."""
    parameters = list(parameters)
    return parameters + [short for parent in parameters for short in _short_lines(parent)]


def _short_lines(parent: Parameter) -> Iterator[Parameter]:
    yield from (block.parameter for block in parent.blocks)
    if parent.deviations:
        yield from (parent.deviations.sd, parent.deviations.autocorrelation)
