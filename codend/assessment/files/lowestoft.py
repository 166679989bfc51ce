"""Joins a stock's Lowestoft files into one table by year and age, and checks them against each other."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from codend.analysis.arrays import Floats, list_years
from codend.analysis.method import AgeTable
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.lowestoft.file_set import FileSet, find_files
from codend.warehouse.lowestoft.grid import Format, Grid, place, read_grid
from codend.warehouse.lowestoft.roles import Role

BIOLOGY = {
    Role.STOCK_WEIGHTS: "stock_weight_kg",
    Role.MORTALITY: "natural_mortality",
    Role.MATURITY: "maturity",
    Role.F_BEFORE_SPAWNING: "f_before_spawning",
    Role.M_BEFORE_SPAWNING: "m_before_spawning",
}
SHARES = (Role.MATURITY, Role.F_BEFORE_SPAWNING, Role.M_BEFORE_SPAWNING)
TOTALS = (Role.TOTAL, Role.DISCARD_TOTAL, Role.WHOLE_TOTAL)
ADVICE = {
    Role.TUNING: " This VPA is untuned.",
    Role.OLDEST_F: " The setting oldest_f serves for that.",
    Role.TERMINAL_F: " The settings terminal_f and terminal_selectivity serve for that.",
}
OTHER_UNITS = re.compile(r"\b(millions?|10\^?6|1e\+?0?6|individuals|g|gr|grams?|grammes?|lbs?|pounds)\b", re.IGNORECASE)
USUAL_DISCREPANCY = 0.05  # of the sum of products from the total
ANOTHER_UNIT = 2  # times: a pound is the nearest to a kg


@dataclass(frozen=True)
class CatchPart:
    numbers: Role
    weights: Role
    total: Role


WHOLE = CatchPart(Role.WHOLE_NUMBERS, Role.WHOLE_WEIGHTS, Role.WHOLE_TOTAL)
MAIN = CatchPart(Role.NUMBERS, Role.WEIGHTS, Role.TOTAL)
DISCARDS = CatchPart(Role.DISCARD_NUMBERS, Role.DISCARD_WEIGHTS, Role.DISCARD_TOTAL)


@dataclass
class _Stock:
    """Reads a file only when it is wanted, so that a fault in any other does not stop the fit."""

    found: FileSet
    grids: dict[Role, Grid | None] = field(default_factory=dict)
    warnings: list[Finding] = field(default_factory=list)
    years: range = range(0)
    ages: range = range(0)
    has_usual_units: bool = True

    def name(self, role: Role) -> str:
        return self.found.files[role].name

    def grid(self, role: Role) -> Grid | None:
        """None also for a file with nothing but missing values, as FLR writes for an empty slot."""
        if role in self.found.files and role not in self.grids:
            grid = read_grid(self.found.files[role])
            self.warnings += grid.warnings
            self.grids[role] = None if np.isnan(grid.values).all() else grid
        return self.grids.get(role)

    def _compare_spans(self, role: Role, grid: Grid) -> None:
        is_same_every_year = grid.format in (Format.ROW, Format.SCALAR)
        is_same_at_every_age = grid.format in (Format.COLUMN, Format.SCALAR)
        for line, noun, own, wanted, is_constant in (
            (3, "years", grid.years, self.years, is_same_every_year),
            (4, "ages", grid.ages, self.ages, is_same_at_every_age),
        ):
            if own == wanted or (role in TOTALS and noun == "ages"):
                continue
            problem = f"its {noun} are {list_years(own)}, and those of the catch {list_years(wanted)}."
            if is_constant:
                problem += " Its values serve for all of those."
            elif beyond := set(own) - set(wanted):
                problem += f" Its values of {list_years(beyond)} are not used."
            self.warnings.append(Finding(problem, place(self.name(role), line)))

    def aligned(self, role: Role) -> tuple[Floats, list[str]]:
        """At the catch's years and ages, with the place of each value or else of the header that leaves it out."""
        grid, shape = self.grid(role), (len(self.years), len(self.ages))
        if grid is None:
            return np.full(shape, np.nan), []
        self._compare_spans(role, grid)
        rows = np.array(self.years)[:, None] - grid.years[0] if grid.format in (Format.MATRIX, Format.COLUMN) else 0
        columns = np.array(self.ages) - grid.ages[0] if grid.format in (Format.MATRIX, Format.ROW) else 0
        has_year, has_age = np.isin(rows, range(len(grid.years))), np.isin(columns, range(len(grid.ages)))
        at = (rows * has_year, columns * has_age)
        values = np.broadcast_to(np.where(has_year & has_age, grid.values[at], np.nan), shape)
        lines = np.broadcast_to(np.select([~has_year, ~has_age], [3, 4], grid.lines[at]), shape)
        if role in SHARES and (values > 1).any():
            problem = f"{role.words} is {values[values > 1][0]:g}, and must be a proportion from 0 to 1."
            raise InputError(Finding(problem, place(self.name(role), lines[values > 1][0])))
        return values, [place(self.name(role), line) for line in lines.ravel()]

    def _total(self, role: Role) -> Floats:
        """By year. It serves only as a check, so a fault in its file is a warning."""
        try:
            grid = self.grid(role)
        except InputError as error:
            self.warnings += error.findings
            grid = None
        if grid and grid.format is Format.MATRIX and len(grid.ages) > 1:
            self.grids[role] = grid = None
        return self.aligned(role)[0][:, 0] if grid else np.full(len(self.years), np.nan)

    def check_sum_of_products(self, part: CatchPart, products: Floats) -> None:
        total = self._total(part.total)
        known = (total > 0) & (products > 0)
        if not known.any():
            problem = "there is no total weight to check the sum of products against."
            self.warnings.append(Finding(problem, self.name(part.numbers)))
            return
        ratios, years = products[known] / total[known], np.array(self.years)[known]
        usual = float(np.median(ratios))
        if not 1 / ANOTHER_UNIT < usual < ANOTHER_UNIT:
            self.has_usual_units = False
            likely = {1: "single fish or weights in grams", -1: "millions of fish or totals in kg"}.get(
                round(np.log10(usual) / 3), "another unit, or files of different catches"
            )
            problem = f"numbers times weights are about {usual:,.4g} times these totals, which suggests {likely}."
        elif (is_off := np.abs(ratios - 1) > USUAL_DISCREPANCY).any():
            problem = (
                f"numbers times weights are more than {USUAL_DISCREPANCY:.0%} from these totals in "
                f"{list_years(years[is_off])}, and range from {ratios.min():.0%} to {ratios.max():.0%} of them. "
                "The numbers are not corrected."
            )
        else:
            return
        self.warnings.append(Finding(problem, self.name(part.total)))

    def check_titles(self, roles: Sequence[Role]) -> None:
        for role in filter(self.grids.get, roles):
            if match := OTHER_UNITS.search(self.found.files[role].title):
                self.has_usual_units = False
                problem = f"its title gives the unit as {match[0]}, where the format has thousands of fish and kg."
                self.warnings.append(Finding(problem, place(self.name(role), 1)))

    def _parts(self) -> list[CatchPart]:
        """The whole catch where a file has it, or else landings plus any discards."""
        files = self.found.files
        if self.grid(WHOLE.numbers) and MAIN.numbers in files:
            return [WHOLE]
        if self.grid(MAIN.numbers) and self.grid(DISCARDS.numbers):
            problem = f"these discards are added to {self.name(MAIN.numbers)}, which is taken to hold landings alone."
            self.warnings.append(Finding(problem, self.name(DISCARDS.numbers)))
            return [MAIN, DISCARDS]
        own, other = (WHOLE, MAIN) if self.grid(WHOLE.numbers) else (MAIN, WHOLE)
        weights = own.weights if own.weights in files else other.weights
        total = own.total if own.total in files else other.total
        return [CatchPart(own.numbers, weights, total)] if self.grid(own.numbers) else []

    def catch(self, given: str) -> dict[str, object]:
        if not (parts := self._parts()):
            raise InputError(Finding("none of the files holds catch numbers (code 2 in its second line).", given))
        first = self.grid(parts[0].numbers)
        assert first is not None
        self.years, self.ages = first.years, first.ages
        numbers, products = [], []
        places: list[str] = []
        for part in parts:
            (fish, at), weights = self.aligned(part.numbers), self.aligned(part.weights)[0]
            numbers.append(fish)
            products.append(np.where(fish == 0, 0, fish * np.where(weights > 0, weights, np.nan)))
            places = np.where(np.isnan(fish).ravel(), at, places or at).tolist()
            self.check_sum_of_products(part, products[-1].sum(axis=1))
            self.check_titles([part.numbers, part.weights])
        caught = np.sum(numbers, axis=0)
        if len(parts) > 1:
            weights = np.sum(products, axis=0) / np.where(caught > 0, caught, np.nan)
        return {"catch": caught.ravel(), "catch_place": places, "weight_kg": weights.ravel()}


