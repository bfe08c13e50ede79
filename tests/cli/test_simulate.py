import fcntl
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import sinter
from scipy.stats import binomtest

POINT = ["--scaffold", "toric:3", "-L", 5, "--p", 0.07]


def simulate(qseam, *flags, name="stats.csv", **options):
    return qseam.json("simulate", *flags, "-o", name, **options)["points"]


def counts(qseam, name="stats.csv"):
    """The file as sinter reads it, without the times."""
    rows = sinter.read_stats_from_csv_files(qseam.folder / name)
    return {row.strong_id: (row.shots, row.errors, +row.custom_counts) for row in rows}


def run_sinter(qseam, *args):
    command = [Path(sys.executable).with_name("sinter"), *args]
    env = qseam.environment(MPLBACKEND="agg")
    return subprocess.check_output(command, cwd=qseam.folder, env=env, text=True)


@pytest.mark.parametrize("decoder", ["staged", "belief"])
@pytest.mark.parametrize("noise", [["--noise", "z"], ["--noise", "depolarizing", "--erasure", 0.1]])
def test_errors_are_those_of_sample_and_decode(qseam, noise, decoder):
    qseam.build("toric:3", 5)
    qseam.sample(0.07, 300, "--seed", 4, *noise)
    flags = ["--max-shots", 300, "--seed", 4, "--decoder", decoder, *noise]
    (point,) = simulate(qseam, *POINT, *flags)
    assert 0 < point["errors"] == qseam.decode("--decoder", decoder)["failures"]
    assert point["inverted_regions"] > 0


def test_rates_have_wilson_intervals(qseam):
    (point,) = simulate(qseam, *POINT, "--max-shots", 200)
    low, high = binomtest(point["errors"], 200).proportion_ci(method="wilson")
    block = {"estimate": point["errors"] / 200, "low": low, "high": high}
    assert point["block_rate"] == pytest.approx(block)
    assert point["logical_rate"] == pytest.approx({k: 1 - (1 - v) ** 0.5 for k, v in block.items()})
    table = qseam("simulate", *POINT, "--max-shots", 200)
    assert f"({low:.3g}, {high:.3g})" in table


def test_sinter_combines_and_plots_a_sweep(qseam):
    sweep = ["--scaffold", "toric:2,surface:2", "-L", "3:7:4", "--p", "0.05:0.07:0.01,0.1"]
    simulate(qseam, *sweep, "--max-shots", 40)
    simulate(qseam, *sweep, "--max-shots", 100)
    (qseam.folder / "combined.csv").write_text(run_sinter(qseam, "combine", "stats.csv"))
    rows = sinter.read_stats_from_csv_files(qseam.folder / "combined.csv")
    assert sorted((*map(r.json_metadata.get, ["scaffold", "L", "p"]), r.shots) for r in rows) == [
        (scaffold, L, p, 100)
        for scaffold in ["surface:2", "toric:2"]
        for L in [3, 7]
        for p in [0.05, 0.06, 0.07, 0.1]
    ]
    groups = ["--x_func", "m.p", "--group_func", "(m.scaffold, m.L)"]
    run_sinter(qseam, "plot", "--in", "stats.csv", *groups, "--out", "plot.png")
    assert (qseam.folder / "plot.png").read_bytes().startswith(b"\x89PNG")

    simulate(qseam, *sweep, "--max-shots", 150, name="combined.csv")
    simulate(qseam, *sweep, "--max-shots", 150, name="fresh.csv")
    assert counts(qseam, "combined.csv") == counts(qseam, "fresh.csv")


def test_counts_depend_on_the_seed_alone(qseam):
    flags = [*POINT, "--noise", "xz", "--erasure", "0,0.1", "--max-shots", 1e6, "--max-errors", 150]
    points = simulate(qseam, *flags)
    assert all(150 <= point["errors"] < 200 for point in points)
    simulate(qseam, *flags, "--batch", 7, "--threads", 2, "--checkpoint", 0, name="batch.csv")
    simulate(qseam, *flags, name="groups.csv", ranks=3)
    simulate(qseam, *flags, "--ranks-per-shot", 2, name="split.csv", ranks=2)
    simulate(qseam, *flags, "--seed", 1, name="other.csv")
    expected, other = counts(qseam), counts(qseam, "other.csv")
    for name in ["batch.csv", "groups.csv", "split.csv"]:
        assert counts(qseam, name) == expected
    assert other.keys() == expected.keys() and other != expected


