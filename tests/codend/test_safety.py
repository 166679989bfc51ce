"""Runs that are killed, short of disk, doubled or partly at fault lose nothing."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import pytest

import codend
from codend.workspace.safe_writes import move_into_place
from codend.workspace.stamps import content_digest
from tests.support import cli, pdf_text, write

STOCK = "name: {}\nstatus: {{index: fall, biomass_target: {{value: 10}}, f_threshold: {{value: 5}}}}\n"
# Python loads this in every process that the run starts.
NO_NETWORK = """
import os, sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.sendto"):
        open(os.environ["NETWORK_LOG"], "a").write(f"{event} {arguments}")
        raise OSError("no network")
sys.addaudithook(refuse)
open(os.environ["NETWORK_LOG"] + ".loaded", "a").write("x")
"""


def index(value):
    return {"data/index_series.csv": f"stock,index_name,year,value\na,fall,2000,{value}\nb,fall,2000,{value}\n"}


def start(folder, *arguments, **options):
    command = [sys.executable, "-P", "-m", "codend", "-C", folder, *arguments]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)


def outputs(folder):
    return content_digest([folder / "build" / name for name in ("warehouse.duckdb", "results", "reports")])


@pytest.fixture(scope="module")
def small(built_once):
    def build(folder):
        write(
            folder,
            index(7) | {"hook/sitecustomize.py": NO_NETWORK} | {f"stocks/{s}.yml": STOCK.format(s) for s in "ab"},
        )
        hooked = os.environ | {"PYTHONPATH": str(folder / "hook"), "NETWORK_LOG": str(folder / "network")}
        hooked["CODEND_CACHE"] = str(folder / "cache")  # so that dbt is among the processes
        runs = [start(folder, "run", env=hooked) for _ in range(2)]
        (folder / "said").write_text("".join(run.communicate()[1] for run in runs))
        assert [run.returncode for run in runs] == [0, 0]

    return built_once("small", build)


@pytest.fixture
def folder(small, tmp_path):
    return shutil.copytree(small, tmp_path / "w")


def test_two_runs_at_once_take_turns(small):
    said = (small / "said").read_text()
    assert [said.count(word) for word in ("waiting", "built", "wrote", "current")] == [1, 1, 2, 2]


def test_no_process_of_a_run_touches_the_network(small):
    assert len((small / "network.loaded").read_text()) >= 5
    assert not (small / "network").exists()


def test_a_killed_run_leaves_whole_outputs_and_the_next_completes(folder):
    before = outputs(write(folder, index(3)))
    # It is killed within dbt, while updating the warehouse, just before assessing, and while rendering.
    draft = folder / "build/.codend/warehouse/warehouse.duckdb"
    for word, seconds in (("loaded", 2), ("", 0), ("built", 0), ("assessed b", 1.5)):
        shutil.rmtree(draft.parent, ignore_errors=True)
        with start(folder, "warehouse" if word == "loaded" else "run") as run:
            while word and word not in (line := run.stderr.readline()):
                assert line
            while not word and not draft.exists():
                assert run.poll() is None
                time.sleep(0.002)
            time.sleep(seconds)
            run.send_signal(signal.SIGKILL)
        assert word not in ("", "loaded") or outputs(folder) == before
        assert codend.query(folder, "from marts.stock_indices")["value"].tolist() in ([7, 7], [3, 3])
        assert all(len(list((folder / f"build/results/{stock}").iterdir())) > 5 for stock in "ab")
        assert "State of the stock" in pdf_text(folder / "build/reports/summaries/a.pdf")
    assert codend.run(folder)["a"]["status"]["overfished"]
    assert "The stock is overfished" in pdf_text(folder / "build/reports/b.pdf")


@pytest.mark.parametrize(("command", "most_bytes"), [("warehouse", 200_000), ("assess", 1_000), ("report", 30_000)])
def test_a_run_that_cannot_write_leaves_the_last_good_outputs(folder, command, most_bytes):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    write(folder, {"stocks/a.yml": STOCK.format("Renamed"), "stocks/b.yml": STOCK.format("Renamed too")})
    before, run = outputs(folder), start(folder, command, preexec_fn=limit)
    said = run.communicate()[1]
    assert (run.returncode, "Traceback" in said) == (1, False), said
    assert outputs(folder) == before


@pytest.mark.parametrize(
    ("fault", "message"), [("nmae: x", "Did you mean name"), (STOCK.format("a").replace("fall", "x"), "no index x")]
)
def test_one_faulty_stock_does_not_stop_the_others(folder, fault, message):
    before = content_digest([folder / "build/results/a"])
    write(folder, {"stocks/a.yml": fault, "stocks/b.yml": STOCK.format("Renamed")})
    assert message in cli("-C", folder, "assess", expect=2).stderr
    assert "Renamed" in (folder / "build/results/b/summary.json").read_text()
    assert content_digest([folder / "build/results/a"]) == before


def test_a_folder_is_replaced_whole(tmp_path):
    write(tmp_path, {"new/a": "1", "old/b": "2"})
    move_into_place(tmp_path / "new", tmp_path / "old")
    assert [path.name for path in (tmp_path / "old").iterdir()] == ["a"]
