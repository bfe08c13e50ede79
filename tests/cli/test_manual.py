"""The commands that the manual shows run, and its links lead somewhere."""

import re
import shlex

import pytest
from conftest import ROOT
from manual import blocks

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMAND = re.compile(r"(?:mpirun -n (\d+) )?(?:build/)?qseam (.*)")


def commands(page):
    text = "".join(re.findall(r"^```sh\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL))
    lines = (COMMAND.fullmatch(line) for line in text.replace("\\\n", "").splitlines())
    return [(int(line[1] or 1), shlex.split(line[2], comments=True)) for line in lines if line]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda p: p.stem)
def test_a_pages_commands_run_in_order(qseam, page):
    if qseam.sanitized:
        pytest.skip("the examples are sized for an optimised build")
    qseam.build("toric:3", 1)
    for name in ("hx", "hz"):
        qseam("export", "code.h5", "--what", name, "-o", f"{name}.mtx")
    qseam.build("gross", 9)
    qseam.sample(0.03, 10)
    for ranks, args in commands(page):
        qseam(*args, ranks=ranks)


def test_shots_saved_as_the_manual_shows_decode(qseam, monkeypatch):
    monkeypatch.chdir(qseam.folder)
    exec(blocks("files", "python")[0])
    qseam.build("gross", 9)
    assert qseam.decode(shots="mine.h5")["shots"] == 100


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors(target), (page.name, path, anchor)
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])
