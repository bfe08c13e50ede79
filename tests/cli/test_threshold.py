"""bench/threshold.py on counts whose answer is known."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ndtr

SCRIPT = Path(__file__).resolve().parents[2] / "bench" / "threshold.py"


def fit(qseam, law, sizes, rates, *flags):
    """Redraws the counts of a real sweep from the law, and returns the output's `a ± b` pairs."""
    lists = ["-L", ",".join(map(str, sizes)), "--p", ",".join(map(str, rates))]
    qseam("simulate", "--scaffold", "toric:2", *lists, "--max-shots", 1, "-o", "stats.csv")
    with open(qseam.folder / "stats.csv", newline="") as file:
        header, *rows = csv.reader(file)
    random = np.random.default_rng(1)
    with open(qseam.folder / "stats.csv", "w", newline="") as file:
        csv.writer(file).writerow(header)
        for row in 2 * rows:
            point = json.loads(row[6])
            errors = random.binomial(5000, law(point["L"], point["p"]))
            csv.writer(file).writerow([5000, errors, *row[2:]])
    command = [sys.executable, "-B", SCRIPT, "stats.csv", "--folder", ".", "--plots", ".", *flags]
    env = qseam.environment(OPENBLAS_NUM_THREADS="1")
    output = subprocess.check_output(command, cwd=qseam.folder, env=env, text=True)
    assert (qseam.folder / "stats.png").read_bytes().startswith(b"\x89PNG")
    return [(float(a), float(b)) for a, b in re.findall(r"([\d.]+) ± ([\d.]+)", output)]


def test_the_fit_finds_the_threshold_of_a_curve_of_another_shape(qseam):
    def law(L, p):
        return 0.75 * ndtr(0.5 + 8 * (p - 0.1) * L ** (1 / 1.4))

    (threshold, spread), (exponent, _) = fit(qseam, law, [11, 21, 41], np.arange(88, 109, 4) / 1000)
    assert 0 < spread < 0.05 and threshold == pytest.approx(10, abs=3 * spread)
    assert exponent == pytest.approx(1.4, abs=0.15)


def test_the_fit_finds_a_decay_length(qseam):
    ((length, spread),) = fit(qseam, lambda L, p: 10 ** (-L / 8), [3, 7, 11], [0.05], "--against-L")
    assert 0 < spread < 0.4 and length == pytest.approx(8, abs=3 * spread)
