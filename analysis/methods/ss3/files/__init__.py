"""Reads the input files of a Stock Synthesis 3.30 model into checked values."""

from .reading import read_inputs
from .starts import map_parameters, read_parameter_file, with_starts
from .tokens import InputError, UnsupportedOptionError
from .values import Inputs

__all__ = [
    "InputError",
    "Inputs",
    "UnsupportedOptionError",
    "map_parameters",
    "read_inputs",
    "read_parameter_file",
    "with_starts",
]
