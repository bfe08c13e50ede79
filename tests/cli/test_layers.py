"""Includes point the way that docs/architecture.md says."""

import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

from conftest import ROOT

TABLE = (ROOT / "docs" / "architecture.md").read_text().split("## Layers")[1].split("##")[0]
LAYERS = re.findall(r"^\| `([\w/]+)` \|", TABLE, re.MULTILINE)
NAMES = [layer.split("/")[-1] for layer in LAYERS]
USERS = {"mpi.h": {"qseam", "mpi"}, "hdf5.h": {"store", "formats", "cli"}, "metis.h": {"partition"}}


def test_the_table_has_every_folder():
    assert {f"src/{folder.name}" for folder in (ROOT / "src").iterdir()} <= set(LAYERS)


def test_no_layer_includes_a_later_one_or_anothers_library():
    for depth, layer in enumerate(LAYERS):
        for source in (ROOT / layer).rglob("*.[ch]"):
            text = source.read_text()
            assert set(re.findall(r'#include "(\w+)/', text)) <= set(NAMES[: depth + 1]), source
            for header, users in USERS.items():
                assert f"<{header}>" not in text or NAMES[depth] in users, source


def test_no_headers_and_their_sources_include_each_other_in_a_circle():
    uses = defaultdict(set)
    for layer in LAYERS[1:]:
        for header in (ROOT / layer).rglob("*.h"):
            name = header.relative_to(ROOT).with_suffix("").as_posix().removeprefix("src/")
            for path in filter(Path.exists, (header, header.with_suffix(".c"))):
                uses[name] |= set(re.findall(r'#include "(.*)\.h"', path.read_text())) - {name}
    # The decoders' own folders are left out: there a table and its entries know each other.
    of_files = {n: used for n, used in uses.items() if re.match("store|job|study|api|cli", n)}
    assert len(of_files) > 10
    TopologicalSorter(of_files).prepare()
