"""The production model against JAGS: two chains of JAGS side by side, each a whole process."""

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Measure, UnavailableError, measured_process, shared
from codend.analysis.fitting.mixing import mixing
from tests import production_cases

EFFECTIVE_SIZE = 2_000
BURN_IN, ITERATIONS, THIN = 3_000, 300_000, 10
SEEDS = (1, 2, 3)
DYNAMICS = """
    P[1] ~ dlnorm(0, process)
    for (y in 2:N) { P[y] ~ dlnorm(log(max(P[y-1] + r * P[y-1] * (1 - P[y-1]) - C[y-1] / K, 0.001)), process) }
    for (y in 1:N) { I[y] ~ dlnorm(log(q * K * P[y]), observation) }
"""
JAGS_PRIORS = {
    "silver_hake": """r ~ dnorm(0.84, 1 / 0.13^2) T(0,); K ~ dlnorm(4.845, 1 / 0.545^2); q ~ dunif(0.05, 1.1)
        s ~ dunif(0.01, 7); t ~ dunif(0.01, 7); process <- 1 / s^2; observation <- 1 / t^2""",
    "albacore": """r ~ dlnorm(-1.38, 3.845) T(0.01, 1.2); K ~ dlnorm(5.042905, 3.7603664) T(10, 1000)
        iq ~ dgamma(0.001, 0.001) T(0.5, 100); q <- 1 / iq
        process ~ dgamma(3.785518, 0.010223); observation ~ dgamma(1.708603, 0.008613854)""",
}
MONITORED = ("r", "K", "q", "process", "observation")


def _jags_seconds(folder: Path, case: str, table: pd.DataFrame) -> float:
    """The time of one long run, scaled to the length that gives the effective size."""
    (folder / "model").write_text(f"model {{ {JAGS_PRIORS[case]} {DYNAMICS} }}")
    vectors = "".join(
        f"{name} <- c({', '.join(map(str, table[key]))})\n" for name, key in (("C", "catch"), ("I", "index"))
    )
    (folder / "data").write_text(f"N <- {len(table)}\n{vectors}")
    monitors = "".join(f"monitor {name}, thin({THIN})\n" for name in MONITORED)
    for chain in (1, 2):
        (folder / f"seed{chain}").write_text(f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n')
        start = (
            f'model in "model"\ndata in "data"\ncompile\nparameters in "seed{chain}"\ninitialize\nupdate {BURN_IN}\n'
        )
        (folder / f"run{chain}").write_text(f'{start}{monitors}update {ITERATIONS}\ncoda *, stem("c{chain}")\nexit\n')
    started = time.perf_counter()
    for process in [
        subprocess.Popen(["jags", f"run{chain}"], cwd=folder, stdout=subprocess.DEVNULL) for chain in (1, 2)
    ]:
        process.wait()
    seconds = time.perf_counter() - started
    draws = np.array([np.loadtxt(folder / f"c{chain}chain1.txt")[:, 1].reshape(len(MONITORED), -1) for chain in (1, 2)])
    size = min(mixing(draws[:, at]).effective_size for at in range(len(MONITORED)))
    return seconds * (BURN_IN + ITERATIONS * EFFECTIVE_SIZE / size) / (BURN_IN + ITERATIONS)


def measure(scratch: Path) -> Iterator[Measure]:
    shared("reference/production")
    if not shutil.which("jags"):
        raise UnavailableError("JAGS is not installed (Debian's package is jags)")
    for case in JAGS_PRIORS:
        table, runs = getattr(production_cases, case)(), []
        table.to_csv(scratch / "series.csv", index=False)
        for seed in SEEDS:
            (scratch / "s.yml").write_text(
                json.dumps({"priors": getattr(production_cases, case.upper()), "seed": seed})
            )
            arguments = ["fit", "production", str(scratch / "series.csv"), "--settings", str(scratch / "s.yml")]
            runs.append(measured_process([sys.executable, "-m", "codend", *arguments]))
            assert json.loads(runs[-1][2])["effective_size"] >= EFFECTIVE_SIZE
        ours, theirs = float(np.mean([run[0] for run in runs])), _jags_seconds(scratch, case, table)
        yield Measure(
            f"Production, {case}",
            ours / theirs,
            "of JAGS's time",
            at_most=0.5,
            detail=f"({ours:.1f} s, {theirs:.1f} s)",
        )
        yield Measure(f"Production, {case}, largest process", max(run[1] for run in runs), "GB", at_most=1)
