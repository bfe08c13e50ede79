"""What a plain `cmake -S . -B out` needs."""

import re
import subprocess

import pytest
from conftest import ROOT


def configure(folder, *settings):
    command = ["cmake", "-S", ROOT, "-B", folder, *settings]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def configured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    done = configure(folder)
    assert done.returncode == 0, done.stderr
    return folder


def test_the_libraries_of_the_tests_are_not_looked_for(configured):
    assert not re.search("CMOCKA|QSEAM_PYTHON", (configured / "CMakeCache.txt").read_text())


@pytest.mark.parametrize(("version", "needed"), [("1.10.6", "1.10.7"), ("1.12.0", "1.12.1")])
def test_an_hdf5_without_the_switch_for_locks_is_refused(configured, tmp_path, version, needed):
    (tmp_path / "FindHDF5.cmake").write_text(
        f"set(HDF5_VERSION {version})\nset(HDF5_IS_PARALLEL ON)\n"
        "find_package_handle_standard_args(HDF5 REQUIRED_VARS HDF5_VERSION"
        " VERSION_VAR HDF5_VERSION)"
    )
    done = configure(configured, f"-DCMAKE_MODULE_PATH={tmp_path}")
    assert done.returncode != 0
    assert version in done.stderr
    assert needed in done.stderr
