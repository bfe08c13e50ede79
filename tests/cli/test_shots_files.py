"""Shots as h5py users save them, and files of each format version."""

import shutil
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest

DECODE = ("decode", "code.h5", "mine.h5", "-o", "mine_result.h5")
FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def bits(qseam):
    """Unpacked syndromes, whose decoding is in result.h5."""
    checks = qseam.build("toric:3", 5)["z_checks"]
    qseam.sample(0.08, 20)
    qseam.decode("--corrections")
    rows = qseam.datasets("shots.h5")["x_errors/syndromes"]
    return np.unpackbits(rows, axis=1, count=checks, bitorder="little")


def pack(bits):
    return np.packbits(bits, axis=-1, bitorder="little")


def save(qseam, data, path="x_errors/syndromes", **storage):
    with h5py.File(qseam.folder / "mine.h5", "w") as file:
        file.create_dataset(path, data=data, **storage)


def assert_decodes_alike(qseam, *flags, shots=slice(None), ranks=1):
    qseam(*DECODE, "--corrections", "--ranks-per-shot", ranks, *flags, ranks=ranks)
    found, expected = qseam.datasets("mine_result.h5"), qseam.datasets("result.h5")
    for path in ("x_errors/corrections", "x_errors/predictions", "x_errors/status"):
        assert np.array_equal(found[path], expected[path][shots])


def test_any_type_of_number(qseam, bits):
    for dtype in (bool, np.uint8, np.int8, ">i4", np.int64, np.float16, np.float64):
        save(qseam, bits.astype(dtype))
        assert_decodes_alike(qseam)
    for packed in (pack(bits).astype(np.int64), pack(bits).view(np.int8)):
        save(qseam, packed)
        assert_decodes_alike(qseam)


@pytest.mark.parametrize("ranks", [1, 3])
def test_chunked_and_compressed(qseam, bits, ranks):
    save(qseam, pack(bits), chunks=(3, 7), maxshape=(None, None))
    assert_decodes_alike(qseam, ranks=ranks)
    save(qseam, bits.astype(bool), compression="gzip", shuffle=True, fletcher32=True)
    assert_decodes_alike(qseam, ranks=ranks)


@pytest.mark.parametrize("ranks", [1, 2])
def test_lzf(qseam, bits, ranks):
    save(qseam, bits.astype(np.int32), compression="lzf", shuffle=True, fletcher32=True)
    with h5py.File(qseam.folder / "mine.h5", "r") as file:
        assert file["x_errors/syndromes"].id.get_storage_size() < bits.size
    if "needs the filter 'lzf'" in qseam.attempt(*DECODE).stderr:
        pytest.skip("built without liblzf")
    assert_decodes_alike(qseam, ranks=ranks)


def test_a_filter_that_is_missing_is_named(qseam, bits):
    unassigned = 300  # HDF5 keeps 256 to 511 for trials
    save(qseam, bits, compression=unassigned, allow_unknown_filter=True)
    assert "(number 300), which this HDF5 lacks" in qseam.refuses(*DECODE)


def test_one_shot_as_a_vector_and_no_shots(qseam, bits):
    for data in (bits[4], pack(bits[4]), bits[4].astype(bool)):
        save(qseam, data)
        assert_decodes_alike(qseam, shots=slice(4, 5))
    for data in (pack(bits)[:0], bits[:0], []):
        save(qseam, data)
        assert_decodes_alike(qseam, shots=slice(0))
    assert_decodes_alike(qseam, shots=slice(0), ranks=2)


def test_other_dataset_paths(qseam, bits):
    save(qseam, bits, "syndromes")
    assert_decodes_alike(qseam)
    save(qseam, bits, "run 1/détecteurs")
    assert "--x-syndromes" in qseam.refuses(*DECODE)
    assert "is not a dataset" in qseam.refuses(*DECODE, "--x-syndromes", "run 1")
    assert "has no dataset run 2/a" in qseam.refuses(*DECODE, "--x-syndromes", "run 2/a")
    assert_decodes_alike(qseam, "--x-syndromes", "run 1/détecteurs")


def test_each_type_finds_its_own_syndromes_and_truth(qseam, bits):
    save(qseam, bits, "syndromes")
    with h5py.File(qseam.folder / "mine.h5", "r+") as file:
        file["z_errors/syndromes"] = file["beside"] = np.zeros_like(bits)
        file["observables"] = qseam.datasets("shots.h5")["x_errors/observables"]
    report = qseam.json(*DECODE)
    assert report["x_errors"]["failures"] == qseam.decode()["failures"]
    assert report["z_errors"]["failures"] is None
    report = qseam.json(*DECODE, "--x-syndromes", "/syndromes", "--z-syndromes", "beside")
    assert report["x_errors"]["failures"] is report["z_errors"]["failures"] is None
    assert len(qseam("convert", "code.h5", "mine.h5", "--to", "01", "-o", "-").split()) == len(bits)


