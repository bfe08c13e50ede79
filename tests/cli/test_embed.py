from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.io

ROLES = ["qubits", "x_checks", "z_checks"]


def embed(qseam, *flags, name="layout.h5"):
    return qseam.json("embed", "code.h5", "-o", name, *flags), qseam.datasets(name)


# The last cube is counted in several slabs.
@pytest.mark.parametrize(
    ("scaffold", "L", "scale"),
    [("toric:3", 1, 2), ("gross", 5, 2), ("surface:3", 9, 0.3), ("toric:2", 75, 4)],
)
def test_the_two_numbers_are_those_of_the_file(qseam, scaffold, L, scale):
    qseam.build(scaffold, L)
    facts, data = embed(qseam, "--scale", scale, "--sweeps", 2)
    longest = 0
    for checks in "xz":
        qseam("export", "code.h5", "--what", f"h{checks}", "-o", "h.mtx")
        h = scipy.io.mmread(qseam.folder / "h.mtx")
        positions = data[f"{checks}_checks/position"], data["qubits/position"]
        assert h.shape == tuple(map(len, positions))
        steps = positions[0][h.row] - positions[1][h.col]
        longest = max(longest, np.linalg.norm(steps, axis=1).max())
        assert np.abs(steps).max() <= np.ceil(facts["side"] / L)
    points = np.concatenate([data[f"{role}/position"] for role in ROLES])
    _, loads = np.unique(points, axis=0, return_counts=True)
    assert points.min() >= 0 and points.max() <= facts["side"] == round(scale * L)
    assert facts["longest_distance"] == pytest.approx(longest)
    assert facts["most_at_a_point"] == loads.max()
    assert facts["mean_at_a_used_point"] == pytest.approx(loads.mean())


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
