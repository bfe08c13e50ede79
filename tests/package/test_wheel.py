"""The manylinux wheel, in an environment that holds nothing else."""

import json
import os
import re
import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

import h5py
import pytest
from conftest import ROOT, Program
from outside import BUILD, UNOPTIMISED, assert_runs_the_manual, install_alone, run

pytestmark = pytest.mark.skipif(not shutil.which("apt-get"), reason="wheels are made with apt")

# All that manylinux lets a wheel take from the system, of what qseam might use.
ON_EVERY_LINUX = r"(ld-linux.*|lib(c|m|dl|rt|pthread|z|gcc_s))\.so"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = ROOT / "python" / "make_wheel.sh"
    run(script, BUILD / "tests" / "wheel", "dist", cwd=folder, PATH=path, **UNOPTIMISED)
    (made,) = (folder / "dist").iterdir()
    return made


@pytest.fixture(scope="module")
def python(wheel):
    return install_alone(wheel.parents[1], wheel)


@pytest.fixture
def from_wheel(python, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)  # or the command would find the tests' package
    program = Program(tmp_path)
    program.path = str(python.with_name("qseam"))
    return program


def test_it_carries_a_licence_for_each_library(wheel):
    assert re.fullmatch(r"qseam-[\d.]+-py3-none-manylinux.*\.whl", wheel.name)
    root = zipfile.Path(wheel)
    assert (root / "qseam/py.typed").exists()
    (licences,) = (path / "licenses" for path in root.iterdir() if path.name.endswith("dist-info"))
    assert (licences / "LICENSE").read_text() == (ROOT / "LICENSE").read_text()
    listed = (licences / "bundled/libraries.txt").read_text()
    packages = dict(map(str.split, listed.splitlines()))
    assert packages.keys() == {path.name for path in (root / "qseam.libs").iterdir()}
    assert not re.search("mpi|curl|gnutls|fortran", listed)
    for package in *packages.values(), "librandom123-dev":
        texts = [path.read_text("utf-8") for path in (licences / "bundled" / package).iterdir()]
        assert re.search("redistribut|permission", "".join(texts), re.IGNORECASE), package


def test_it_runs_the_manual(python, tmp_path):
    assert_runs_the_manual(python, tmp_path)


def test_it_loads_no_library_of_the_system(python, tmp_path):
    """The loader lists what the program and the library ask for, wherever else copies may be."""
    package = next(python.parents[1].glob("lib/*/site-packages/qseam"))
    for part in "bin/qseam", "libqseam.so":
        listing = run("ldd", package / part, cwd=tmp_path)
        assert "not found" not in listing
        paths = [Path(path).resolve() for path in re.findall(r"(/\S+) \(0x", listing)]
        bundled = [path for path in paths if path.parent == package.resolve().parent / "qseam.libs"]
        assert {"libhdf5", "libmetis"} <= {path.name.split("-")[0] for path in bundled}
        assert all(re.match(ON_EVERY_LINUX, path.name) for path in set(paths) - set(bundled))
    script = (
        "import qseam; qseam.Code('gross', 3).save('code.h5'); code = qseam.Code.load('code.h5');"
        "qseam.Decoder(code, threads=2).decode_batch(code.sample(0.01, 9).syndromes);"
        "print(open('/proc/self/maps').read())"
    )
    mapped = run(python, "-I", "-c", script, cwd=tmp_path)
    ours = re.findall(r"(/\S+)/lib(?:hdf5|metis|mpi|gomp|jansson|zip|xxhash|lzf|sz)\S*", mapped)
    assert {Path(folder).name for folder in ours} == {"qseam.libs"}


@pytest.mark.parametrize("order", ["qseam, h5py, mpi4py.MPI", "mpi4py.MPI, h5py, qseam"])
def test_ranks_share_a_process_with_h5py_and_mpi4py(python, tmp_path, order):
    script = f"""
import sys
sys.path.append({sysconfig.get_path("platlib")!r})  # for mpi4py
import {order}
comm = mpi4py.MPI.COMM_WORLD
qseam.Code("toric:3", 5).save(path := f"{{comm.rank}}.h5")
with h5py.File(path) as file:
    code = qseam.Code.load(path)
    assert file.attrs["L"] == code.L
shots = code.sample(0.01, 10, first_shot=10 * comm.rank)
right = (qseam.Decoder(code).decode_batch(shots.syndromes) == shots.observables).all(axis=1)
assert comm.allreduce(right.sum()) == 20
assert qseam.simulate(code, L=3, p=0.1, max_shots=10).points[0]["shots"] == 10
try:
    qseam.Decoder(code, comm=comm)
except ValueError as error:
    print(error)
"""
    output = run("mpirun", "-n", 2, python, "-I", "-c", script, cwd=tmp_path)
    assert output.count("needs a source build") == 2


def test_its_command_gives_the_source_build_s_results(qseam, from_wheel):
    from_wheel.build("gross", 5)
    from_wheel.sample(0.06, 50)
    with h5py.File(qseam.folder / "packed.h5", "w") as file:
        for name, compression in ("syndromes", "lzf"), ("observables", "gzip"):
            rows = qseam.datasets("shots.h5")[path := f"x_errors/{name}"]
            file.create_dataset(path, data=rows, compression=compression)
    from_wheel.decode("--threads", 2, shots="packed.h5", name="wheel.h5")
    qseam.decode()
    qseam.assert_same("result.h5", "wheel.h5")
    parts = "partition", "code.h5", "--parts", 3, "--json"
    assert json.loads(from_wheel(*parts)).keys() == json.loads(qseam(*parts)).keys()


def test_its_command_refuses_to_be_one_of_several_ranks(from_wheel):
    done = from_wheel.attempt("build", "--scaffold", "gross", "-L", 3, "-o", "code.h5", ranks=2)
    assert done.returncode == 2
    assert "needs a source build" in done.stderr
    assert not (from_wheel.folder / "code.h5").exists()
    assert from_wheel("--version", ranks=2, env={"QSEAM_MPI": "0"}).count("qseam") == 2
    assert run("mpirun", "-n", 1, from_wheel.path, "--version", cwd=from_wheel.folder)


def test_a_plot_without_matplotlib_says_what_to_install(python, tmp_path):
    script = """
import qseam
try:
    qseam.simulate("toric:2", L=3, p=0.1, max_shots=10).plot()
except ImportError as error:
    print(error)
"""
    assert "pip install matplotlib" in run(python, "-I", "-c", script, cwd=tmp_path)
