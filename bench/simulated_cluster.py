"""Runs the real decoders on a simulated cluster, smpi/cluster.xml, under SimGrid SMPI.

A trial is the arguments of smpi/driver.c. Its last says how computing is charged: as so many
nanoseconds for each basic block of machine code, or "timed".
"""

import functools
import json
import os
import subprocess
from collections.abc import Sequence

from common import ROOT, Report

SOURCE, BUILD = ROOT / "bench" / "smpi", ROOT / "build-smpi"


def call(command: Sequence[object]) -> str:
    words = list(map(str, command))
    try:
        done = subprocess.run(words, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise SystemExit(f"{words[0]} is missing; `./run bench simgrid` installs it") from None
    if done.returncode:
        raise SystemExit(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def build() -> None:
    call(["smpicc", "--version"])
    call(["cmake", "-S", SOURCE, "-B", BUILD, "-DCMAKE_C_COMPILER=smpicc"])
    call(["cmake", "--build", BUILD, "--parallel", os.cpu_count() or 1])


@functools.cache
def simulate(ranks: int, trial: tuple[object, ...]) -> Report:
    # The decoder has no global state, so the ranks can share one copy of the program.
    options = ["--cfg=smpi/privatization:no", "--log=root.thres:warning"]
    launcher = ["smpirun", "-np", ranks, "-platform", SOURCE / "cluster.xml", *options]
    driver = BUILD / ("driver_timed" if trial[-1] == "timed" else "driver_counted")
    report: Report = json.loads(call([*launcher, driver, *trial]))
    return report


def compare(ranks: int, trial: tuple[object, ...]) -> tuple[Report, Report]:
    """The reports of one rank and of all, run in turn so that neither disturbs the other."""
    runs = [simulate(count, trial) for count in sorted({1, ranks})]
    if runs[0]["digest"] != runs[-1]["digest"]:
        raise SystemExit(f"in {trial}, the predictions of {ranks} ranks differ from those of one")
    return runs[0], runs[-1]


def efficiency(ranks: int, alone: Report, split: Report) -> str:
    return f"{alone['seconds'] / (ranks * split['seconds']):.0%}"
