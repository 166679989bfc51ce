"""Reads the input files of a Stock Synthesis 3.30 model into checked values."""

from .reading import folder_reader, read_inputs
from .starts import map_parameters, read_parameter_file, with_starts
from .tokens import InputError, UnsupportedOption
from .values import Inputs

__all__ = [
    "InputError",
    "Inputs",
    "UnsupportedOption",
    "folder_reader",
    "map_parameters",
    "read_inputs",
    "read_parameter_file",
    "with_starts",
]
