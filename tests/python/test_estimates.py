"""qseam.estimate, and the footprints and plots of what it gives."""

import math

import numpy as np
import pytest

from qseam import Code, Decoder, Estimates, Sweep, estimate, explain


def test_keywords_are_the_programs_flags_and_the_file_holds_the_same(qseam):
    flags = "--scaffold surface:2 -L 1,3 --p 0.001,0.01 --precision 1 --seed 4"
    expected = qseam.json("estimate", *flags.split())["points"]
    path = qseam.folder / "rates.csv"
    found = estimate("surface:2", L=[1, 3], p=[0.001, 0.01], precision=1, seed=4, output=path)
    assert Estimates.load(path, path).points == found.points
    for own, other in zip(found.points, expected, strict=True):
        assert own["rate"] == pytest.approx(other["rate"], rel=1e-5)
        assert own["lightest_faults"] == other["lightest"]["faults"]
        assert all(own[name] == other[name] for name in ("L", "p", "decodes", "converged"))
    assert [point["L"] for point in found.select(p=0.01).points] == [1, 3]
    assert repr(found).count("\n") == 4
    [axes] = found.plot(qseam.folder / "rates.png").axes
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["L = 1", "L = 3"]


def test_the_lightest_failures_can_be_listed_and_explained(tmp_path):
    code, shots = Code("surface:3", L=1), tmp_path / "shots.h5"
    estimate(code, L=1, p=0.001, decoder="global", precision=1, failures=shots)
    report = Decoder(code, decoder="global").decode_file(
        shots, tmp_path / "out.h5", list_failures=True
    )
    assert report["failed_shots"] == list(range(report["shots"]))
    explanation = explain(code, shots, shot=1, decoder="global")
    assert (explanation.facts["shot"], explanation.facts["blame"]) == (1, "code")
    assert explanation.verdict.encode() in explanation.picture.data


def test_a_damaged_file_is_refused(tmp_path):
    path = tmp_path / "rates.csv"
    estimate(Code("surface:2", L=1), L=1, p=0.1, precision=1, output=path)
    path.write_text(path.read_text()[:-30])
    with pytest.raises(ValueError, match="line 2 is damaged"):
        Estimates.load(path)
    path.write_text("shots,errors\n")
    with pytest.raises(ValueError, match="header"):
        Estimates.load(path)


def family(sizes, p=0.001, fall=10.0, **more):
    """Toric codes whose rate for each logical qubit and cycle is fall^-L."""
    points = []
    for L in sizes:
        code = Code("toric:3", L=L)
        rate = 2 * 3 * L * fall**-L
        points.append(
            {"scaffold": "toric:3", "L": L, "p": p, "k": 2, "cycles": 3 * L, "n": code.qubits}
            | {"checks": code.qubits, "rate": rate, "low": rate / 1.2, "high": rate * 1.2, **more}
        )
    return points


@pytest.mark.parametrize(
    ("sizes", "target", "L", "basis"),
    [
        ([3, 5, 7], 2e-5, 5, "measured"),
        ([3, 5, 7], 0.1, 3, "measured"),
        ([3, 9], 5e-6, 7, "interpolated"),
        ([3, 5, 7], 1e-12, 13, "extrapolated"),
        ([3, 5], 2e-9, 9, "extrapolated"),
    ],
)
def test_a_footprint_is_the_smallest_code_that_reaches_the_target(sizes, target, L, basis):
    [found] = Estimates(family(sizes)).footprints(target)
    assert (found.L, found.basis, found.converged) == (L, basis, True)
    assert found.qubits == pytest.approx(Code("toric:3", L=L).qubits)
    assert found.low <= found.qubits <= found.high


def test_a_footprint_marks_what_it_cannot_vouch_for(tmp_path):
    points = family([5, 7]) + family([5, 7], 0.002, 5, converged=False) + family([5, 7], 0.02, 3)
    points[-1] |= {"rate": 0.9, "low": 0.8, "high": 1}
    footprints = Estimates(points).footprints(2e-7)
    assert [(x.L, x.basis, x.converged) for x in footprints] == [
        (7, "measured", True),
        (11, "extrapolated", False),
        (None, "out of reach", True),
    ]
    assert math.isinf(footprints[2].qubits)
    assert "extrapolated, not converged" in repr(footprints)
    assert Estimates(points).footprints(1.5e-7, per="block")[0].L == 9
    [axes] = footprints.plot(tmp_path / "footprint.png").axes
    hollow = [line for line in axes.lines if line.get_markerfacecolor() == "white"]
    np.testing.assert_array_equal(hollow[0].get_xdata(), [0.002])
    with pytest.raises(ValueError, match="target is 0"):
        Estimates(points).footprints(0)


def test_a_sampled_point_without_failures_counts_at_its_upper_bound():
    counts = {"decoder": "global", "p": 0.01, "k": 1, "shots": 10**6, "discards": 0}
    sweep = Sweep(
        counts | {"L": L, "n": L * L, "errors": errors}
        for L, errors in ((3, 10**4), (5, 100), (7, 0))
    )
    assert [(x.L, x.basis) for x in sweep.footprints(1e-5)] == [(7, "measured")]
    assert [(x.L, x.basis) for x in sweep.footprints(1e-9)] == [(11, "extrapolated")]
