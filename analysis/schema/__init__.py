"""The results folder as types, which the analyses write and the reports read. These modules load no numpy."""
