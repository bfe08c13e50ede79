"""Stim itself writes what `convert` reads, and what it should write."""

import subprocess
import sys

import h5py
import numpy as np
import pytest
import stim

FORMATS = ["01", "b8", "r8", "hits", "dets", "ptb64"]
STIM = [
    sys.executable,
    "-c",
    "import stim, sys; sys.exit(stim.main(command_line_args=sys.argv[1:]))",
]


def packed(bits):
    return np.packbits(bits, axis=1, bitorder="little")


def by_stim(path, bits, form, **counts):
    stim.write_shot_data_file(data=bits, path=path, format=form, **counts)
    return path.read_bytes()


@pytest.mark.parametrize("form", FORMATS)
def test_shots_cross_both_ways_as_stim_writes_them(qseam, form):
    checks = qseam.build("toric:3", 7)["z_checks"]
    rates = np.linspace(0, 1, 128)[:, None] ** 6
    bits = np.random.default_rng(1).random((128, checks + 2)) < rates
    bits[1:4] = np.eye(checks + 2)[254:257]  # around r8's longest run
    data = by_stim(qseam.folder / "in", bits, form, num_detectors=checks, num_observables=2)

    qseam("convert", "code.h5", "in", "--from", form, "--appended", "-o", "shots.h5")
    shots = qseam.datasets("shots.h5")
    np.testing.assert_array_equal(shots["x_errors/syndromes"], packed(bits[:, :checks]))
    np.testing.assert_array_equal(shots["x_errors/observables"], packed(bits[:, checks:]))
    assert qseam.decode()["shots"] == 128

    from_pipe = ("convert", "code.h5", "-", "--from", form, "--appended", "-o", "piped.h5")
    qseam(*from_pipe, input=data, text=False)
    qseam.assert_same("shots.h5", "piped.h5")
    to_pipe = ("convert", "code.h5", "shots.h5", "--to", form, "-o", "-")
    assert qseam(*to_pipe, "--appended", text=False) == data
    truth = by_stim(qseam.folder / "truth", bits[:, checks:].copy(), form, num_observables=2)
    assert qseam(*to_pipe, "--what", "observables", text=False) == truth


def test_stim_samples_the_error_model_and_its_shots_decode(qseam):
    qseam.build("toric:3", 5)
    qseam("export", "code.h5", "--what", "dem", "--noise", "z", "--p", 0.05, "-o", "model.dem")
    sample = "sample_dem --in model.dem --shots 2000 --seed 1 --out_format r8 --obs_out truth.01"
    with subprocess.Popen(
        STIM + sample.split(), cwd=qseam.folder, stdout=subprocess.PIPE
    ) as source:
        truth = ("--observables", "truth.01", "--observables-format", "01")
        flags = ("--from", "r8", "--noise", "z", *truth, "-o", "shots.h5")
        qseam("convert", "code.h5", "-", *flags, stdin=source.stdout)
    report = qseam.decode("--verify")
    flags = ("--what", "predictions", "--noise", "z")
    qseam("convert", "code.h5", "result.h5", *flags, "--to", "01", "-o", "predictions.01")
    predicted, actual = [
        (qseam.folder / name).read_text().split() for name in ("predictions.01", "truth.01")
    ]
    wrong = sum(a != b for a, b in zip(predicted, actual, strict=True))
    assert 0 < wrong == report["failures"] < 200
    qseam("convert", "code.h5", "predictions.01", *flags, "--from", "01", "-o", "again.h5")
    result, again = qseam.datasets("result.h5"), qseam.datasets("again.h5")
    for path in ("z_errors/predictions", "z_errors/status"):
        np.testing.assert_array_equal(again[path], result[path])


