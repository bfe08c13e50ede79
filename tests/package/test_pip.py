"""`pip install` from source, into an environment that holds nothing else."""

from outside import assert_runs_the_manual, install_alone, run, snapshot


def test_a_git_url(tmp_path):
    python = install_alone(tmp_path, f"git+{snapshot(tmp_path)}")
    assert_runs_the_manual(python, tmp_path)
    run("clean/bin/qseam", "build", "--scaffold", "gross", "-L", 3, "-o", "code.h5", cwd=tmp_path)
    sample = ["sample", "code.h5", "--p", 0.01, "--shots", 10, "-o", "shots.h5"]
    run("clean/bin/qseam", *sample, cwd=tmp_path)
    decode = ["decode", "code.h5", "shots.h5", "-o", "result.h5", "--json"]
    assert '"ranks": 2' in run("mpirun", "-n", 2, "clean/bin/qseam", *decode, cwd=tmp_path)
