"""A figure that the author brings as a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str = ""
    alt: str = ""
    url: str = ""  # a data URL
    width: int = 100  # percent of the text's
    source: str = ""
