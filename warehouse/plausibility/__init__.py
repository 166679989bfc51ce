"""Checks of the raw tables for input that is legal but unlikely: records counted twice, slips of unit, and codes."""

from .all_checks import implausible_values
from .check import findings
from .series import INDEX_ADVICE, INDEX_LIMITS, odd_years

__all__ = ["INDEX_ADVICE", "INDEX_LIMITS", "findings", "implausible_values", "odd_years"]
