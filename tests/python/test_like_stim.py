"""Whatever Stim's readers accept, ours read in the same way. The files are damaged at random."""

import random
import re

import numpy as np
import pytest
import stim

import qseam as package

MODELS = [
    "error(0.25) D0 D1 ^ D2 L0\n",
    "repeat 2 {\n error(0.5) D1\n shift_detectors(1, 2) 3\n}\n",
    "detector(1,2) D3 # c\nlogical_observable L2\n",
    "error[t](1) D0 # a b\r\nerror(.5) L1\n",
]
SHOTS = {"hits": "1,2\n\n3,3,3\n04\n", "dets": "shot D1 D1 L0\n\nshot\r\nshot D04\n", "b8": "a\x7f"}


def damaged(rng, text, characters):
    for _ in range(rng.choice([0, 1, 1, 2])):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(["", *characters]) + text[at + rng.choice([0, 0, 1, 3]) :]
    return text


def outcome(model):
    shots = package.sample_model(model, 30, flips=True)
    return [rows.tolist() for rows in (shots.syndromes, shots.observables, shots.flips)]


@pytest.mark.parametrize("seed", [1, 2])
def test_models(seed):
    rng, compared = random.Random(seed), 0
    texts = {
        damaged(rng, rng.choice(MODELS), " \t\r\n\v\f\x01#()[]{},^.+-e019DLdé") for _ in range(6000)
    }
    for text in sorted(texts):
        if re.search(r"\[[^\]\n]*$", text):
            continue  # Stim never returns from a tag that the text ends in
        try:
            plain = str(stim.DetectorErrorModel(text).without_tags())
        except (ValueError, IndexError):
            continue
        assert outcome(text.encode()) == outcome(plain.encode()), repr(text)
        compared += 1
    assert compared > 300


@pytest.mark.parametrize("text", ["", "# model.dem", "error(0.5) D0 # model.dem", "error() D0"])
def test_a_text_of_one_line_is_no_path(text):
    assert outcome(text) == outcome(stim.DetectorErrorModel(text))


def test_empty_models_decode():
    decoder = package.Decoder.from_detector_error_model(stim.DetectorErrorModel())
    assert decoder.decode_batch(np.zeros((3, 0), np.uint8)).shape == (3, 0)


@pytest.mark.parametrize("form", SHOTS)
def test_shots(qseam, form):
    rng, path, accepted, rows = random.Random(form), qseam.folder / "in", [], []
    sizes = {"format": form, "num_detectors": 5, "num_observables": 1}
    for _ in range(400):
        path.write_bytes(text := damaged(rng, SHOTS[form], " \t\r\n,0123DL").encode())
        try:
            found = stim.read_shot_data_file(path=path, **sizes)
        except (ValueError, RuntimeError):
            continue
        if form == "b8" or text.endswith(b"\n"):
            accepted.append(text)
            rows.append(found)
    path.write_bytes(b"".join(accepted))
    (qseam.folder / "model.dem").write_text("error(0.1) D4 L0")
    done = qseam.attempt("convert", "model.dem", "in", "--from", form, "--appended", "-o", "s.h5")
    assert done.returncode == 0 and ("ones in the padding" in done.stderr) == (form == "b8")
    ours = qseam.datasets("s.h5")
    found = np.unpackbits(ours["detectors"] | ours["observables"] << 5, 1, 6, "little")
    np.testing.assert_array_equal(found, np.vstack(rows))
