"""Working as a user would, outside the checkout."""

import os
import subprocess
from pathlib import Path

from conftest import ROOT, Program

BUILD = Path(os.environ.get("QSEAM_BUILD", ROOT / "build"))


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
