import re
import shutil
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import scipy.io

LAYERS = ("--geometry", "layers")


def build(qseam, scaffold, spacing, name="code.h5"):
    return qseam.json("build", "--scaffold", scaffold, *LAYERS, "--spacing", spacing, "-o", name)


def matrix(qseam, what):
    qseam("export", "code.h5", "--what", what, "-o", "matrix.mtx")
    return scipy.io.mmread(qseam.folder / "matrix.mtx").tocsr().astype(int)


def bits(rows, count):
    return np.unpackbits(rows, axis=-1, count=count, bitorder="little")


def test_shots_and_corrections_fit_the_matrices_on_any_ranks(qseam):
    qubits = build(qseam, "toric:2", 3)["qubits"]
    noise = ("--noise", "depolarizing", "--flips", "--seed", 7)
    qseam.sample(0.04, 20, *noise)
    qseam.sample(0.04, 20, *noise, "--ranks-per-shot", 3, name="split.h5", ranks=3)
    qseam.assert_same("shots.h5", "split.h5")
    report = qseam.decode("--corrections", "--verify")
    assert (report["decoder"], report["failures"]) == ("global", 0)
    qseam.decode("--corrections", "--ranks-per-shot", 3, name="other.h5", ranks=3)
    qseam.assert_same("result.h5", "other.h5")
    shots, result = qseam.datasets("shots.h5"), qseam.datasets("result.h5")
    for group, seen_by in ("x_errors", "z"), ("z_errors", "x"):
        for rows in shots[f"{group}/flips"], result[f"{group}/corrections"]:
            for what, name in ("h", "syndromes"), ("l", "observables"):
                expected = (matrix(qseam, what + seen_by) @ bits(rows, qubits).T).T % 2
                assert (bits(shots[f"{group}/{name}"], expected.shape[1]) == expected).all()


def test_a_sweep_names_the_geometry_and_improves_with_the_spacing(qseam):
    flags = ("simulate", "--scaffold", "surface:3", *LAYERS, "--spacing", "1,3", "--max-shots", 100)
    small, large = qseam.json(*flags, "--p", 0.09)["points"]
    assert [(point["geometry"], point["spacing"]) for point in (small, large)] == [
        ("layers", 1),
        ("layers", 3),
    ]
    assert small["errors"] > large["errors"]
    assert "spacing" in qseam(*flags, "--p", 0).splitlines()[0]
    assert "only a subdivided code has a length L" in qseam.refuses(
        *flags, "--p", 0, "--cycles", "2L"
    )


def test_noisy_cycles_are_decoded(qseam):
    build(qseam, "surface:2", 4)
    qseam.sample(0.008, 10, "--cycles", 30, "--seed", 3)
    assert qseam.decode("--verify")["failures"] == 0
    assert qseam.decode("--window", 8, "--buffer", 6, name="windows.h5")["failures"] == 0


def test_a_circuit_has_six_layers_of_gates_and_certain_detectors(qseam):
    stim = pytest.importorskip("stim")
    facts = build(qseam, "toric:2", 1)
    circuit = stim.Circuit(
        qseam("export", "code.h5", "--what", "circuit", "--cycles", 3, "-o", "-")
    )
    assert circuit.num_ticks <= 3 * (6 + 2) + 3
    model = circuit.detector_error_model()
    assert model.num_detectors == 4 * facts["z_checks"] + 2 * facts["x_checks"]
    assert model.num_observables == 2
    places = circuit.get_final_qubit_coordinates()
    gates = [gate.targets_copy() for gate in circuit.flattened() if gate.name == "CX"]
    ends = np.array([places[target.value] for targets in gates for target in targets])
    assert abs(ends[::2] - ends[1::2]).sum(axis=1).max() == 1


def test_circuit_noise_is_sampled_and_decoded(qseam):
    build(qseam, "surface:2", 4)
    qseam.sample(0.001, 20, "--circuit", "uniform", "--cycles", 4, "--seed", 2)
    assert qseam.datasets("shots.h5")["x_errors/detectors"].any()
    assert qseam.decode()["failures"] == 0


def test_the_paper_s_decoders_refuse_it_and_name_global(qseam):
    build(qseam, "surface:2", 1)
    qseam.sample(0.01, 1)
    for decoder in "staged", "belief":
        error = qseam.refuses("decode", "code.h5", "shots.h5", "-o", "out.h5", "--decoder", decoder)
        assert (
            f"the {decoder} decoder cannot decode a layer code; choose the decoder global" in error
        )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((*LAYERS, "-L", 5), "-L is for --geometry subdivided"),
        (("-L", 5, "--spacing", 2), "--spacing is for --geometry layers"),
        ((), "-L is missing"),
        ((*LAYERS, "--spacing", 0), "--spacing"),
        ((*LAYERS, "--spacing", 10**6), "about 4.38e+18 qubits"),
    ],
)
def test_build_refuses_a_wrong_size(qseam, flags, words):
    assert words in qseam.refuses("build", "--scaffold", "gross", *flags, "-o", "code.h5")
    assert not (qseam.folder / "code.h5").exists()


