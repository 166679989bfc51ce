"""A figure as the list of calls that would make it.

Sections draw on stand-ins for the figure and its axes, which only note each call with a copy of its arguments. The
figure is made from those notes alone, so equal notes mean an equal figure, which need not be made again.

A stand-in can be told things but not asked. Code that must ask, as for an axis's limits, or that passes a lambda or an
artist, goes in a `when_drawn` function.
"""

import hashlib
import io
import pickle
from collections.abc import Callable
from functools import reduce, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from matplotlib.figure import Figure

Arguments = ParamSpec("Arguments")
Target = TypeVar("Target")
Address = tuple[int | str, ...]  # the position among the figure and its axes, then the names of attributes


class StandIn:
    """For the figure, one of its axes, or an attribute of either."""

    def __init__(self, sketch: "Sketch", address: Address) -> None:
        self.sketch, self.address = sketch, address

    def __getattr__(self, name: str) -> "StandIn":
        if name.startswith(("get_", "_")):
            raise AttributeError(f"{name} is unknown until the figure is drawn. Use it in a `when_drawn` function.")
        return StandIn(self.sketch, (*self.address, name))

    def __call__(self, *args: object, **kwargs: object) -> None:
        self.sketch.note(self, args, kwargs)


class _Writer(pickle.Pickler):
    def persistent_id(self, obj: object) -> Address | None:
        return obj.address if isinstance(obj, StandIn) else None


class _Reader(pickle.Unpickler):
    def __init__(self, note: bytes, parts: list[Any]) -> None:
        super().__init__(io.BytesIO(note))
        self.parts = parts

    def persistent_load(self, pid: Any) -> object:
        position, *names = pid
        return reduce(getattr, names, self.parts[position])


class Sketch:
    def __init__(self, make: Callable[..., Figure], *args: object) -> None:
        """`make(*args)` gives the empty figure with its axes."""
        self._notes: list[bytes] = []
        self.note(make, args, {})

    def note(self, function: object, args: tuple[object, ...], kwargs: dict[str, object]) -> None:
        note = io.BytesIO()
        _Writer(note).dump((function, args, kwargs))
        self._notes.append(note.getvalue())

    def canvas(self) -> Any:
        return StandIn(self, (0,))

    def axes(self, count: int) -> list[Any]:
        return [StandIn(self, (1 + at,)) for at in range(count)]

    def digest(self) -> bytes:
        return hashlib.sha256(b"".join(self._notes)).digest()

    def figure(self) -> Figure:
        def call(note: bytes, parts: list[Any]) -> Any:
            function, args, kwargs = _Reader(note, parts).load()
            return function(*args, **kwargs)

        figure: Figure = call(self._notes[0], [])
        parts = [figure, *figure.axes]
        for note in self._notes[1:]:
            call(note, parts)
        return figure


def when_drawn(
    function: Callable[Concatenate[Target, Arguments], None],
) -> Callable[Concatenate[Target, Arguments], None]:
    """Puts off a function of a figure or axes until they are real. It must depend on nothing but its arguments."""

    @wraps(function)
    def now_or_later(target: Target, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        if isinstance(target, StandIn):
            target.sketch.note(now_or_later, (target, *args), kwargs)
        else:
            function(target, *args, **kwargs)

    return now_or_later
