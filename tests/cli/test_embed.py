import itertools
from xml.etree import ElementTree

import matplotlib.image
import numpy as np
import pytest
import scipy.io

ROLES = ["qubits", "x_checks", "z_checks"]


def embed(qseam, *flags, name="layout.h5"):
    return qseam.json("embed", "code.h5", "-o", name, *flags), qseam.datasets(name)


# toric:2 at L = 75 and surface:2 at L = 255 take several slabs, and the emptiest cubes are sorted.
@pytest.mark.parametrize(
    ("scaffold", "L", "scale"),
    [
        ("toric:3", 1, 2),
        ("gross", 5, 2),
        ("surface:3", 9, 0.3),
        ("toric:2", 75, 4),
        ("surface:2", 41, 8),
        ("toric:3", 1, None),
        ("gross", 3, None),
        ("surface:2", 255, None),
    ],
)
def test_the_two_numbers_are_those_of_the_file(qseam, scaffold, L, scale):
    qseam.build(scaffold, L)
    flags = ("--scale", scale, "--sweeps", 2) if scale else ("--method", "planes")
    facts, data = embed(qseam, *flags)
    longest = 0
    for checks in "xz":
        qseam("export", "code.h5", "--what", f"h{checks}", "-o", "h.mtx")
        h = scipy.io.mmread(qseam.folder / "h.mtx")
        positions = data[f"{checks}_checks/position"], data["qubits/position"]
        assert h.shape == tuple(map(len, positions))
        steps = positions[0][h.row] - positions[1][h.col]
        longest = max(longest, np.linalg.norm(steps, axis=1).max())
        assert np.abs(steps).max() <= np.ceil((1 if scale else 6) * facts["side"] / L)
    points = np.concatenate([data[f"{role}/position"] for role in ROLES])
    _, loads = np.unique(points, axis=0, return_counts=True)
    assert points.min() >= 0 and points.max() <= facts["side"]
    assert facts["side"] == (round(scale * L) if scale else points.max())
    assert facts["longest_distance"] == pytest.approx(longest)
    assert facts["most_at_a_point"] == loads.max()
    assert facts["mean_at_a_used_point"] == pytest.approx(loads.mean())


def test_planes_follow_their_formula(qseam):
    L, m = 7, 3
    qseam.build("surface:3", L)
    _, data = embed(qseam, "--method", "planes")
    expected = []
    for x, q1, q2, z in qseam.datasets("code.h5")["squares"]:
        for i, j in itertools.product(range(1, L, 2), repeat=2):
            weights = np.array([L - max(i, j), abs(i - j), min(i, j)])
            labels = L + np.array([x, q1 if i >= j else q2, z], int)
            expected.append(np.floor(labels * weights / weights.max() + 0.5))
    np.testing.assert_array_equal(data["z_checks/position"][-len(expected) :], expected)
    assert len(expected) == len(qseam.datasets("code.h5")["squares"]) * m * m


@pytest.mark.parametrize(("scaffold", "L"), [("toric:3", 37), ("toric:5", 101)])
def test_planes_stay_local_as_the_scaffold_grows(qseam, scaffold, L):
    qseam.build(scaffold, L)
    facts = qseam.json("embed", "code.h5", "--method", "planes")
    assert facts["most_at_a_point"] <= 10 and facts["longest_distance"] < 10


@pytest.mark.parametrize("L", [3, 15, 41])
def test_planes_give_each_face_of_a_folded_triangle_distinct_points(qseam, L):
    """The step of the proof in docs/layout.md that bounds the crowding at every L."""
    qseam.build("toric:2", L)
    facts, data = embed(qseam, "--method", "planes")
    i, j = (index.ravel() for index in np.mgrid[1:L:2, 1:L:2])
    face = np.argmax([L - np.maximum(i, j), abs(i - j), np.minimum(i, j)], axis=0)
    for square in data["z_checks/position"][-16 * len(i) :].reshape(16, -1, 3):
        assert len(np.unique(np.c_[square, face, i >= j], axis=0)) == len(i)
    assert facts["most_at_a_point"] <= 5 * 4


