"""The programs in examples/, as this build made them."""

import re
import subprocess
import textwrap
from pathlib import Path

import numpy as np
from conftest import ROOT
from manual import blocks


def run_example(qseam, name, ranks=1):
    *launcher, program = qseam.command(ranks=ranks)
    command = [*launcher, Path(program).parent / "examples" / name]
    # The team example starts MPI even on one rank, and Open MPI leaks.
    environment = qseam.environment(2 if name == "team" else 1)
    output = subprocess.check_output(command, env=environment, text=True, timeout=120)
    return [int(number) for number in re.findall(r"\d+", output)]


def test_decoding_in_memory_fails_as_often_as_the_program(qseam):
    qseam.build("gross", 9)
    qseam.sample(0.06, 200)
    assert run_example(qseam, "decode") == [qseam.decode()["failures"], 200]


def test_a_team_finds_the_correction_of_the_program(qseam):
    qubits = qseam.build("gross", 51)["qubits"]
    qseam.sample(0.03, 1)
    qseam.decode("--corrections")
    weight = np.unpackbits(qseam.datasets("result.h5")["x_errors/corrections"]).sum()
    assert run_example(qseam, "team", ranks=3) == [weight, qubits]


def test_a_stream_fails_as_often_as_the_program(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.02, 100, "--cycles", 60)
    assert run_example(qseam, "stream") == [qseam.decode()["failures"], 100]


def test_a_model_blames_the_likelier_errors(qseam):
    assert run_example(qseam, "model") == [0, 0, 1, 1, 2, 1, 3, 0]


def test_the_manual_quotes_the_examples():
    for language, pattern in ("c", "*.c"), ("cmake", "CMakeLists.txt"):
        source = "".join(path.read_text() for path in (ROOT / "examples").glob(pattern))
        for block in blocks("c-api", language):
            assert any(textwrap.indent(block, depth * "    ") in source for depth in (1, 2))
