"""`qseam explain`, and the list of failed shots that leads to it."""

import math
from collections import Counter
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

# Five errors in a row, of which the first flips the observable and the last is the likeliest.
CHAIN = """error(0.01) D0 L0
error(0.01) D0 D1
error(0.01) D1 D2
error(0.01) D2 D3
error(0.2) D3
error(0.1) D4
"""


def odd(items):
    return sorted(item for item, count in Counter(map(repr, items)).items() if count % 2)


def effect(error, name):
    return odd(item for fault in error["faults"] for item in fault[name])


def save_chain_shot(qseam, errors, **changes):
    (qseam.folder / "model.dem").write_text(CHAIN)
    flips = np.isin(np.arange(6), errors)
    data = {"flips": flips, "detectors": [*(flips[:4] ^ flips[1:5]), flips[5]]}
    with h5py.File(qseam.folder / "shots.h5", "w") as file:
        for name, row in (data | {"observables": flips[:1]} | changes).items():
            if row is not None:
                file[name] = np.packbits(np.array([row], bool), axis=1, bitorder="little")


def test_a_heavier_true_error_is_the_codes_fault(qseam):
    save_chain_shot(qseam, [0, 1, 2, 5])
    facts = qseam.json("explain", "model.dem", "shots.h5")
    assert (facts["failed"], facts["true_error_is"], facts["blame"]) == (True, "heavier", "code")
    assert (facts["lit_detectors"], facts["predicted"], facts["observed"]) == ([2, 4], [], [0])
    assert facts["correction"]["weight"] == pytest.approx(math.log(99 * 4 * 9))
    for name, errors in ("true_error", [0, 1, 2]), ("correction", [3, 4]):
        assert [fault["error"] for fault in facts["logical_error"][name]["faults"]] == errors
    assert "The code's fault" in qseam("explain", "model.dem", "shots.h5")


def test_what_the_file_lacks_stays_unknown(qseam):
    for changes, failed, words in [
        ({"flips": None}, True, "is unknown"),
        ({"flips": [1, 0, 0, 0, 0, 0]}, True, "is unknown"),
        ({"flips": None, "observables": None}, None, "cannot be judged"),
        ({"observables": None}, True, "code's fault"),
    ]:
        save_chain_shot(qseam, [0, 1, 2], **changes)
        facts = qseam.json("explain", "model.dem", "shots.h5")
        assert facts["failed"] is failed
        assert words in facts["verdict"]
    assert "has 1 shots" in qseam.refuses("explain", "model.dem", "shots.h5", "--shot", 1)
    assert "only SVG" in qseam.refuses("explain", "model.dem", "shots.h5", "-o", "a.png")


def test_a_lighter_true_error_is_the_decoders_fault(qseam):
    """The staged decoder fails some errors that are less than half of any logical."""
    flags = "--scaffold toric:3 -L 5 --p 0.02 --precision 2 --failures shots.h5"
    qseam("estimate", *flags.split())
    qseam.build("toric:3", 5)
    facts = qseam.json("explain", "code.h5", "shots.h5")
    assert len(facts["true_error"]["faults"]) < 15 / 2
    assert (facts["true_error_is"], facts["blame"]) == ("lighter", "decoder")


@pytest.mark.parametrize(
    ("p", "noise", "method"),
    [
        (0.1, "--noise xz --erasure 0.05", ""),
        (0.15, "--noise depolarizing", "--decoder global"),
        (0.03, "--noise z --cycles 3", ""),
        (0.03, "--noise depolarizing --cycles 12 --erasure 0.01", "--window 2 --buffer 3"),
        (0.02, "--circuit si1000 --cycles 3", ""),
        (0.01, "--circuit uniform --cycles 8 --noise z", "--window 2 --buffer 2"),
    ],
)
def test_it_tells_of_the_shots_that_decode_saw(qseam, p, noise, method):
    qseam.build("surface:2", 3)
    qseam.sample(p, 150 if p > 0.02 else 24, *noise.split(), "--seed", 3)
    report = qseam.decode("--list-failures", *method.split())
    failed = report["failed_shots"]
    assert 0 < len(failed) == report["failures"]
    for shot in failed[0], min(set(range(24)) - set(failed)):
        flags = ("--shot", shot, "-o", "shot.svg", *method.split())
        facts = qseam.json("explain", "code.h5", "shots.h5", *flags)
        assert facts["failed"] == (shot in failed) == (facts["blame"] is not None)
        for name, observables in ("correction", "predicted"), ("true_error", "observed"):
            assert effect(facts[name], "detectors") == odd(facts["lit_detectors"])
            assert effect(facts[name], "observables") == odd(facts[observables])
        drawn = facts["logical_error"] or facts
        faults = drawn["true_error"]["faults"] + drawn["correction"]["faults"]
        assert shot not in failed or not effect({"faults": faults}, "detectors")
        lines = ElementTree.parse(qseam.folder / "shot.svg").findall("{*}g")
        assert len(lines) == sum(bool(fault["detectors"]) for fault in faults)


def test_its_weight_is_that_of_decode_and_saved_faults_are_the_truth(qseam):
    flags = "--scaffold surface:3 -L 1 --p 0.003 --circuit uniform --cycles 1 --precision 2"
    [point] = qseam.json("estimate", *flags.split(), "--failures", "shots.h5")["points"]
    qseam.build("surface:3", 1)
    qseam.decode("--weights")
    facts = qseam.json("explain", "code.h5", "shots.h5")
    assert facts["failed"]
    assert len(facts["true_error"]["faults"]) == point["lightest"]["faults"]
    weight = qseam.datasets("result.h5")["x_errors/weights"][0]
    assert facts["correction"]["weight"] == pytest.approx(weight, rel=1e-5)


def test_the_list_of_failures_is_whole_on_any_ranks_and_after_resuming(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.06, 500, "--noise", "xz")
    failed = qseam.decode("--list-failures", "--batch", 16, ranks=2)["failed_shots"]
    data = qseam.datasets("shots.h5") | qseam.datasets("result.h5")
    wrong = [data[f"{x}_errors/predictions"] != data[f"{x}_errors/observables"] for x in "xz"]
    assert failed == np.flatnonzero(np.any(wrong, axis=(0, 2))).tolist()
    assert qseam.decode("--list-failures", "--resume")["failed_shots"] == failed