def test_a_file_cut_anywhere_continues_to_the_same_counts(qseam):
    flags = [*POINT, "--max-shots", 1000, "--max-errors", 20, "--checkpoint", 0]
    simulate(qseam, *flags)
    whole, expected = (qseam.folder / "stats.csv").read_bytes(), counts(qseam)
    last_comma = whole.rindex(b',"{')
    cuts = {0, 20, whole.index(b"\n"), *range(last_comma - 1, last_comma + 5), len(whole) - 1}
    cuts |= set(range(0, len(whole), len(whole) // 12))
    for cut in [*(whole[:end] for end in cuts), whole[:-1] + bytes(9)]:
        (qseam.folder / "cut.csv").write_bytes(cut)
        simulate(qseam, *flags, name="cut.csv")
        assert counts(qseam, "cut.csv") == expected, cut
    assert simulate(qseam, *flags)[0]["new_shots"] == 0
    assert (qseam.folder / "stats.csv").read_bytes() == whole


def test_another_seed_takes_the_next_shots(qseam):
    def errors(seed, shots, name):
        return simulate(qseam, *POINT, "--seed", seed, "--max-shots", shots, name=name)[0]["errors"]

    a, b = ([errors(seed, n, f"{seed}.csv") for n in (500, 1000, 1500)] for seed in (1, 2))
    errors(1, 500, "mixed.csv")
    errors(2, 1000, "mixed.csv")
    assert errors(1, 1500, "mixed.csv") == a[0] + (b[1] - b[0]) + (a[2] - a[1])


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_loses_and_repeats_nothing(qseam, how):
    path = qseam.folder / "stats.csv"
    command = qseam.command("simulate", *POINT, "--max-shots", 1e12, "--checkpoint", 0, "-o", path)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and (not path.exists() or path.read_text().count("\n") < 4):
            time.sleep(0.005)
        process.send_signal(how)
    assert process.returncode == (1 if how == signal.SIGTERM else -how)
    shots = simulate(qseam, *POINT, "--max-shots", 1)[0]["shots"] + 100
    assert simulate(qseam, *POINT, "--max-shots", shots)[0]["new_shots"] == 100
    simulate(qseam, *POINT, "--max-shots", shots, name="fresh.csv")
    assert counts(qseam) == counts(qseam, "fresh.csv")


def test_rows_of_other_programs_are_kept(qseam):
    row = sinter.TaskStats("f" * 64, "a,b", {"d": 'say "x"'}, shots=9, errors=1)
    text = f"{sinter.CSV_HEADER}\r\n\r\n{row.to_csv_line()}"
    (qseam.folder / "stats.csv").write_bytes(text.encode())
    simulate(qseam, *POINT, "--max-shots", 10)
    assert sorted(shots for shots, *_ in counts(qseam).values()) == [9, 10]


def test_a_file_name_is_quoted(qseam):
    name = 'caf\u00e9, "x"\n.txt'
    (qseam.folder / name).write_text("1 1 1 1\n")
    simulate(qseam, "--hx", name, "--hz", name, "-L", 3, "--p", 0.1, "--max-shots", 10)
    (row,) = sinter.read_stats_from_csv_files(qseam.folder / "stats.csv")
    assert row.json_metadata["scaffold"] == f"{name} and {name}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("my notes", "line 1: expected the header"),
        ("{header}\n5,1,0,0.1,staged,abc\n", "line 2: found fewer"),
        ("{header}\n5,-1,0,0.1,staged,abc,null,\n", "errors is '-1'"),
        ("{header}\n5,6,0,0.1,staged,abc,null,\n", "6 errors in only 5"),
        ('{header}\n5,1,0,0.1,staged,abc,"null,\n', "quotes of column 7"),
        ("{header}\n5,1,0,0.1,staged,abc,null,[]\n", "custom_counts is '[]'"),
    ],
)
def test_a_damaged_file_is_left_alone(qseam, text, words):
    text = text.format(header=sinter.CSV_HEADER)
    (qseam.folder / "stats.csv").write_text(text)
    assert words in qseam.refuses("simulate", *POINT, "--max-shots", 9, "-o", "stats.csv")
    assert (qseam.folder / "stats.csv").read_text() == text


def test_two_runs_cannot_share_a_file(qseam):
    with open(qseam.folder / "stats.csv", "w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        flags = [*POINT, "--max-shots", 9, "-o", "stats.csv"]
        assert "another run" in qseam.refuses("simulate", *flags, ranks=2)


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [
        ("-L", "3,4", "odd"),
        ("-L", "3:9", "FIRST:LAST:STEP"),
        ("--p", "0.1,", "--p is ''"),
        ("--p", "0.5:1.5:0.5", "--p is '1.5'"),
        ("--p", "0:1:1e-9", "more than 10000"),
        ("--erasure", "nan", "--erasure is 'nan'"),
        ("--decoder", "staged,best", "best"),
        ("--scaffold", "toric:3,toric:0", "toric:0"),
    ],
)
def test_a_bad_list_is_refused_before_any_work(qseam, flag, value, words):
    flags = {"--scaffold": "toric:3", "-L": 3, "--p": 0.1, "--max-shots": 9, flag: value}
    args = [word for pair in flags.items() for word in pair]
    assert words in qseam.refuses("simulate", *args, "-o", "stats.csv")
    assert not (qseam.folder / "stats.csv").exists()


def test_a_scaffold_file_may_have_a_comma_in_its_name(qseam):
    qseam.build("toric:3", 1, name="a,b.h5")
    qseam("simulate", "--scaffold", "a,b.h5", "-L", 3, "--p", 0.1, "--max-shots", 5, "-o", "s.csv")
    assert "a,b.h5" in (qseam.folder / "s.csv").read_text()
