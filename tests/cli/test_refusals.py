"""Bad input gets one message and status 2, and harms no file."""

import os
import resource
import shutil

import h5py
import numpy as np
import pytest
from conftest import ROOT

DECODE = ("decode", "code.h5", "shots.h5", "-o", "result.h5")


@pytest.fixture
def ready(qseam):
    qseam.build("toric:3", 5)
    qseam.sample(0.05, 30)
    return qseam


def test_bad_usage(ready):
    for args, words in (
        ((), "expected a command"),
        (("decrypt",), "unknown command 'decrypt'"),
        ((*DECODE, "--frobnicate"), "unknown flag --frobnicate"),
        ((*DECODE, "--corr"), "unknown flag --corr"),
        ((*DECODE, "-z"), "unknown flag -z"),
        ((*DECODE, "--json=1"), "--json takes no value"),
        ((*DECODE, "--p"), "--p needs a value"),
        ((*DECODE, "--p", "--json"), "--p needs a value"),
        ((*DECODE, "--p", "nan"), "--p is 'nan'"),
        ((*DECODE, "--p", "0,1"), "--p is '0,1'"),
        ((*DECODE, "--threads", "-1"), "--threads is '-1'"),
        ((*DECODE, "--threads", "1.5"), "expected a whole number"),
        ((*DECODE, "--decoder", "best"), "expected staged, belief or global"),
        ((*DECODE, "--isa", "mmx"), "unknown --isa 'mmx'; expected portable"),
        ((*DECODE, "--ranks-per-shot", 2), "must divide the number of ranks"),
        ((*DECODE, "-o", "b.h5"), "given twice"),
        ((*DECODE, "more.h5"), "unexpected argument 'more.h5'"),
        (DECODE[:3], "--output is missing"),
        (("build", "--scaffold", "gross", "-L", 4, "-o", "c.h5"), "must be odd"),
        (("decode", "shots.h5", "code.h5", "-o", "r.h5"), "expected 'qseam-code'"),
        (("decode", "code.h5", "none.h5", "-o", "r.h5"), "cannot read none.h5"),
        (("decode", "code.h5", ".", "-o", "r.h5"), "not a regular file"),
        ((*DECODE[:4], "no/folder.h5"), "cannot write no/folder.h5"),
    ):
        assert words in ready.refuses(*args)
    assert sorted(os.listdir(ready.folder)) == ["code.h5", "shots.h5"]


def test_every_command_has_help_with_examples(qseam):
    listing = qseam("--help").split("Commands:\n")[1].split("\n\n")[0]
    for command in (line.split()[0] for line in listing.splitlines()):
        assert f"qseam {command} " in qseam(command, "--help").split("Examples:")[1]
    assert qseam("decode", "--help", ranks=2).count("Usage:") == 1


@pytest.mark.parametrize("ranks", [1, 3])
def test_bad_files_leave_an_earlier_result_as_it_was(ready, ranks):
    ready.decode()
    earlier = (ready.folder / "result.h5").read_bytes()
    shots = ready.folder / "shots.h5"
    whole = shots.read_bytes()
    with h5py.File(shots) as file:
        last_shot = file["x_errors/syndromes"].id.get_offset() + 29 * 29
    damaged = bytearray(whole)
    damaged[last_shot + 20] ^= 4
    ready.build("toric:3", 7, name="other.h5")
    ready("sample", "other.h5", "--p", 0.1, "--shots", 1, "-o", "others.h5")
    for contents, words in (
        (whole[:-100], "truncated"),
        (b"shots\n", "not an HDF5 file"),
        ((ready.folder / "others.h5").read_bytes(), "belongs to another code"),
        (damaged, "shot 29 of /x_errors/syndromes fails its checksum"),
    ):
        shots.write_bytes(contents)
        assert words in ready.refuses(*DECODE, "--ranks-per-shot", ranks, ranks=ranks)
        assert (ready.folder / "result.h5").read_bytes() == earlier
        assert not (ready.folder / "result.h5.partial").exists()


