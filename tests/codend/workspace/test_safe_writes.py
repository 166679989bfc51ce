"""A refused rename, at any step, leaves the last good set of outputs whole."""

import itertools
import os

import pytest

from codend.warehouse.findings import RunError
from codend.workspace import safe_writes
from codend.workspace.safe_writes import move_all_into_place, recover
from tests.support import write

OLD = {"tables/old.csv": "1", "a.pdf": "1", "a.html": "1"}
NEW = {"tables/new.csv": "2", "a.pdf": "2", "a.html": "2", "first.html": "2"}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


def prepared(folder):
    new, out = write(folder / "new", NEW), write(folder / "out", OLD)
    return {new / name: out / name for name in ("first.html", "a.html", "tables", "a.pdf")}, out


def refusing(monkeypatch, is_refused):
    calls = itertools.count()

    def guarded(rename):
        def call(*paths):
            if is_refused(next(calls)):
                raise PermissionError(13, "The file is in use")
            rename(*paths)

        return call

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))


@pytest.fixture
def without_exchange(monkeypatch):
    """As on Windows and macOS."""
    monkeypatch.setattr(safe_writes, "_exchanged", lambda *_: False)


@pytest.mark.parametrize("can_exchange", [True, False])
def test_files_and_folders_are_replaced_whole(tmp_path, request, can_exchange):
    if not can_exchange:
        request.getfixturevalue("without_exchange")
    targets, out = prepared(tmp_path)
    move_all_into_place(targets)
    assert contents(out) == NEW


@pytest.mark.parametrize("step", range(5))
def test_a_refusal_at_any_step_keeps_the_old_set(tmp_path, monkeypatch, without_exchange, step):
    targets, out = prepared(tmp_path)
    refusing(monkeypatch, lambda call: call == step)
    with pytest.raises(RunError, match="close it there"):
        move_all_into_place(targets)
    assert contents(out) == OLD


def test_a_folder_that_cannot_be_put_back_at_once_is_put_back_later(tmp_path, monkeypatch, without_exchange):
    targets, out = prepared(tmp_path)
    with monkeypatch.context() as patch:
        refusing(patch, lambda call: call > 0)
        with pytest.raises(RunError):
            move_all_into_place({new: old for new, old in targets.items() if old.name == "tables"})
    recover(out)
    assert contents(out) == OLD
