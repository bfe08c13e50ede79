import pickle

import numpy as np
import pytest

import qseam


@pytest.fixture(scope="module")
def code():
    return qseam.Code("toric:2", geometry="layers", spacing=3)


def test_every_way_to_make_one_gives_the_same_code(code):
    scaffold = qseam.Code("toric:2", 1)
    assert (scaffold.geometry, scaffold.spacing) == ("subdivided", 0)
    made = qseam.Code.from_matrices(scaffold.hx, scaffold.hz, geometry="layers", spacing=3)
    for other in made, pickle.loads(pickle.dumps(code)):
        assert (other.geometry, other.spacing, other.L) == ("layers", 3, 1)
        assert (other.hz != code.hz).nnz == 0
    assert "layers at spacing 3" in repr(code)


def test_a_size_belongs_to_its_geometry():
    with pytest.raises(ValueError, match="its spacing"):
        qseam.Code("gross", 5, geometry="layers")
    with pytest.raises(ValueError, match="spacing is for"):
        qseam.Code("gross", 5, spacing=2)
    with pytest.raises(TypeError, match="needs L"):
        qseam.Code("gross")


def test_global_decodes_it_by_default(code):
    shots = code.sample(0.03, 30, seed=5, flips=True)
    assert (qseam.Decoder(code, p=0.03).decode_batch(shots.syndromes) == shots.observables).all()
    with pytest.raises(ValueError, match="choose the decoder global"):
        qseam.Decoder(code, decoder="staged")
    assert b"plane z1 of shot 2" in qseam.draw(code, shots, shot=2, plane="z1").data
    assert qseam.embed(code, picture=False).positions["qubits"].shape == (code.qubits, 3)


@pytest.mark.parametrize("errors", ["x", "z"])
def test_the_distance_has_a_witness(code, errors):
    error = np.zeros(code.qubits, int)
    error[code.distance_bound(errors).qubits] = 1
    checks, logicals = (code.hz, code.lz) if errors == "x" else (code.hx, code.lx)
    assert not (checks @ error % 2).any() and (logicals @ error % 2).any()


def test_a_sweep_has_a_curve_for_each_spacing():
    sweep = qseam.simulate(
        "surface:2", geometry="layers", spacing=[1, 2], p=[0.05, 0.1], max_shots=20
    )
    assert "spacing" in repr(sweep)
    pytest.importorskip("matplotlib")
    (panel,) = sweep.plot().axes
    assert [text.get_text() for text in panel.get_legend().get_texts()] == [
        "spacing = 1",
        "spacing = 2",
    ]
