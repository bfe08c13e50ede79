"""Jobs that are stopped or killed, or that run out of disk or memory."""

import itertools
import os
import resource
import signal
import subprocess
import time

import h5py
import pytest

FLAGS = ("--corrections", "--checkpoint", 0, "--batch", 2)
DECODE = ("decode", "code.h5", "shots.h5", "-o", "result.h5", *FLAGS)
SHOTS = 60


@pytest.fixture
def ready(qseam):
    qseam.build("gross", 7)
    qseam.sample(0.07, SHOTS, "--noise", "xz")
    qseam.unbroken = qseam.decode(*FLAGS, name="unbroken.h5")
    return qseam


def assert_resumes(qseam, **options):
    assert not (qseam.folder / "result.h5").exists()
    report = qseam.decode(*FLAGS, "--resume", **options)
    qseam.assert_same("unbroken.h5", "result.h5")
    assert report["failures"] == qseam.unbroken["failures"] > 0
    assert not (qseam.folder / "result.h5.partial").exists()
    (qseam.folder / "result.h5").unlink()
    return report["resumed_at"]


@pytest.mark.parametrize(("stop", "ranks"), [(signal.SIGTERM, 1), (signal.SIGUSR1, 2)])
def test_a_signal_to_one_rank_saves_and_stops(ready, fault, stop, ranks):
    message = ready.refuses(*DECODE, status=1, ranks=ranks, **fault(int(stop), ranks - 1, 60))
    done = int(message.split("stopped after ")[1].split()[0])
    status = ready.datasets("result.h5.partial")["z_errors/status"]
    assert list(status) == [0] * done + [255] * (SHOTS - done)
    assert 0 < assert_resumes(ready, ranks=3 - ranks) == done < SHOTS


def test_a_second_sigterm_spares_the_rank_that_ran_metis(ready, fault):
    split = (*DECODE, "--ranks-per-shot", 2)
    message = ready.refuses(*split, status=1, ranks=2, **fault(int(signal.SIGTERM), 0, 600))
    assert 0 < assert_resumes(ready) == int(message.split("stopped after ")[1].split()[0]) < SHOTS


def test_a_kill_at_any_write_loses_only_what_followed_the_checkpoint(ready, fault):
    starts = []
    for write in (1, 2, 3, 5, 9, 14, 20, 27, 28, 29, 40, 100, 250):
        assert ready.attempt(*DECODE, **fault(9, 0, write)).returncode == -signal.SIGKILL
        starts.append(assert_resumes(ready))
    assert starts[0] == 0 < starts[-2] < starts[-1]


@pytest.mark.parametrize("rank", [0, 1])
def test_one_rank_of_a_split_shot_is_killed(ready, fault, rank):
    split = ("--ranks-per-shot", 2)
    assert ready.attempt(*DECODE, *split, ranks=2, **fault(9, rank, 3000)).returncode != 0
    left = {path.name for path in ready.folder.glob("result*")}
    assert left == {"result.h5.partial", "result.h5.partial.lock"}
    assert assert_resumes(ready) > 0


