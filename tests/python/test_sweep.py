"""qseam.simulate, and the fits and plots of what it gives."""

import csv
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import sinter
from matplotlib.figure import Figure
from scipy.special import ndtr

from qseam import Code, Sweep, simulate

HAMMING = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
SMALL = {"L": 3, "p": 0.1, "max_shots": 50}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def counts(points):
    return [(x["scaffold"], x["decoder"], x["L"], x["p"], x["shots"], x["errors"]) for x in points]


def test_keywords_are_the_program_s_flags(qseam):
    flags = "--scaffold toric:2,surface:2 -L 3,5 --p 0.05,0.06,0.07 --decoder staged,belief"
    flags += " --max-shots 200 --max-errors 20 --noise xz --seed 3"
    expected = qseam.json("simulate", *flags.split())["points"]
    sweep = simulate(
        ["toric:2", "surface:2"],
        L=range(3, 6, 2),
        p=0.05 + 0.01 * np.arange(3),
        decoder=("staged", "belief"),
        max_shots=2e2,
        max_errors=np.int64(20),
        noise="xz",
        seed=3,
        quiet=True,
        batch=None,
    )
    assert counts(sweep.points) == counts(expected)
    for ours, theirs in zip(sweep.points, expected, strict=True):
        assert [ours["rate"], ours["low"], ours["high"]] == pytest.approx(
            [*theirs["block_rate"].values()]
        )
    assert len(sweep.select(decoder="belief", p=[0.05, 0.05 + 0.01]).points) == 8
    assert not os.listdir()


def test_a_code_s_scaffold_is_continued_in_a_file(qseam, monkeypatch):
    np.savetxt("h.txt", HAMMING)
    (expected,) = simulate(hx="h.txt", hz="h.txt", **SMALL | {"max_shots": 80}).points
    simulate(Code.from_matrices(HAMMING, HAMMING, 1), output="stats.csv", **SMALL)
    for name, value in qseam.environment(2).items():
        monkeypatch.setenv(name, value)
    codes = [Code.from_matrices(HAMMING, HAMMING, 7), "toric:2"]
    more = {"max_shots": 80, "launcher": "mpirun --oversubscribe -n 2", "ranks_per_shot": 2}
    ours, toric = simulate(codes, output="stats.csv", **SMALL | more).points
    assert (ours["shots"], ours["errors"]) == (80, expected["errors"])
    assert ours["scaffold"].startswith("[[7,1]] ")
    assert toric["scaffold"] == "toric:2"
    theirs = sinter.read_stats_from_csv_files("stats.csv")
    assert [stats.errors for stats in theirs] == [ours["errors"], toric["errors"]]
    assert sorted(os.listdir()) == ["h.txt", "stats.csv"]


def test_errors_are_raised_and_warnings_given():
    with pytest.raises(ValueError, match="did you mean --max-errors"):
        simulate("toric:2", max_erors=1, **SMALL)
    with pytest.raises(ValueError, match="must be odd"):
        simulate("toric:2", **SMALL | {"L": [3, 4]})
    with pytest.raises(TypeError, match="from_matrices"):
        simulate((HAMMING, HAMMING), **SMALL)
    with pytest.raises(TypeError, match="hx is a matrix"):
        simulate(hx=HAMMING, hz=HAMMING, **SMALL)
    with pytest.raises(RuntimeError, match="ended with status 1"):
        simulate("toric:2", launcher=["false"], **SMALL)
    with pytest.warns(RuntimeWarning, match="ignores --rounds; it is for --decoder belief or"):
        simulate("toric:2", rounds=3, **SMALL)


def test_no_program_is_started_without_a_launcher(monkeypatch):
    monkeypatch.delattr(subprocess, "Popen")
    assert simulate(Code("toric:2", 1), **SMALL).points[0]["shots"] == 50


