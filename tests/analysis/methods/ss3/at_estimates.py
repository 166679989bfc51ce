"""The reference models' files, and a model as it stands at given parameter values, without fitting it."""

import gzip
from types import SimpleNamespace

import numpy as np

from codend.analysis.methods.ss3.model.model import Ss3Model
from codend.analysis.methods.ss3.native.handover import handover
from tests.support import shared

CASES = (
    *("small", "small_ricker_ramp", "small_dome_float_q", "simple", "red_hake_like", "red_hake_like_bh"),
    *("small_f_params_timevary", "small_biology_pope", "simple_wtatage", "simple_discard", "vendace"),
    *("pacific_hake_2018", "bonito", "alaska_skate_2023", "bc_yellowmouth_2021", "goa_flathead_2022"),
    *("petrale_2023", "sablefish_2015"),
)


def case_files(case):
    paths = [path for path in shared(f"reference/ss3/cases/{case}").iterdir() if path.suffix not in (".json", ".par")]
    contents = {path.name: path.read_bytes() for path in paths}
    unzipped = {name[:-3]: gzip.decompress(data) for name, data in contents.items() if name.endswith(".gz")}
    plain = {name: data for name, data in contents.items() if not name.endswith(".gz")}
    return {name: data.decode("latin-1") for name, data in (plain | unzipped).items()}


def fitted_at(inputs, values):
    """`values` holds parameters by label; the others keep their start."""
    model = Ss3Model(inputs)
    parameters = model.objective.parameters
    y = parameters.unbounded(np.array(parameters.starting_from(values)))
    return handover(model, SimpleNamespace(y=y, spread={}, labels=parameters.estimated_labels))