def test_a_vector_that_could_be_either_layout_is_asked_about(qseam):
    checks = qseam.build("surface:2", 1)["z_checks"]
    save(qseam, np.ones(checks, np.uint8))
    assert "--layout" in qseam.refuses(*DECODE)
    assert qseam.json(*DECODE, "--layout", "unpacked")["shots"] == 1
    assert qseam.json(*DECODE, "--layout", "packed")["shots"] == checks


@pytest.mark.parametrize(("dtype", "value"), [(np.uint8, 2), (np.int64, 257), (float, 0.5)])
def test_a_value_that_is_no_bit_is_refused_with_its_place(qseam, bits, dtype, value):
    data = bits.astype(dtype)
    data[13, 201] = value
    save(qseam, data)
    assert f"holds {value} at shot 13, column 201" in qseam.refuses(*DECODE)


def test_wrong_shapes_and_padding_are_refused(qseam, bits):
    stray = pack(bits)
    stray[6, -1] |= 0x80
    for data, words in (
        (stray, "shot 6 of /x_errors/syndromes has stray padding bits"),
        (pack(bits)[:, 1:], "width 28; this code needs 29 packed bytes or 225"),
        (bits[None], "3 dimensions"),
        ([b"0101"], "does not hold numbers"),
    ):
        save(qseam, data)
        assert words in qseam.refuses(*DECODE)
    save(qseam, bits)
    with h5py.File(qseam.folder / "mine.h5", "r+") as file:
        file["x_errors/observables"] = np.zeros((19, 1), np.uint8)
    assert "has 19 shots" in qseam.refuses(*DECODE)


@pytest.mark.parametrize("version", ["v1"])
def test_files_of_every_format_version_still_work(qseam, version):
    shutil.copytree(FIXTURES / version, qseam.folder, dirs_exist_ok=True)
    stored = qseam.json("info", "result.h5")
    assert stored["code_id"] == qseam.json("info", "code.h5")["code_id"]
    assert qseam.decode("--corrections", "--resume")["resumed_at"] == stored["shots"] == 8
    assert qseam.decode("--verify", name="again.h5")["failures"] == 0
    qseam.sample(0.02, 8, "--noise", "xz", "--erasure", 0.05, "--flips", "--seed", 1, name="new.h5")
    qseam.assert_same("shots.h5", "new.h5")


@pytest.mark.parametrize(
    ("subject", "shots", "flags"),
    [
        ("code.h5", "detectors.h5", ()),
        ("code.h5", "measurements.h5", ("--p", 0.01)),
        ("code.h5", "priors.h5", ("--decoder", "global")),
        ("model.dem", "model_shots.h5", ()),
    ],
)
def test_version_1_shots_for_the_global_decoder_still_decode(qseam, subject, shots, flags):
    folder = FIXTURES / "v1"
    assert qseam.json("info", folder / shots)["shots"] == 8
    report = qseam.json(
        "decode", folder / subject, folder / shots, *flags, "--verify", "-o", "r.h5"
    )
    assert [report[key] for key in ("shots", "impossible", "warnings")] == [8, 0, []]
    assert report["failures"] <= 1 and report["priors"] == (shots == "priors.h5")


def test_version_1_results_of_the_global_decoder_still_open(qseam):
    shutil.copytree(FIXTURES / "v1", qseam.folder, dirs_exist_ok=True)
    for subject, shots, result, flags in (
        ("code.h5", "detectors.h5", "cycles_result.h5", ("--window", 2, "--buffer", 2)),
        ("model.dem", "model_shots.h5", "model_result.h5", ("--corrections",)),
    ):
        assert any("confidence" in path for path in qseam.json("info", result)["datasets"])
        resume = ("--rounds", 10, "--confidence", "--resume", "-o", result)
        assert qseam.json("decode", subject, shots, *flags, *resume)["resumed_at"] == 8
        to_text = ("convert", subject, "--to", "01", "-o", "-", "--what")
        assert qseam(*to_text, "predictions", result) == qseam(*to_text, "observables", shots)
    noise = ("--q", 0.008, "--cycles", 4, "--noise", "xz", "--erasure", 0.01, "--seed", 1)
    qseam.sample(0.004, 8, *noise, name="new.h5")
    qseam.assert_same("detectors.h5", "new.h5")


@pytest.mark.parametrize(
    ("L", "ranks", "checksums"),
    [(2601, 1, [129689747, 2052754100]), (4001, 2, [3716377796, 2582678918])],
)
def test_billions_of_qubits_are_sampled_as_the_first_release_did(qseam, L, ranks, checksums):
    qseam.build("gross", L)
    qseam.sample(1e-5, 1, ranks=ranks)
    found = qseam.datasets("shots.h5")
    (qseam.folder / "shots.h5").unlink()
    names = ("x_errors/syndromes", "x_errors/observables")
    assert [zlib.crc32(found[name]) for name in names] == checksums
