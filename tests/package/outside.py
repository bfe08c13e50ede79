"""Working as a user would, outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from conftest import ROOT, Program
from manual import blocks

BUILD = Path(os.environ.get("QSEAM_BUILD", ROOT / "build"))

# Several times quicker to build.
UNOPTIMISED = {"SKBUILD_CMAKE_BUILD_TYPE": "None", "CFLAGS": "-O0"}


def run(*command, cwd, **more):
    """Requires success, and returns standard output. Nothing points back to the checkout."""
    inherited = Program(cwd).environment(OMPI_MCA_rmaps_base_oversubscribe="1")
    ours = ("QSEAM_", "PYTHON", "GIT_")
    env = {name: value for name, value in inherited.items() if not name.startswith(ours)}
    env |= {name: str(value) for name, value in more.items()}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def snapshot(folder):
    """The URL of a new repository of the checkout's files, whatever its own history holds."""
    repository = folder / "qseam.git"
    git = ["git", "--git-dir", repository, "--work-tree", ROOT]
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    plain = {"cwd": folder, "GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": 1}
    run("git", "init", "--bare", "--initial-branch=main", repository, **plain)
    run(*git, "add", "--all", **plain)
    run(*git, *author, "commit", "--message=Snapshot", **plain)
    return repository.as_uri()


def install_alone(folder, requirement):
    """Makes the environment `clean`, and returns its Python."""
    run(sys.executable, "-m", "venv", "--without-pip", "clean", cwd=folder)
    python = folder / "clean/bin/python"
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--python", python]
    run(*pip, "install", "--no-compile", requirement, cwd=folder, **UNOPTIMISED)
    return python


def assert_runs_the_manual(python, folder):
    first, second, *_ = blocks("python", "python")
    report = "import importlib.metadata as m; print(qseam.__version__, m.version('qseam'))"
    output = run(python, "-I", "-c", first + second + report, cwd=folder).split()
    assert 0 < int(output[0]) < 100
    assert output[-2] == output[-1]
    assert run(python.with_name("qseam"), "--version", cwd=folder) == f"qseam {output[-1]}\n"


def copy_examples(tmp_path):
    return shutil.copytree(ROOT / "examples", tmp_path / "examples")


def expected_output():
    return "".join(run(BUILD / "examples" / name, cwd=BUILD) for name in ("decode", "team"))


def build_and_run(examples, *settings):
    run("cmake", "-B", "build", *settings, cwd=examples)
    run("cmake", "--build", "build", "--parallel", 2, cwd=examples)
    return run("sh", "-c", "build/decode && mpirun -n 2 build/team", cwd=examples)


def assert_runs_the_main_job(qseam, root):
    qseam.path = str(root / "bin" / "qseam")
    qseam.build("gross", 9)
    qseam.sample(0.02, 100, ranks=2)
    report = qseam.decode("--ranks-per-shot", 2, "--verify", ranks=2)
    assert (report["shots"], report["failures"], report["ranks"]) == (100, 0, 2)
    assert (root / "share/man/man1/qseam.1").read_text() == qseam("--reference", "man")
    completion = root / "share/bash-completion/completions/qseam"
    assert completion.read_text() == qseam("--reference", "bash")
