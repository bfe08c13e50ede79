"""Code.circuit, against the program. tests/cli/test_circuit.py checks the circuits themselves."""

import locale
import subprocess
import sys

import pytest
import stim
from manual import blocks

from qseam import Code


@pytest.mark.parametrize(("errors", "cycles"), [("x", 1), ("z", 4)])
def test_the_text_is_the_program_s(qseam, errors, cycles):
    qseam.build("gross", 3)
    flags = ("--what", "circuit", "--cycles", cycles, "--p", 0.002, "--noise", errors)
    text = Code("gross", 3).circuit(cycles=cycles, p=0.002, errors=errors)
    assert text == qseam("export", "code.h5", *flags, "-o", "-")
    assert stim.Circuit(text).num_observables == 12


def test_the_manual_s_example_runs():
    exec(blocks("circuits", "python")[0])


@pytest.mark.parametrize(
    ("arguments", "kind", "cause"),
    [
        ({"cycles": 0}, ValueError, "at least 1"),
        ({"cycles": -1}, ValueError, "cycles is -1"),
        ({"cycles": 1 << 62}, ValueError, "to 1000000000"),
        ({"cycles": 2.5}, TypeError, "integer"),
        ({"p": 0.8}, ValueError, "0.75"),
        ({"p": float("nan")}, ValueError, "p is nan"),
        ({"p": "0.1"}, TypeError, "str"),
        ({"errors": "y"}, ValueError, "'x' or 'z'"),
    ],
)
def test_bad_experiments_are_refused(arguments, kind, cause):
    with pytest.raises(kind, match=cause):
        Code("toric:2", 3).circuit(**{"cycles": 2, "p": 0.01} | arguments)


def test_a_decimal_comma_stays_out_of_the_text(tmp_path, monkeypatch):
    source = tmp_path / "source"
    source.write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    )
    # Its status is 1, since the other categories are missing.
    subprocess.run(["localedef", "--quiet", "-c", "-i", source, tmp_path / "comma"], check=False)
    if not (tmp_path / "comma" / "LC_NUMERIC").exists():
        pytest.skip("localedef cannot make a locale here")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    code, before = Code("toric:2", 1), locale.setlocale(locale.LC_NUMERIC)
    expected = code.circuit(cycles=2, p=0.25)
    locale.setlocale(locale.LC_NUMERIC, "comma")
    try:
        assert code.circuit(cycles=2, p=0.25) == expected
        assert locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


SHORT_OF_MEMORY = """
import resource, qseam
code = qseam.Code("toric:3", 101)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (48 << 20),) * 2)
code.circuit(cycles=3, p=0.001)
"""


def test_text_that_outgrows_memory_is_an_error_and_not_cut_short():
    command = [sys.executable, "-c", SHORT_OF_MEMORY]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert "RuntimeError: out of memory: the circuit's text" in done.stderr