def test_an_interrupt_ends_the_sweep_and_keeps_its_counts(tmp_path):
    call = "simulate('gross', L=9, p=0.05, max_shots=1e12, output='stats.csv', checkpoint=0)"
    path = tmp_path / "stats.csv"
    command = [sys.executable, "-c", f"import qseam; qseam.{call}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as python:
        while python.poll() is None and not (path.exists() and path.read_text().count("\n") > 1):
            time.sleep(0.05)
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.communicate(timeout=60)[1]
    (saved,) = Sweep.load(path).points
    # The file's lock is free again, so the program has ended.
    again = simulate("gross", L=9, p=0.05, max_shots=saved["shots"] + 1, output=path)
    assert again.points[0]["shots"] == saved["shots"] + 1


def write_law(path, settings, thresholds, axis="p"):
    """Counts from a curve of another shape than the fit's, in two rows for each point."""
    random = np.random.default_rng(1)
    with open(path, "w", newline="") as file:
        write = csv.writer(file).writerow
        write(sinter.CSV_HEADER.split(","))
        for decoder, threshold in thresholds.items():
            for L in 2 * [11, 21, 41]:
                for rate in threshold * np.linspace(0.88, 1.08, 6):
                    law = 0.75 * ndtr(0.5 + 0.8 * (rate / threshold - 1) * L ** (1 / 1.4))
                    usual = {"scaffold": "mine", "n": 9 * L * L, "k": 2, "noise": "x", "p": 0}
                    metadata = json.dumps(usual | {"L": L, axis: rate} | settings(L, rate))
                    errors = random.binomial(5000, law)
                    write([6000, errors, 1000, 1, decoder, f"{decoder}{L}{rate}", metadata, ""])


def test_settings_that_follow_L_or_p_stay_in_one_fit():
    truth = {"first": 0.03, "second": 0.02}
    write_law("stats.csv", lambda L, p: {"cycles": 2 * L, "q": p, "tries": 4}, truth)
    sweep = Sweep.load("stats.csv")
    fits = sweep.thresholds()
    assert [fit.name for fit in fits] == ["mine, first, cycles 2L", "mine, second, cycles 2L"]
    for fit, threshold in zip(fits, truth.values(), strict=True):
        assert 0 < fit.value_error < 0.005 * threshold
        assert fit.value == pytest.approx(threshold, abs=3 * fit.value_error)
        assert fit.exponent == pytest.approx(1.4, abs=0.15)
        assert not fit.extrapolated
        assert fit.percent in str(fit) and fit.percent in fit._repr_html_()
    figure = sweep.plot("rates.pdf")
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert os.path.getsize("rates.pdf") > 0
    for panel, fit in zip(figure.axes, fits, strict=True):
        assert panel.get_title() == f"{fit.name}\nthreshold {fit.percent}"
        assert (panel.get_xlabel(), panel.get_ylabel()) == (
            "error rate p (%)",
            "block failure rate",
        )
        assert panel.get_legend_handles_labels()[1] == ["L = 11", "L = 21", "L = 41"]
    with pytest.raises(ValueError, match="too few points; a fit needs three sizes"):
        sweep.select(L=[11, 21]).thresholds()


def test_the_rate_that_varies_is_the_one_fitted():
    write_law("stats.csv", lambda L, rate: {}, {"first": 0.5}, axis="erasure")
    (fit,) = Sweep.load("stats.csv").thresholds()
    assert (fit.axis, fit.value) == ("erasure", pytest.approx(0.5, abs=0.005))


def test_plots_need_no_fit_and_take_your_axes():
    options = {"L": [3, 5, 7], "p": [0, 0.08], "max_shots": 100, "output": "stats.csv"}
    simulate("toric:2", **options)
    sweep = simulate("toric:2", outer="flip", **options)
    titles = [panel.get_title() for panel in sweep.plot(log=True).axes]
    assert titles == ["toric:2, staged, outer bposd", "toric:2, staged, outer flip"]
    figure = Figure()
    assert sweep.plot(against="L", axes=figure.subplots(2)) is figure
    assert figure.axes[1].get_legend_handles_labels()[1] == ["p = 0", "p = 0.08"]
    with pytest.raises(ValueError, match="2 panels, but axes has 1"):
        sweep.plot(axes=figure.axes[0])
    header, first, *_ = repr(sweep).splitlines()
    assert header.split()[:7] == ["scaffold", "decoder", "L", "p", "outer", "shots", "errors"]
    assert first.split()[:7] == ["toric:2", "staged", "3", "0", "bposd", "100", "0"]
    assert sweep._repr_html_().count("<tr>") == 13


def test_files_are_merged_or_refused_with_their_line(tmp_path):
    path = tmp_path / "stats.csv"
    (point,) = simulate("toric:2", output=path, **SMALL).points
    text = path.read_text()
    (tmp_path / "saved.csv").write_bytes(text.replace("\n", "\r\n\r\n").encode("utf-8-sig"))
    assert Sweep.load(path, "saved.csv").points[0]["errors"] == 2 * point["errors"] > 0
    path.write_text(text + text.splitlines()[1][:70])
    with pytest.warns(UserWarning, match="unfinished last line"):
        assert Sweep.load(path).points == [point]
    path.write_text(text.replace('""L""', '""d""'))
    with pytest.raises(ValueError, match="line 2: json_metadata has no L"):
        Sweep.load(path)
    path.write_text(text.replace(text.splitlines()[1].split(",")[5], ""))
    with pytest.raises(ValueError, match="line 2: strong_id is empty"):
        Sweep.load(path)
    path.write_text(text.replace(",", ";"))
    with pytest.raises(ValueError, match="no column 'shots'"):
        Sweep.load(path)


def test_a_threshold_with_noisy_cycles():
    rates = [0.022, 0.026, 0.03, 0.034]
    (fit,) = simulate("toric:3", L=[3, 5, 7], p=rates, cycles="2L", max_shots=300).thresholds()
    assert (fit.name, fit.axis) == ("toric:3, global, cycles 2L", "p")
    assert 0.025 < fit.value < 0.034


def test_default_windows_and_mixed_cycles_do_not_part_a_curve():
    options = {"L": [1, 3, 5], "p": 0.01, "max_shots": 1, "output": "stats.csv"}
    simulate("bb:90", cycles=[4, "L"], **options)
    sweep = simulate("bb:90", cycles="L", window=2, buffer=2, **options)
    panels = sweep.plot().axes
    assert [panel.get_title().removeprefix("bb:90, global, ") for panel in panels] == [
        "cycles 4",
        "cycles L",
        "buffer 2, cycles L, window 2",
    ]
    assert all(len(panel.containers) == 3 for panel in panels)


def test_discarding_the_least_sure_shots_lowers_the_rate():
    options = {"L": 3, "p": 0.08, "decoder": "global", "max_shots": 1000}
    (whole,), (kept,) = (simulate("gross", discard=x, **options).points for x in (None, 0.2))
    assert whole["discards"] == 0
    assert 100 < kept["discards"] < 300
    assert kept["rate"] == kept["errors"] / (1000 - kept["discards"]) < whole["rate"] / 2


def test_failures_are_plotted_against_the_share_discarded():
    settings = {"decoder": "global", "max_shots": 500, "discard": [0, 0.2, 0.5]}
    sweep = simulate("toric:3", L=3, p=[0.09, 0.1], **settings)
    (panel,) = sweep.plot(against="discards").axes
    assert panel.get_legend_handles_labels()[1] == ["p 0.09", "p 0.1"]
    for curve, p in zip(panel.containers, (0.09, 0.1), strict=True):
        points = sweep.select(p=p).points
        assert list(curve[0].get_xdata()) == [point["discards"] / 5 for point in points]
        assert list(curve[0].get_ydata()) == [point["rate"] for point in points]
    with pytest.raises(ValueError, match="discards no shots"):
        simulate("toric:2", **SMALL).plot(against="discards")
