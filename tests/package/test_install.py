"""`cmake --install`, the released interface, and the ways to build against the library."""

import re

import pytest
from conftest import ROOT
from manual import blocks
from outside import (
    BUILD,
    assert_runs_the_main_job,
    build_and_run,
    copy_examples,
    expected_output,
    run,
)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installed tree, moved from where it was put."""
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", BUILD, "--prefix", folder / "first", cwd=folder)
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def libraries(prefix):
    return next(prefix.rglob("libqseam.so")).parent


@pytest.fixture
def examples(tmp_path):
    return copy_examples(tmp_path)


def test_the_installed_program_runs_the_main_job(qseam, prefix):
    assert_runs_the_main_job(qseam, prefix)


def test_the_library_exports_exactly_what_the_headers_declare(prefix, libraries):
    headers = "".join(path.read_text() for path in (prefix / "include/qseam").iterdir())
    declared = re.findall(r"^QSEAM_EXPORT [^(]*?(\w+)\(", headers, re.MULTILINE)
    symbols = run("nm", "--dynamic", "--defined-only", "libqseam.so", cwd=libraries)
    exported = {line.split()[-1] for line in symbols.splitlines()}
    assert {symbol.split("@@")[0] for symbol in exported} == {"QSEAM_0.1", "QSEAM_0.2", *declared}
    assert sum(symbol.endswith("@@QSEAM_0.1") for symbol in exported) == 17  # as released
    assert "soname: [libqseam.so.0]" in run("readelf", "--dynamic", "libqseam.so", cwd=libraries)


@pytest.mark.parametrize(
    ("header", "compiler"),
    [
        ("qseam.h", "cc -x c -std=c11"),
        ("qseam.h", "c++ -x c++ -std=c++11"),
        ("mpi.h", "mpicxx -x c++ -std=c++17 -DOMPI_SKIP_MPICXX"),
    ],
)
def test_the_headers_serve_c_and_cxx(prefix, libraries, tmp_path, header, compiler):
    text = (prefix / "include/qseam/qseam.h").read_text()
    structs = re.findall(r"typedef struct qseam_(\w+) {\s+size_t size;", text)
    uses = [f"qseam_{name} {name} = QSEAM_{name.upper()}_DEFAULTS;" for name in structs]
    free = "qseam_team_free" if header == "mpi.h" else "qseam_code_free"
    main = f"int main(void) {{ {free}(NULL); return method.size != sizeof method; }}"
    (tmp_path / "use.c").write_text("\n".join([f"#include <qseam/{header}>", *uses, main, ""]))
    flags = ["-Wall", "-Wextra", "-Wpedantic", "-Werror", f"-I{prefix}/include", f"-L{libraries}"]
    run(*compiler.split(), *flags, "use.c", "-lqseam", cwd=tmp_path)
    run("./a.out", cwd=tmp_path, LD_LIBRARY_PATH=libraries)


RELEASED_HEADERS = ROOT / "tests/fixtures/headers-0.1"


def test_programs_built_with_the_released_headers_run_unchanged(libraries, examples):
    output = ""
    for name, launcher in ("decode", []), ("team", ["mpirun", "-n", 2]):
        run(
            "mpicc", f"{name}.c", f"-I{RELEASED_HEADERS}", f"-L{libraries}", "-lqseam", cwd=examples
        )
        output += run(*launcher, "./a.out", cwd=examples, LD_LIBRARY_PATH=libraries)
    assert output == expected_output()


def test_released_fields_and_constants_have_not_moved(prefix, tmp_path):
    text = re.sub(r"/\*.*?\*/", "", (RELEASED_HEADERS / "qseam/qseam.h").read_text(), flags=re.S)
    numbers = re.findall(r"QSEAM_\w+", "".join(re.findall(r"enum \w+ {.*?}", text, re.S)))
    for name, body in re.findall(r"typedef struct (\w+) {(.*?)}", text, re.S):
        for field in re.findall(r"(\w+)[,;]", re.sub(r"\(\*(\w+)\)\(.*\)", r"\1", body)):
            numbers += [f"offsetof({name}, {field})", f"sizeof (({name} *)0)->{field}"]
    prints = "".join(f'printf("{number} %zu\\n", (size_t){number});' for number in numbers)
    source = f"#include <qseam/qseam.h>\n#include <stdio.h>\nint main(void) {{ {prints} }}"
    (tmp_path / "use.c").write_text(source)
    then, now = (
        run("sh", "-c", 'cc -I"$0" use.c && ./a.out', headers, cwd=tmp_path)
        for headers in (RELEASED_HEADERS, prefix / "include")
    )
    assert "offsetof(qseam_job, notice)" in then
    assert now == then


def test_pkg_config_as_the_manual_shows(libraries, examples):
    (script,) = blocks("c-api", "sh")
    paths = {"PKG_CONFIG_PATH": libraries / "pkgconfig", "LD_LIBRARY_PATH": libraries}
    assert run("sh", "-ec", script, cwd=examples, **paths) == expected_output()


def test_find_package(prefix, examples):
    assert build_and_run(examples, f"-DCMAKE_PREFIX_PATH={prefix}") == expected_output()
