"""A slip in an output's name or in a flag loses nothing, and is pointed out."""

import h5py
import pytest

SIMULATE = ("simulate", "--scaffold", "toric:2", "-L", 1, "--p", 0.1, "--max-shots", 10)
DECODE = ("decode", "code.h5", "shots.h5")
WRITERS = {
    "code": ("build", "--scaffold", "toric:2", "-L", 1),
    "shots": ("sample", "code.h5", "--p", 0.1, "--shots", 5),
    "result": DECODE,
    "layout": ("embed", "code.h5"),
    "statistics": SIMULATE,
}
OTHER_WRITERS = (
    ("export", "code.h5", "--what", "dem", "--p", 0.1),
    ("draw", "code.h5", "shots.h5"),
    ("convert", "code.h5", "shots.h5", "--to", "01"),
)


@pytest.fixture
def ready(qseam):
    qseam.build("toric:2", 3)
    qseam.sample(0.05, 10)
    return qseam


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_of_another_kind_is_replaced_only_with_force(ready, kind):
    target = ready.folder / "target"
    for _ in range(2):
        ready(*WRITERS[kind], "-o", target)
    before = target.read_bytes()
    for command in (*(WRITERS[other] for other in WRITERS if other != kind), *OTHER_WRITERS):
        error = ready.refuses(*command, "-o", target)
        assert f"is a {kind} file" in error
        assert "--force" in error
        assert target.read_bytes() == before
        ready(*command, "-o", target, "--force")
        assert target.read_bytes() != before
        target.write_bytes(before)


def test_the_guard_holds_on_many_ranks_and_for_shots_of_other_programs(ready):
    with h5py.File(ready.folder / "mine.h5", "w") as file:
        file["x_errors/syndromes"] = [0]
    assert "is a shots file" in ready.refuses(*DECODE, "-o", "mine.h5", ranks=2)
    assert "overwrite the input" in ready.refuses(*DECODE, "-o", "code.h5", "--force")
    (ready.folder / "notes").write_text("no file of qseam's")
    ready(*DECODE, "-o", "notes")


def test_force_does_not_empty_statistics(ready):
    ready(*SIMULATE, "-o", "stats.csv")
    before = (ready.folder / "stats.csv").read_text()
    ready(*SIMULATE, "--seed", 1, "--noise", "z", "-o", "stats.csv", "--force")
    after = (ready.folder / "stats.csv").read_text()
    assert after.startswith(before)
    assert after != before


def test_a_name_that_promises_another_format(ready):
    for name in ("x.png", "x.PNG", "x.pdf", "x.jpg"):
        assert "only SVG" in ready.refuses("draw", "code.h5", "shots.h5", "-o", name)
        assert not (ready.folder / name).exists()
    assert "x.csv will be in the format HDF5" in ready.attempt(*DECODE, "-o", "x.csv").stderr
    convert = ("convert", "code.h5", "shots.h5", "--to", "01")
    assert "x.b8 will be in the format 01" in ready.attempt(*convert, "-o", "x.b8").stderr
    assert ready.attempt(*convert, "-o", "x.01").stderr == ""


def test_a_flag_that_the_decoder_ignores_gets_one_warning(ready):
    decode = (*DECODE, "-o", "result.h5", "--rounds", 30, "--p", 0.1)
    done = ready.attempt(*decode, ranks=2)
    assert done.returncode == 0
    for flag in ("--rounds", "--p"):
        assert done.stderr.count(f"warning: the staged decoder ignores {flag};") == 1
    assert ready.attempt(*decode, "--quiet").stderr.count("--decoder belief or global") == 2
    assert ready.attempt(*decode, "--decoder", "belief").stderr == ""
    assert "ignores --rounds" in ready.attempt(*SIMULATE, "--rounds", 3).stderr
    both = ready.attempt(*SIMULATE, "--rounds", 3, "--decoder", "staged,belief")
    assert (both.returncode, "ignores" in both.stderr) == (0, False)


@pytest.mark.parametrize("decoder", ["staged", "belief"])
def test_the_summary_names_the_decoder(ready, decoder):
    assert f"decoder     {decoder}" in ready(*DECODE, "-o", "result.h5", "--decoder", decoder)


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (("build", "--scafold", "gross"), "--scaffold"),
        (("build", "-scaffold", "gross"), "--scaffold"),
        (("build", "--L", "3"), "-L"),
        (("build", "-l", "3"), "-L"),
        (("sample", "-p", "0.1"), "--p"),
        (("sample", "--shot=5"), "--shots"),
        (("decode", "--ranks_per_shot", "2"), "--ranks-per-shot"),
        (("decode", "--corr"), "--corrections"),
        (("decode", "--out", "x"), "--output"),
        (("decode", "--JSON"), "--json"),
        (("decdoe",), "decode"),
    ],
)
def test_a_mistyped_word_gets_a_suggestion(qseam, words, meant):
    assert f"did you mean {meant}?" in qseam.refuses(*words)


def test_a_flag_like_no_other_gets_no_suggestion(qseam):
    assert "did you mean" not in qseam.refuses("decode", "--frobnicate")
