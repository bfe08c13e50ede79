"""What is generated from the command tables."""

import re
import subprocess

import pytest
from conftest import ROOT


def flags_by_command(qseam):
    commands = re.findall(r"^  (\w+)  ", qseam("--help"), re.MULTILINE)
    assert "decode" in commands
    pattern = re.compile(r"^  (?:-\w, )?(--[\w-]+)", re.MULTILINE)
    return {name: set(pattern.findall(qseam(name, "--help"))) for name in commands}


@pytest.fixture
def complete(qseam, tmp_path):
    """Gives the reply to some words, ending with FILES if bash would also offer files."""
    (tmp_path / "qseam.bash").write_text(qseam("--reference", "bash"))
    script = """source qseam.bash; compopt() { COMPREPLY+=(FILES); }
        COMP_WORDS=(qseam "$@") COMP_CWORD=$#; _qseam; echo "${COMPREPLY[@]}" """

    def reply(*words):
        command = ["bash", "-c", script, "bash", *words]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    return reply


def test_the_commands_page_is_fresh(qseam):
    page = (ROOT / "docs" / "commands.md").read_text()
    assert page == qseam("--reference", "markdown"), "refresh it with ./run docs"


def test_the_man_page_is_valid_and_names_every_flag(qseam):
    command = ["groff", "-man", "-ww", "-Tutf8", "-P-cbou"]
    source = qseam("--reference", "man")
    done = subprocess.run(command, input=source, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    for name, flags in flags_by_command(qseam).items():
        section = re.search(rf"^   {name}\n(.*?)^ {{0,3}}\w", done.stdout, re.MULTILINE | re.DOTALL)
        assert flags <= set(re.findall(r"--[\w-]+", section[1]))


def test_completion_offers_every_command_and_flag(qseam, complete):
    expected = flags_by_command(qseam)
    assert set(complete("")) == {*expected, "help"}
    for name, flags in expected.items():
        assert set(complete(name, "--")) == {*flags, "--help"}


def test_completion_offers_values(complete):
    assert complete("dec") == ["decode"]
    assert complete("sample", "--noise", "x") == ["x", "xz"]
    assert complete("sample", "--noise", "=", "d") == ["depolarizing"]
    assert complete("sample", "--shots", "") == []
    assert complete("sample", "-o", "") == complete("decode", "code.h5", "") == ["FILES"]


def test_an_unknown_format_is_refused(qseam):
    assert "expected markdown, man or bash" in qseam.refuses("--reference", "pdf")