def test_many_batches_keep_their_order(qseam):
    qseam.build("toric:2", 101)
    qseam.sample(0.01, 640)
    qseam("convert", "code.h5", "shots.h5", "--to", "ptb64", "--appended", "-o", "out")
    flags = ("--from", "ptb64", "--appended", "-o", "again.h5")
    qseam("convert", "code.h5", "-", *flags, input=(qseam.folder / "out").read_bytes(), text=False)
    qseam.assert_same("shots.h5", "again.h5")


@pytest.mark.parametrize(
    ("form", "text", "rows"),
    [
        ("01", "1001\r\n0000\r\n\r\n0110", [9, 0, 6]),
        ("hits", "3, 0\r\n\r\n1,2", [9, 0, 6]),
        ("dets", "shot D3 D0\r\nshot\r\n\r\n shot  D1 D2", [9, 0, 6]),
        ("hits", "", []),
    ],
)
def test_text_may_come_from_windows(qseam, form, text, rows):
    qseam.build("toric:2", 1)
    (qseam.folder / "in").write_bytes(text.encode("utf-16"))
    qseam("convert", "code.h5", "in", "--from", form, "-o", "shots.h5")
    assert qseam.datasets("shots.h5")["x_errors/syndromes"].ravel().tolist() == rows


@pytest.mark.parametrize(
    ("form", "data", "words"),
    [
        ("01", b"000000000\n00000000011\n", "line 2: found 11 bits; expected 9, or --appended"),
        ("01", b"0000x0000\n", "line 1: character 5 is 'x'"),
        ("b8", b"\0\0\0", "ends inside shot 1"),
        ("r8", b"\x09\x03", "ends inside shot 1"),
        ("r8", b"\x05\x05", "a run in shot 0 passes its 9 bits"),
        ("hits", b"\n9\n", "line 2: found '9'; expected an index below 9"),
        ("dets", b"D1\n", "expected 'shot'"),
        ("dets", b"shot D1 L0\n", "--appended"),
        ("ptb64", bytes(73), "ends inside shot 64"),
    ],
)
def test_bad_shots_are_refused_and_leave_nothing(qseam, form, data, words):
    qseam.build("toric:3", 1)
    (qseam.folder / "in").write_bytes(data)
    message = qseam.refuses("convert", "code.h5", "in", "--from", form, "-o", "shots.h5")
    assert message.startswith("qseam: error: in: ") and words in message
    assert sorted(path.name for path in qseam.folder.iterdir()) == ["code.h5", "in"]


def test_bad_requests_are_refused(qseam):
    qseam.build("toric:2", 1)
    qseam.sample(0.1, 5)
    (qseam.folder / "two").write_text("00\n11\n")

    def refusal(*args, **options):
        return qseam.refuses("convert", "code.h5", *args, "-o", "out", **options)

    assert "either --from or --to" in refusal("shots.h5")
    assert "unknown format 'b9'" in refusal("shots.h5", "--to", "b9")
    assert "multiple of 64" in refusal("shots.h5", "--to", "ptb64")
    assert "qseam-result" in refusal("shots.h5", "--to", "01", "--what", "predictions")
    assert "needs --from" in refusal("shots.h5", "--to", "01", "--observables", "two")
    assert "only syndromes" in refusal("shots.h5", "--to", "01", "--what", "flips", "--appended")
    assert "two has 2" in refusal("-", "--from", "01", "--observables", "two", input="0000\n")
    assert "pipes" in refusal("-", "--from", "01", "--observables", "-", input="0000\n")


def test_unsolved_shots_are_warned_of(qseam):
    qseam.build("toric:2", 1)
    with h5py.File(qseam.folder / "shots.h5", "w") as file:
        file["mine"] = np.array([[1, 0, 0, 0], [1, 1, 0, 0]], bool)
    convert = ("convert", "code.h5", "--to", "hits", "-o", "-")
    assert qseam(*convert, "shots.h5", "--dataset", "mine") == "0\n0,1\n"
    qseam.decode("--x-syndromes", "mine")
    assert "1 of the shots" in qseam.attempt(*convert, "result.h5", "--what", "predictions").stderr
