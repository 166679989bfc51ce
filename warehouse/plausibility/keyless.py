"""The tables that have no key, and how to tell that two of their rows are one record.

Two rows may be alike by chance. Evidence against chance is counted in digits: 3 stands for 1 in 1,000.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..columns import UNITS
from .check import code, identifier

LIKELY, CERTAIN = 4, 8  # digits of evidence
COARSEST_ROUNDING = 0.02  # as a part of the amount
FEWEST_SELLERS = 3  # warnings reach the report, which must not give the catch of one or two vessels or dealers


@dataclass(frozen=True)
class Keyless:
    table: str
    labels: Mapping[str, str]  # what describes a record besides its amount: SQL by name, null where it is not given
    core: Sequence[str]  # the labels that two extracts would not spell in different ways
    period: Sequence[str]  # those by which extracts are usually cut
    amounts: Sequence[str]  # SQL; files are compared by the first that both give, or else by the last
    rounding: float  # the coarsest step to which even a small amount may have been rounded
    event: str = "null"  # SQL for the id within which an amount seldom repeats
    catch_kg: str | None = None
    sellers: Sequence[str] = ("null", "null")  # SQL for the vessel and the dealer
    counts: str = "true"  # SQL for the rows that add to an estimate

    @property
    def stake(self) -> str:
        """SQL for the columns that STAKE sums."""
        return f"({self.catch_kg or 'null'})::double as kg, {self.sellers[0]} as seller, {self.sellers[1]} as buyer"


STAKE = f"""sum(kg) as kg, count(distinct seller) between 1 and {FEWEST_SELLERS - 1}
    or count(distinct buyer) between 1 and {FEWEST_SELLERS - 1} as is_confidential"""


def at_stake(kg: float | None, *, is_withheld: bool) -> str:
    if kg is None:
        return "They would count twice."
    if is_withheld:
        return "Their catch, which is confidential, would count twice."
    return f"{f'{kg / 1000:,.3f}'.rstrip('0').rstrip('.')} mt would count twice."


def grain(amount: str) -> str:
    """SQL for the largest round step, in kg or lb, of which the amount is a multiple."""
    steps = sorted((10.0**power * unit for power in range(-3, 6) for unit in (1, UNITS[0]["lb"])), reverse=True)
    cases = (f"when abs({amount} / {step} - round({amount} / {step})) < 1e-7 then {step}" for step in steps)
    return f"(case {' '.join(cases)} else 1e-4 end)::double"


def _codes(*columns: str) -> dict[str, str]:
    """0 stands for unknown."""
    return {name: f"nullif({code(name)}, '0')" for name in columns}


# NEFSC's extracts have a prefix that the same records lack in an input table.
_SPECIES = {"species": f"replace({code('species')}, 'NESPP3-', '')"}
_FISHING = {
    "year": "year",
    "month": "nullif(month, 0)",
    "trip_id": identifier("trip_id"),
    "mesh_in": "nullif(round(mesh_in, 1), 0)",
    **_SPECIES,
    **_codes("area", "gear", "vessel"),
}
_TOW = {"survey": "lower(survey)", "tow_id": identifier("tow_id")}
_SEX = f"""
    case {code("sex")} when '1' then 'M' when '2' then 'F' when '0' then null
    else nullif(left(upper(sex), 1), 'U') end"""
_LANDED = "coalesce(live_weight_kg, weight_kg)"

LANDINGS = Keyless(
    "landings",
    _FISHING | _codes("dealer", "market_category", "state", "ton_class"),
    core=("year", "month", "species", "trip_id"),
    period=("year", "month"),
    amounts=("weight_kg", _LANDED),
    rounding=1,
    event="trip_id",
    catch_kg=_LANDED,
    sellers=("vessel", "dealer"),
    counts=f"{_LANDED} > 0",
)
OBSERVER_CATCH = Keyless(
    "observer_catch",
    _FISHING | _codes("haul") | {"is_kept": "kept_kg > discarded_kg"},
    core=("year", "species", "trip_id", "is_kept"),
    period=("year", "trip_id"),
    amounts=("kept_kg + discarded_kg",),
    rounding=1,
    event="trip_id",
    catch_kg="kept_kg + discarded_kg",
    sellers=("vessel", "null"),
    counts="kept_kg + discarded_kg > 0",
)
SPECIMENS = Keyless(
    "specimens",
    _TOW | _SPECIES | {"sex": _SEX, "age": "age", "length_cm": "round(length_cm)"},
    core=("survey", "tow_id", "species", "sex"),
    period=("survey", "tow_id", "species"),
    amounts=("weight_kg", "round(length_cm)"),
    rounding=0.01,
)
STOMACHS = Keyless(
    "stomachs",
    _TOW | _codes("predator", "prey") | {"stomach_id": identifier("stomach_id"), "prey_cm": "round(prey_length_cm)"},
    core=("survey", "tow_id", "predator"),
    period=("survey", "tow_id"),
    amounts=("coalesce(prey_weight_g, 0)",),
    rounding=0.1,
    event="stomach_id",
)
KEYLESS = (LANDINGS, OBSERVER_CATCH, SPECIMENS, STOMACHS)