def test_planes_take_a_scaffold_wider_than_the_searchs_cube(qseam):
    qseam.build("toric:91", 1)
    facts = qseam.json("embed", "code.h5", "--method", "planes")
    assert (facts["side"], facts["most_at_a_point"]) == (2 * 91**2, 1)


@pytest.mark.parametrize("method", ["search", "planes"])
def test_the_picture_has_a_colour_for_each_rank(qseam, method):
    qseam.build("toric:2", 9)
    for parts in (1, 2):
        qseam("embed", "code.h5", "--method", method, "--parts", parts, "--picture", "a.png")
        red, _, blue = matplotlib.image.imread(qseam.folder / "a.png").transpose(2, 0, 1)
        assert (red > blue + 0.3).mean() > 0.01
        assert ((blue > red + 0.3).mean() > 0.01) == (parts == 2)
        assert red[[0, -1]].min() == red[:, [0, -1]].min() == 1


def test_a_picture_is_not_taken_for_a_layout_file(qseam):
    qseam.build("toric:2", 3)
    done = qseam.attempt("embed", "code.h5", "-o", "layout.h5", "--picture", "a.png")
    assert (done.returncode, done.stderr) == (0, "")
    (qseam.folder / "layout.h5").rename(qseam.folder / "a.png")
    assert "--force" in qseam.refuses("embed", "code.h5", "--picture", "a.png")


def test_the_search_thins_the_crowding_and_follows_its_seed(qseam):
    qseam.build("toric:3", 15)
    start, _ = embed(qseam, "--sweeps", 0)
    improved, first = embed(qseam)
    assert improved["most_at_a_point"] < start["most_at_a_point"]
    embed(qseam, name="again.h5")
    qseam.assert_same("layout.h5", "again.h5")
    _, other = embed(qseam, "--seed", 1)
    assert not np.array_equal(other["qubits/position"], first["qubits/position"])


def test_xdmf_describes_every_dataset_and_ranks_own_whole_squares(qseam):
    squares = qseam.build("toric:4", 5)["squares"]
    _, data = embed(qseam, "--parts", 4, name="a&b.h5")
    described = {}
    for item in ElementTree.parse(qseam.folder / "a&b.xdmf").iter("DataItem"):
        described[item.text] = tuple(map(int, item.get("Dimensions").split()))
    assert described == {f"a&b.h5:/{path}": array.shape for path, array in data.items()}
    inside = [
        data[f"{role}/rank"][-squares * n :] for role, n in zip(ROLES, [8, 4, 4], strict=True)
    ]
    owners = np.hstack([ranks.reshape(squares, -1) for ranks in inside])
    assert (owners == owners[:, :1]).all()
    most = qseam.json("partition", "code.h5", "--parts", 4)["most_squares"]
    assert np.bincount(owners[:, 0]).max() == most and set(owners[:, 0]) == {0, 1, 2, 3}


def test_bad_requests_are_refused(qseam):
    qseam.build("toric:2", 9001, name="big.xdmf")
    assert "limit is 16384" in qseam.refuses("embed", "big.xdmf")
    assert "would overwrite" in qseam.refuses("embed", "big.xdmf", "-o", "big.h5")
    assert "colon" in qseam.refuses("embed", "big.xdmf", "-o", "a:b.h5")
    assert "needs --output" in qseam.refuses("embed", "big.xdmf", "--parts", 2)
    assert "search alone" in qseam.refuses("embed", "big.xdmf", "--method", "planes", "--seed", 1)
    assert "--picture draws" in qseam.refuses("embed", "big.xdmf", "-o", "a.png")
    assert "ends in .png" in qseam.refuses("embed", "big.xdmf", "--picture", "a.svg")
    qseam.build("toric:2", 16385)
    assert "limit is 16384" in qseam.refuses("embed", "code.h5", "--method", "planes")
