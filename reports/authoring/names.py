"""Finds what an author's name stands for."""

from collections.abc import Collection
from difflib import get_close_matches


class AuthorError(Exception):
    """A fault in the author's text or files. Whoever catches it adds the file and line."""


def choose(name: str, choices: Collection[str], what: str) -> str:
    if name in choices:
        return name
    if match := next((choice for choice in choices if choice.lower() == name.lower()), None):
        return match
    near = get_close_matches(name, choices, 3, 0.5)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"There are: {', '.join(list(choices)[:40]) or 'none'}."
    raise AuthorError(f"there is no {what} {name}. {hint}")
