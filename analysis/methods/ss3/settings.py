"""The settings of Stock Synthesis."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from ...diagnostics.settings import RerunSettings
from ...settings import Name, Names
from .from_marts.settings import BuildSettings


class Ss3Settings(BuildSettings):
    BASE_RUN_ONLY = (*RerunSettings.BASE_RUN_ONLY, "peel_files", "spawning_unit")

    file: Name | None = None
    """A `starter.ss` to fit, or a finished run's `Report.sso`. Without it, the model is built from the marts."""
    peel_files: Names | None = None
    """The `Report.sso` of each retrospective run of a finished run, in any order."""
    spawning_unit: Name | None = None
    """What to call spawning output where the files do not show it to be mt, such as `billion eggs`."""

    @model_validator(mode="after")
    def _peels_once(self) -> Self:
        if self.peel_files and self.peels:
            raise ValueError("peels refits the model and peel_files reads finished runs. Keep one")
        return self

    @property
    def files(self) -> list[str]:
        """Its own file, and those of its peels and sensitivity runs."""
        runs = [self, *map(self.changed, self.sensitivities.values())]
        return list(dict.fromkeys([*(run.file for run in runs if run.file), *(self.peel_files or ())]))
