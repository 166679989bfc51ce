"""starter.ss: which files to read, and what to report."""

from __future__ import annotations

import re

from .tokens import Tokens
from .values import Starter

VERSION = 3.30
PREDATION_COMMENT = re.compile(r"^#C predation_fleet: (\S+)", re.MULTILINE)
MOST_CLOSING_NUMBERS = 4


def read_starter(tokens: Tokens) -> Starter:
    tokens.block = "file names"
    data_file = tokens.word("the name of the data file")
    control_file = tokens.word("the name of the control file")
    tokens.block = "run settings"
    from_parameter_file = tokens.switch("the switch for starting from the parameter file")
    _skip_output_switches(tokens)
    priors_on_fixed = tokens.switch("the switch for priors on fixed parameters")
    soft_bounds = tokens.switch("the switch for soft bounds")
    if tokens.integer("the number of new data files") > 2:
        tokens.warn("no bootstrap data files are written")
    last_phase = tokens.integer("the last phase")
    _skip_sampling(tokens)
    tokens.block = "years with standard errors"
    tokens.row(2, "the first and last year")
    tokens.row(tokens.integer("the number of further years", 0), "a further year")
    tokens.block = "reported quantities"
    convergence_limit = tokens.number("the convergence limit", 0)
    retrospective_offset = tokens.integer("the retrospective offset", most=0)
    summary_age = tokens.integer("the first age of summary biomass", 0)
    depletion_basis, depletion_mean_years, depletion_log = _basis(tokens, "depletion basis", 6)
    depletion_fraction = tokens.number("the depletion fraction")
    if depletion_basis:
        tokens.at.positive(depletion_fraction, "the depletion fraction")
    spr_basis = tokens.option("SPR basis", range(6))
    f_units = tokens.option("F units", range(6))
    f_ages = None
    if f_units >= 4:
        youngest = tokens.integer("the first age of mean F", 0)
        f_ages = (youngest, tokens.integer("the last age of mean F", youngest))
    f_basis, f_mean_years, f_log = _basis(tokens, "F basis", 3)
    return Starter(
        data_file=data_file,
        control_file=control_file,
        starts_from_parameter_file=from_parameter_file,
        priors_on_fixed=priors_on_fixed,
        soft_bounds=soft_bounds,
        last_phase=last_phase,
        convergence_limit=convergence_limit,
        retrospective_offset=retrospective_offset,
        summary_age=summary_age,
        depletion_basis=depletion_basis,
        depletion_fraction=depletion_fraction,
        depletion_mean_years=depletion_mean_years,
        depletion_log=depletion_log,
        spr_basis=spr_basis,
        f_units=f_units,
        f_ages=f_ages,
        f_basis=f_basis,
        f_mean_years=f_mean_years,
        f_log=f_log,
        keeps_virgin_curve=_compatibility_flag(tokens),
        predation_fleets=tuple(PREDATION_COMMENT.findall(tokens.text)),
    )


def _skip_output_switches(tokens: Tokens) -> None:
    tokens.integer("the screen detail")
    if tokens.integer("the report detail", 0, 3) == 3:
        while tokens.integer("the end of the report tables, -999") != -999:
            pass
    tokens.row(3, "an output switch")


def _skip_sampling(tokens: Tokens) -> None:
    at, (burn_in, thinning) = tokens.row(2, "the MCMC burn-in and thinning")
    if burn_in > 0 or thinning > 1:
        tokens.warn("the MCMC burn-in and thinning are not used, as no chain is run", at)
    if tokens.number("the jitter fraction") > 0:
        tokens.warn("the jitter fraction is not applied: the fit starts from the values as given")


def _basis(tokens: Tokens, name: str, most: int) -> tuple[int, int, bool]:
    """The units digit is the basis, the tens a running mean's years, and a decimal asks for logs."""
    value = tokens.number(f"the {name}", 0, 999)
    mean_years, basis = divmod(int(value), 10)
    return tokens.at.option(basis, name, range(most + 1)), max(mean_years, 1), value != int(value)


def _compatibility_flag(tokens: Tokens) -> bool:
    tokens.block = "end of the file"
    closing: list[float] = []
    while (value := tokens.number("the check value 3.30")) != VERSION:
        if value == 999 and len(closing) != 2:  # the third number is a seed
            raise tokens.at.refusal("files in the layout of version 3.24")
        if len(closing) == MOST_CLOSING_NUMBERS:
            raise tokens.at.error(f"the check value should be 3.30 but is {value:g}")
        if len(closing) == 1 and value > 0:
            tokens.warn("the age-length tolerance is not applied, as in recent versions of SS3")
        if len(closing) == 3:
            tokens.at.whole(value, "the compatibility flag", 0, 1)
        closing.append(value)
    return closing[3:] == [1]
