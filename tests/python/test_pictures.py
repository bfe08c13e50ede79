"""qseam.draw and qseam.embed against the program, and what a notebook shows."""

from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from qseam import Code, Decoder, draw, embed


@pytest.mark.parametrize(("errors", "bit_packed"), [("x", False), ("z", True)])
def test_shots_in_memory_are_drawn_as_their_file_is(qseam, tmp_path, errors, bit_packed):
    qseam.build("toric:3", 7)
    qseam.sample(0.05, 4, "--flips", "--erasure", 0.1, "--noise", errors)
    expected = qseam("draw", "code.h5", "shots.h5", "--shot", 2, "--patch", 1, "-o", "-")
    code = Code("toric:3", 7)
    shots = code.sample(0.05, 4, errors=errors, erasure=0.1, flips=True, bit_packed=bit_packed)
    picture = draw(code, shots, shot=2, patch=1, errors=errors)
    assert picture._repr_svg_() == expected
    assert picture._repr_png_() is None
    assert draw(code, tmp_path / "shots.h5", shot=2, patch=1) == picture
    picture.save(tmp_path / "patch.svg")
    assert (tmp_path / "patch.svg").read_text() == expected
    with pytest.raises(ValueError, match="the picture is SVG"):
        picture.save(tmp_path / "patch.png")
    with pytest.raises(ValueError, match="has 4 shots"):
        draw(code, shots, shot=4, errors=errors)
    with pytest.raises(ValueError, match="syndromes has shape"):
        draw(Code("toric:3", 5), shots)


def test_the_program_s_warnings_are_python_s(tmp_path):
    code = Code("toric:2", 3)
    with h5py.File(path := tmp_path / "shots.h5", "w") as file:
        file["x_errors/syndromes"] = code.sample(0.1, 2).syndromes
        file["x_errors/erasure"] = np.zeros((2, code.qubits))
    with pytest.warns(RuntimeWarning, match="erasures"):
        draw(code, path)


def test_a_layout_is_the_program_s(qseam, tmp_path):
    qseam.build("toric:2", 9)
    flags = "--method", "planes", "--parts", 2, "-o", "layout.h5", "--picture", "layout.png"
    facts, stored = qseam.json("embed", "code.h5", *flags), qseam.datasets("layout.h5")
    code = Code("toric:2", 9)
    layout = embed(code, method="planes", parts=2)
    assert layout.most_at_a_point == facts["most_at_a_point"]
    assert layout.picture._repr_png_() == (tmp_path / "layout.png").read_bytes()
    lengths = []
    for kind, matrix in ("x_checks", code.hx), ("z_checks", code.hz):
        np.testing.assert_array_equal(layout.ranks[kind], stored[f"{kind}/rank"])
        checks, qubits = matrix.nonzero()
        steps = layout.positions[kind][checks] - layout.positions["qubits"][qubits]
        lengths.append(np.linalg.norm(steps, axis=1).max())
    assert layout.longest_distance == pytest.approx(max(lengths))
    assert "data:image/png" in layout._repr_html_()
    bare = embed(code, positions=False, picture=False, method="planes")
    assert (bare.side, bare.positions, bare.picture) == (facts["side"], {}, None)
    with pytest.raises(ValueError, match="--scale is for --method search"):
        embed(code, method="planes", scale=3)


def cells(shown):
    table = ElementTree.fromstring(shown._repr_html_())
    return table.findtext("caption"), [[cell.text for cell in row] for row in table.iter("tr")]


def test_a_notebook_shows_summaries():
    code = Code("gross", 3)
    caption, rows = cells(code)
    assert "[[2304, 12]]" in caption
    assert dict(zip(*rows, strict=True))["qubits"] == "2,304"
    shots = code.sample(0.01, 20)
    assert cells(shots)[1][1] == ["syndromes", "20 × 1,152", "20"]
    shots.syndromes[0, 0] ^= 1
    assert cells(Decoder(code).solve(shots.syndromes))[0] == "20 shots: 19 SOLVED, 1 IMPOSSIBLE"
