"""`pip install`, into environments that hold nothing else."""

import sys
import zipfile

from manual import blocks
from outside import run, snapshot


def pip(folder, *arguments):
    """Builds without optimisation, which is several times quicker."""
    command = [sys.executable, "-m", "pip", "--disable-pip-version-check", *arguments]
    run(*command, cwd=folder, SKBUILD_CMAKE_BUILD_TYPE="None", CFLAGS="-O0")


def assert_installs_and_runs(folder, requirement):
    run(sys.executable, "-m", "venv", "--without-pip", "clean", cwd=folder)
    python = folder / "clean/bin/python"
    pip(folder, "--python", python, "install", "--no-compile", requirement)
    first, second, _under_mpi = blocks("python", "python")
    report = "import importlib.metadata as m; print(qseam.__version__, m.version('qseam'))"
    output = run(python, "-I", "-c", first + second + report, cwd=folder).split()
    assert 0 < int(output[0]) < 100
    assert output[-2] == output[-1]
    assert run("clean/bin/qseam", "--version", cwd=folder) == f"qseam {output[-1]}\n"


def test_a_wheel(tmp_path):
    run("git", "clone", snapshot(tmp_path), "clone", cwd=tmp_path)
    pip(tmp_path, "wheel", "--no-deps", "./clone")
    run("rm", "-rf", "clone", cwd=tmp_path)
    (wheel,) = tmp_path.glob("qseam-*-py3-none-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {"qseam/py.typed", "qseam/libqseam.so"} <= set(archive.namelist())
    assert_installs_and_runs(tmp_path, wheel)


def test_a_git_url(tmp_path):
    assert_installs_and_runs(tmp_path, f"git+{snapshot(tmp_path)}")
