"""Includes point the way that docs/architecture.md says."""

import re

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