def read_lowestoft(paths: Sequence[Path]) -> tuple[AgeTable, dict[str, str], list[str], list[Path]]:
    """With what each file was taken for, warnings, and the files that were used."""
    found = find_files(paths)
    stock = _Stock(found, warnings=list(found.warnings))
    columns = stock.catch(str(paths[0]))
    for role, column in BIOLOGY.items():
        if stock.grid(role):
            values, places = stock.aligned(role)
            columns |= {column: values.ravel(), f"{column}_place": places}
    stock.check_titles([Role.STOCK_WEIGHTS])
    used = [role for role in Role if stock.grids.get(role)]
    for role in (role for role in found.files if role not in used):
        cause = "it has no values to use for" if role in stock.grids else "it holds"
        stock.warnings.append(
            Finding(f"the file is not used: {cause} {role.words}.{ADVICE.get(role, '')}", stock.name(role))
        )
    warnings = list(map(str, stock.warnings))
    if not stock.has_usual_units:
        warnings.append("Numbers and biomass are left in the files' own units. F does not depend on them.")
    roles = ({found.index: "the index of the files"} if found.index else {}) | {stock.name(r): r.words for r in used}
    files = list(map(Path, roles))
    folder = os.path.commonpath([file.absolute().parent for file in files])
    roles = {Path(name).absolute().relative_to(folder).as_posix(): words for name, words in roles.items()}
    keys = pd.MultiIndex.from_product([stock.years, stock.ages], names=["year", "age"])
    return AgeTable(pd.DataFrame(columns, keys).reset_index(), stock.has_usual_units), roles, warnings, files
