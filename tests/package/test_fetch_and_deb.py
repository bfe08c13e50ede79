"""Building qseam within another project, and its Debian package."""

import shutil

import pytest
from outside import (
    BUILD,
    assert_runs_the_main_job,
    build_and_run,
    copy_examples,
    expected_output,
    run,
    snapshot,
)


def test_fetch_content(tmp_path):
    """With no build type this is unoptimised, and must still give the same answers."""
    examples = copy_examples(tmp_path)
    assert build_and_run(examples, f"-DQSEAM_GIT_URL={snapshot(tmp_path)}") == expected_output()


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's tools")
def test_the_deb_lists_its_dependencies_and_runs(qseam, tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (deb,) = tmp_path.glob("qseam_*.deb")
    depends = run("dpkg-deb", "--field", deb, "Depends", cwd=tmp_path)
    for library in "libopenmpi", "libhdf5-openmpi", "libmetis", "libgomp":
        assert library in depends
    run("dpkg-deb", "--extract", deb, "root", cwd=tmp_path)
    assert_runs_the_main_job(qseam, tmp_path / "root/usr")
    assert list(tmp_path.glob("root/usr/lib/**/libqseam.so.0"))
