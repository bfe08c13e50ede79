"""The `qseam` fixture runs the built program in a temporary folder."""

import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
SANITIZED = os.environ.get("QSEAM_SANITIZED") == "1"


class Program:
    def __init__(self, folder):
        self.folder = folder
        self.path = os.environ.get("QSEAM_PROGRAM", str(ROOT / "build" / "qseam"))
        self.sanitized = SANITIZED

    def environment(self, ranks=1, **more):
        env = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        # Shared memory alone starts quickest, and leaves the network out of the tests.
        env.update(OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader")
        # Tests run side by side, so ranks must neither spin nor be pinned to the same cores.
        env.update(OMPI_MCA_mpi_yield_when_idle="1", OMPI_MCA_hwloc_base_binding_policy="none")
        if ranks > 1:
            env["ASAN_OPTIONS"] = "detect_leaks=0"  # Open MPI leaks
        return env | more

    def command(self, *args, ranks=1):
        # Without the second flag mpirun waits a second or two after each failure.
        launcher = ["mpirun", "--oversubscribe", "--mca", "odls_base_sigkill_timeout", "0"]
        return [*([*launcher, "-n", str(ranks)] if ranks > 1 else []), self.path, *map(str, args)]

    def attempt(self, *args, ranks=1, env=None, **options):
        return subprocess.run(
            self.command(*args, ranks=ranks),
            cwd=self.folder,
            env=self.environment(ranks, **(env or {})),
            capture_output=True,
            timeout=120,
            check=False,
            **{"text": True} | options,
        )

    def __call__(self, *args, **options):
        """Requires success, and returns standard output."""
        done = self.attempt(*args, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def json(self, *args, **options):
        return json.loads(self(*args, "--json", **options))

    def refuses(self, *args, status=2, **options):
        """Requires the exit status and exactly one error, and returns that error."""
        done = self.attempt(*args, **options)
        errors = [line for line in done.stderr.splitlines() if line.startswith("qseam: error: ")]
        assert (done.returncode, len(errors)) == (status, 1), done.stderr
        assert "HDF5-DIAG" not in done.stderr
        return errors[0]

    def build(self, scaffold, L, name="code.h5"):
        self("build", "--scaffold", scaffold, "-L", L, "-o", name)
        return self.json("info", name)

    def sample(self, p, shots, *flags, name="shots.h5", **options):
        self("sample", "code.h5", "--p", p, "--shots", shots, "-o", name, *flags, **options)

    def decode(self, *flags, shots="shots.h5", name="result.h5", **options):
        """Decodes with code.h5, and returns the report."""
        return self.json("decode", "code.h5", shots, "-o", name, *flags, **options)

    def datasets(self, name):
        """Every dataset of a file, by path."""
        found = {}

        def visit(path, item):
            if isinstance(item, h5py.Dataset):
                found[path] = item[()]

        with h5py.File(self.folder / name, "r") as file:
            file.visititems(visit)
        return found

    def assert_same(self, first, second):
        a, b = self.datasets(first), self.datasets(second)
        assert a.keys() == b.keys()
        for path in a:
            np.testing.assert_array_equal(a[path], b[path], err_msg=path)


@pytest.fixture
def qseam(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def fault(qseam):
    """Options for a run in which one call goes wrong; see faults/inject.c."""
    if qseam.sanitized:
        pytest.skip("ASan replaces the same functions")
    library = Path(qseam.path).parent / "tests" / "libqseam_inject.so"
    return lambda *how: {
        "env": {"LD_PRELOAD": str(library), "QSEAM_FAULT": " ".join(map(str, how))}
    }
