import re
from collections import Counter
from xml.etree import ElementTree

import pytest


def layers(text):
    """For each layer, the strokes of each square as pairs of points."""

    def strokes(path):
        found = re.findall(r"M(\d+) (\d+)L(\d+) (\d+)", path.get("d", ""))
        return [((int(a), int(b)), (int(c), int(d))) for a, b, c, d in found]

    groups = ElementTree.fromstring(text).findall("{*}g")
    return {group.get("id"): [strokes(path) for path in group] for group in groups}


def box(stroke):
    (a, b), (c, d) = stroke
    return min(a, c), min(b, d), max(a, c), max(b, d)


def covered(point, strokes):
    return any(a <= point[0] <= c and b <= point[1] <= d for a, b, c, d in map(box, strokes))


def middle(stroke):
    return tuple((a + b) / 2 for a, b in zip(*stroke, strict=True))


def odd_ends(strokes):
    return {end for end, n in Counter(end for s in strokes for end in s).items() if n % 2}


@pytest.mark.parametrize(
    ("scaffold", "squares", "noise"),
    [
        ("toric:3", 4, ["--noise", "x"]),
        ("gross", 9, ["--noise", "z"]),
        ("gross", 9, ["--noise", "x", "--erasure", 0.1]),
    ],
)
def test_the_picture_obeys_the_decoders_rules(qseam, scaffold, squares, noise):
    qseam.build(scaffold, 15)
    qseam.sample(0.05, 3, "--flips", *noise)
    picture = layers(qseam("draw", "code.h5", "shots.h5", "--shot", 2, "--patch", 5, "-o", "-"))
    assert len(picture["seams"]) == squares
    assert ("erasures" in picture) == ("--erasure" in noise)
    for square, ((_, q1), (_, q2)) in enumerate(picture["seams"]):
        left, top, right, bottom = box((q1, q2))

        def inside(points, x=(left, right), y=(top, bottom)):
            return {p for p in points if x[0] < p[0] < x[1] and y[0] < p[1] < y[1]}

        errors, correction = picture["errors"][square], picture["correction"][square]
        lit = inside(dot for dot, _ in picture["lit-checks"][square])
        assert lit and lit == inside(odd_ends(errors)) == inside(odd_ends(correction))
        for point in lit | inside(map(middle, correction)):
            assert covered(point, picture["clusters"][square])


@pytest.mark.parametrize("L", [1, 3])
def test_errors_are_left_out_when_the_file_has_none(qseam, L):
    qseam.build("surface:3", L)
    qseam.sample(0.2, 1)
    qseam("draw", "code.h5", "shots.h5", "-o", "patch.svg")
    picture = layers((qseam.folder / "patch.svg").read_text())
    assert "correction" in picture and "errors" not in picture


def test_what_is_not_there_is_refused(qseam):
    qseam.build("toric:3", 3)
    qseam.sample(0.1, 2)
    draw = ["draw", "code.h5", "shots.h5", "-o", "patch.svg"]
    assert "has 2 shots" in qseam.refuses(*draw, "--shot", 2)
    assert "has 9 X checks" in qseam.refuses(*draw, "--patch", 9)
    assert "no syndromes of Z errors" in qseam.refuses(*draw, "--noise", "z")
    assert not list(qseam.folder.glob("patch*"))