def test_sigusr1_to_mpirun_reaches_the_ranks(qseam):
    qseam.build("gross", 9)
    with h5py.File(qseam.folder / "shots.h5", "w") as file:  # endless, yet small on disk
        file.create_dataset("x_errors/syndromes", (20000, 1521), "u1", fillvalue=0x5A)
    command = qseam.command(*DECODE[:5], "--decoder", "belief", "--p", 0.1, ranks=2)
    options = {"cwd": qseam.folder, "env": qseam.environment(2), "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **options) as job:
        while job.poll() is None and not (qseam.folder / "result.h5.partial").exists():
            time.sleep(0.02)
        job.send_signal(signal.SIGUSR1)
        assert "add --resume to continue" in job.communicate(timeout=100)[1]


def test_resuming_refuses_other_options_or_inputs_and_keeps_the_work(ready, fault):
    ready.refuses(*DECODE, status=1, **fault(15, 0, 60))
    ready.sample(0.07, SHOTS, "--noise", "xz", "--seed", 1, name="other.h5")
    with h5py.File(ready.folder / "edited.h5", "w") as file:
        for path, values in ready.datasets("shots.h5").items():
            if not path.startswith("checksums"):
                file[path] = values
        file["z_errors/syndromes"][-1, 5] ^= 1
    for shots in ("other.h5", "edited.h5"):
        args = ("decode", "code.h5", shots, *DECODE[3:], "--resume")
        assert "different shots" in ready.refuses(*args)
    assert "--outer flip" in ready.refuses(*DECODE, "--resume", "--outer", "flip")
    assert "its options were" in ready.refuses(*DECODE[:5], "--resume")
    with h5py.File(ready.folder / "edited.h5", "r+") as file:
        file["z_errors/syndromes"][-1, 5] ^= 1
    assert assert_resumes(ready, shots="edited.h5") > 0


def damage(path, dataset=None):
    place = 20
    if dataset:
        with h5py.File(path) as file:
            place = file[dataset].id.get_offset()
    contents = bytearray(path.read_bytes())
    contents[place] ^= 1
    path.write_bytes(contents)


def test_resuming_reports_damage_and_keeps_the_file(ready, fault):
    ready.refuses(*DECODE, status=1, **fault(15, 0, 60))
    for name, dataset, words in (
        ("result.h5.partial", "z_errors/corrections", "shot 0 of /z_errors/corrections fails"),
        ("result.h5.partial", "checkpoint", "checkpoint is damaged"),
        ("result.h5.partial", None, "may be damaged"),
        ("shots.h5", "x_errors/syndromes", "shot 0 of /x_errors/syndromes fails"),
    ):
        whole = (ready.folder / name).read_bytes()
        damage(ready.folder / name, dataset)
        assert words in ready.refuses(*DECODE, "--resume")
        assert (ready.folder / "result.h5.partial").exists()
        (ready.folder / name).write_bytes(whole)
    assert assert_resumes(ready) > 0
    damage(ready.folder / "unbroken.h5", "x_errors/predictions")
    assert "fails its checksum" in ready.refuses(*DECODE[:4], "unbroken.h5", *FLAGS, "--resume")


def test_a_second_run_on_the_same_output_is_refused(ready, fault):
    environment = ready.environment(**fault(int(signal.SIGSTOP), 0, 60)["env"])
    with subprocess.Popen(ready.command(*DECODE), cwd=ready.folder, env=environment) as first:
        os.waitpid(first.pid, os.WUNTRACED)
        try:
            assert "another run is writing result.h5" in ready.refuses(*DECODE)
        finally:
            first.send_signal(signal.SIGCONT)
    assert first.returncode == 0
    ready.assert_same("unbroken.h5", "result.h5")


def test_resuming_a_finished_run_decodes_nothing(ready):
    report = ready.decode(*FLAGS, "--resume", name="unbroken.h5")
    assert (report["resumed_at"], report["failures"]) == (SHOTS, ready.unbroken["failures"])


@pytest.mark.parametrize(("ranks", "rank", "write"), [(1, 0, 1), (1, 0, 3), (2, 0, 3), (2, 1, 99)])
def test_a_disk_that_fills_up(ready, fault, ranks, rank, write):
    message = ready.refuses(*DECODE, status=1, ranks=ranks, **fault("write", rank, write))
    assert "cannot write result.h5" in message
    assert_resumes(ready)


def test_a_file_that_cannot_fit_is_refused_at_the_start(ready):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    assert "File too large" in ready.refuses(*DECODE, status=1, preexec_fn=limit)
    endless = ("sample", "code.h5", "--p", 0.1, "--shots", "1e14", "-o", "result.h5")
    assert "No space left" in ready.refuses(*endless, status=1, ranks=2)
    assert sorted(os.listdir(ready.folder)) == ["code.h5", "shots.h5", "unbroken.h5"]


def test_a_folder_that_even_root_cannot_write_to(ready):
    args = (*DECODE[:4], "/sys/result.h5")
    assert "cannot write /sys/result.h5" in ready.refuses(*args, status=1, ranks=2)


@pytest.mark.parametrize(("ranks", "step"), [(1, 7), (2, 83)])
def test_a_failed_allocation_ends_all_ranks_with_one_message(qseam, fault, ranks, step):
    qseam.build("toric:3", 5)
    qseam.sample(0.08, 2, "--erasure", 0.1)
    args = (*DECODE, "--decoder", "belief", "--verify", "--ranks-per-shot", ranks)
    qseam(*args[:-2])
    os.rename(qseam.folder / "result.h5", qseam.folder / "expected.h5")
    failures = 0
    for allocation in itertools.count(1, int(os.environ.get("QSEAM_FAULT_STEP", step))):
        done = qseam.attempt(*args, ranks=ranks, **fault("allocate", ranks - 1, allocation))
        if "injected" not in done.stderr:
            break
        if done.returncode == 0:  # it could do without
            qseam.assert_same("expected.h5", "result.h5")
            continue
        assert done.returncode == 1, (allocation, done.stderr)
        assert done.stderr.count("qseam: error") == 1
        assert "out of memory" in done.stderr
        failures += 1
    assert failures >= 3