def test_damage_anywhere_in_a_file_is_reported_or_harmless(qseam):
    shutil.copytree(ROOT / "tests" / "fixtures" / "v1", qseam.folder, dirs_exist_ok=True)
    qseam.decode("--decoder", "belief", name="expected.h5")
    random = np.random.default_rng(1)
    for name in ("code.h5", "shots.h5"):
        whole = np.fromfile(qseam.folder / name, np.uint8)
        for place in random.choice(np.flatnonzero(whole), 25):
            damaged = whole.copy()
            damaged[place] ^= 0x10
            damaged.tofile(qseam.folder / name)
            # HDF5 leaks a header whose checksum fails.
            done = qseam.attempt(
                *DECODE, "--decoder", "belief", env={"ASAN_OPTIONS": "detect_leaks=0"}
            )
            assert done.returncode in (0, 2), (name, place, done.stderr)
            if done.returncode == 0:
                qseam.assert_same("expected.h5", "result.h5")
        whole.tofile(qseam.folder / name)


def test_no_output_overwrites_an_input(ready):
    os.symlink("shots.h5", ready.folder / "link.h5")
    os.link(ready.folder / "code.h5", ready.folder / "twin.h5")
    shutil.copy(ready.folder / "shots.h5", ready.folder / "work.h5.partial")
    for shots, output in (
        ("shots.h5", "./shots.h5"),
        ("shots.h5", "link.h5"),
        ("shots.h5", "twin.h5"),
        ("work.h5.partial", "work.h5"),
    ):
        assert "would overwrite" in ready.refuses("decode", "code.h5", shots, "-o", output)
    (ready.folder / "ring.txt").write_text("1 1 0\n0 1 1\n1 0 1\n")
    product = ("build", "--scaffold", "hgp:ring.txt", "-L", 3, "-o", "ring.txt")
    assert "would overwrite" in ready.refuses(*product)
    with open(ready.folder / "ring.txt") as text:
        convert = ("convert", "code.h5", "-", "--from", "01", "-o", "ring.txt")
        assert "would overwrite" in ready.refuses(*convert, stdin=text)
    assert ready.decode(shots="work.h5.partial")["shots"] == 30


def replace(file, path, change):
    values = change(file[path][()])
    del file[path]
    file[path] = values


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda f: f.attrs.modify("L", 7), "do not match its code_id"),
        (lambda f: f.attrs.modify("L", 6), "must be odd"),
        (lambda f: f.attrs.modify("version", 2), "format version 2"),
        (lambda f: f.attrs.pop("format"), "not a code file"),
        (lambda f: f.pop("scaffold/lx"), "no group /scaffold/lx"),
        (lambda f: f["scaffold/hx"].attrs.modify("shape", [10**12, 18]), "shape of /scaffold/hx"),
        (lambda f: replace(f, "scaffold/hx/indices", lambda v: v + 1), "expected one below 18"),
        (lambda f: replace(f, "scaffold/hx/indices", np.flip), "does not ascend"),
        (lambda f: replace(f, "scaffold/hz/indptr", np.flip), "does not rise from 0"),
        (lambda f: replace(f, "squares", np.flipud), "row 0 of /squares"),
        (lambda f: replace(f, "squares", lambda v: v[1:]), "expected 36 x 4"),
    ],
)
def test_an_inconsistent_code_file(qseam, edit, words):
    qseam.build("toric:3", 5)
    with h5py.File(qseam.folder / "code.h5", "r+") as file:
        edit(file)
    assert words in qseam.refuses(*DECODE)


def test_a_run_that_cannot_fit_says_how_many_ranks_would(qseam):
    if qseam.sanitized:
        pytest.skip("ASan needs more address space than the limit")
    width = (qseam.build("gross", 2001)["z_checks"] + 7) // 8
    with h5py.File(qseam.folder / "shots.h5", "w") as file:
        file.create_dataset("x_errors/syndromes", (1, width), np.uint8)

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    message = qseam.refuses(*DECODE, "--decoder", "belief", "--p", 0.01, preexec_fn=limit)
    assert "not enough memory" in message
    assert 4 <= int(message.split("would fit with ")[1].split()[0]) <= 8
    sample = ("sample", "code.h5", "--p", 0.01, "--shots", 99, "--batch", 99, "-o", "more.h5")
    assert "would fit" in qseam.refuses(*sample, preexec_fn=limit)