def test_shots_of_another_shape_are_refused_with_theirs(qseam):
    build(qseam, "surface:2", 2)
    qseam.sample(0.01, 1)
    build(qseam, "surface:2", 3, "wider.h5")
    qseam.build("surface:2", 1, "scaffold.h5")
    for code, shape in (
        ("wider.h5", "layer code with spacing = 3"),
        ("scaffold.h5", "subdivided code with L = 1"),
    ):
        error = qseam.refuses("decode", code, "shots.h5", "-o", "out.h5")
        assert f"a layer code of the same scaffold with spacing = 2, but this is a {shape}" in error


def test_only_its_file_has_the_second_version(qseam):
    build(qseam, "surface:2", 2)
    qseam.sample(0.01, 1)
    qseam.build("surface:2", 3, "subdivided.h5")
    for name, version in ("code.h5", 2), ("shots.h5", 1), ("subdivided.h5", 1):
        with h5py.File(qseam.folder / name, "r") as file:
            assert file.attrs["version"] == version


def test_the_kept_files_of_the_second_version_still_open(qseam):
    """Their shots also pin the numbering of a layer code."""
    shutil.copytree(
        Path(__file__).parents[1] / "fixtures/v2-layers", qseam.folder, dirs_exist_ok=True
    )
    assert build(qseam, "toric:2", 2, "again.h5") == qseam.json("info", "code.h5")
    qseam.sample(0.02, 2, "--noise", "xz", "--flips", name="fresh.h5")
    qseam.assert_same("shots.h5", "fresh.h5")
    assert qseam.decode("--verify")["failures"] == 0


def test_embed_writes_places_in_which_every_check_is_beside_its_qubits(qseam):
    build(qseam, "surface:3", 2)
    facts = qseam.json("embed", "code.h5", "-o", "layout.h5", "--parts", 3, "--picture", "a.png")
    layout = qseam.datasets("layout.h5")
    for kind in "x", "z":
        checks, qubits = matrix(qseam, "h" + kind).nonzero()
        steps = layout[f"{kind}_checks/position"][checks] - layout["qubits/position"][qubits]
        assert abs(steps).sum(axis=1).max() == facts["longest_distance"] == 1
    everything = np.vstack([rows for name, rows in layout.items() if name.endswith("position")])
    counts = np.unique(everything, axis=0, return_counts=True)[1]
    assert (counts.max(), everything.max()) == (facts["most_at_a_point"], facts["side"])
    assert counts.mean() == pytest.approx(facts["mean_at_a_used_point"])
    shares = np.bincount(layout["qubits/rank"])
    parts = qseam.json("partition", "code.h5", "--parts", 3)
    assert shares.max() / shares.mean() - 1 == pytest.approx(parts["imbalance"], abs=0.03)
    assert "comes with its places" in qseam.refuses("embed", "code.h5", "--method", "planes")


@pytest.mark.parametrize(
    ("plane", "noise"), [("q3", "x"), ("q3", "z"), ("x1", "z"), ("z2", "z"), ("z2", "x")]
)
def test_a_drawn_plane_is_lit_where_its_errors_end(qseam, plane, noise):
    build(qseam, "toric:2", 4)
    qseam.sample(0.08, 1, "--flips", "--noise", noise)
    text = qseam("draw", "code.h5", "shots.h5", "--plane", plane, "-o", "-")
    strokes = {
        group.get("id"): np.array(
            re.findall(r"M(\d+) (\d+)L(\d+) (\d+)", group[0].get("d", "")), int
        ).reshape(-1, 2, 2)
        for group in ElementTree.fromstring(text).findall("{*}g")
    }
    low, high = strokes["lattice"].min(axis=(0, 1)), strokes["lattice"].max(axis=(0, 1))
    reach = abs(strokes["errors"][:, 0] - strokes["errors"][:, 1]).max() / 2
    glue = strokes["glue"]

    def is_plain(point):
        near = (glue.min(axis=1) - reach <= point) & (point <= glue.max(axis=1) + reach)
        return (low < point).all() and (point < high).all() and not near.all(axis=1).any()

    lit = {tuple(dot) for dot in strokes["lit-checks"][:, 0] if is_plain(dot)}
    for name in "errors", "correction":
        ends = Counter(tuple(end) for end in strokes[name].reshape(-1, 2) if is_plain(end))
        assert lit and lit == {end for end, count in ends.items() if count % 2}


def test_a_plane_must_exist(qseam):
    build(qseam, "toric:2", 1)
    qseam.sample(0.08, 1)
    for name, words in (
        ("q8", "has 8 of that kind"),
        ("y1", "as in q5"),
        ("x", "as in q5"),
        ("", ""),
    ):
        assert words in qseam.refuses("draw", "code.h5", "shots.h5", "--plane", name, "-o", "-")
