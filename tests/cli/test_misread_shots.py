"""Shots that were saved with a slip give the right result, or a message that names the slip."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from saved_shots import DECODE, SYNDROMES, Shots


@pytest.fixture
def shots(qseam):
    return Shots(qseam)


def test_erasures_beside_the_syndromes_are_used(qseam):
    shots = Shots(qseam, "--erasure", 0.2)
    shots.save(erasures=shots.erasures)
    shots.assert_decodes_alike()
    shots.assert_decodes_alike("--ranks-per-shot", 2, ranks=2)
    drawn = [qseam("draw", "code.h5", name, "-o", "-") for name in ("shots.h5", "mine.h5")]
    assert drawn[0].count("<") == drawn[1].count("<")
    with shots.file(mode="a") as file:
        file["z_errors/syndromes"] = shots.syndromes
    assert "counts for one type of error alone" in shots.warnings()[0]
    with shots.file(mode="a") as file:
        file["erasures"] = shots.erasures
    assert "/x_errors/erasures is used in place of /erasures" in shots.warnings()[0]
    with shots.file() as file:
        file["run/lit"], file["run/erasures"] = shots.syndromes, shots.erasures
    shots.assert_decodes_alike("--x-syndromes", "run/lit")


def test_a_misspelt_dataset_gets_a_warning(shots):
    for name, meant in (
        ("erasure", "erasures"),
        ("Erasures", "erasures"),
        ("erased", "erasures"),
        ("observable", "observables"),
        ("obsevrables", "observables"),
        ("observable_flips", "observables"),
    ):
        shots.save(**{name: [0]})
        words = f"/x_errors/{name} is not read; did you mean /x_errors/{meant}?"
        assert shots.warnings() == [f"mine.h5: {words}"]
    shots.save(timestamps=[0], notes=[0], flips=[0])
    assert shots.warnings() == []
    with shots.file(mode="a") as file:
        file["observables"] = shots.observables
    assert "observables belong beside" in shots.warnings()[0]
    for name, meant in (
        ("z_errors/syndrome", "/z_errors/syndromes"),
        ("z_error/syndromes", "/z_errors"),
    ):
        shots.save()
        with shots.file(mode="a") as file:
            file[name] = shots.syndromes
        assert shots.warnings()[0].endswith(f"did you mean {meant}?")


def test_one_column_is_not_taken_for_two_observables(qseam, shots):
    first = shots.observables[:, :1]
    for column in (first.astype("i8"), first[:, 0].astype("i4"), first.astype(float)):
        shots.save(observables=column)
        assert "--layout packed" in qseam.refuses(*DECODE)
    assert shots.warnings("--layout", "packed") == []
    shots.save(observables=first)
    assert "only the first bit is ever set" in shots.warnings()[0]
    packed = np.packbits(shots.observables, axis=1, bitorder="little")
    for whole in (packed, packed.astype("i8"), shots.observables.astype("i8")):
        shots.save(observables=whole)
        report = qseam.json(*DECODE)
        assert (report["failures"], report["warnings"]) == (shots.failures, [])


def test_numpys_default_bit_order_gets_a_hint(qseam, shots):
    shots.save(syndromes=np.packbits(shots.syndromes, axis=1))
    assert 'bitorder="little"' in qseam.refuses(*DECODE)
    unpadded = Shots(qseam, scaffold="gross", count=40)
    unpadded.save(syndromes=np.packbits(unpadded.syndromes, axis=1))
    assert "The bit order may be wrong" in unpadded.warnings()[0]
    unpadded.save(syndromes=np.roll(unpadded.syndromes, 1, axis=1))
    assert "/x_errors/syndromes. Checks must be in the order" in unpadded.warnings()[0]


def test_transposed_arrays_and_signs_get_hints(qseam, shots):
    signs = 1 - 2 * shots.syndromes.astype(int)
    for datasets, words in (
        ({"syndromes": shots.syndromes.T}, "looks transposed"),
        ({"syndromes": np.packbits(shots.syndromes, axis=1, bitorder="little").T}, "transposed"),
        ({"observables": shots.observables.T}, "looks transposed"),
        ({"syndromes": signs}, "outcomes of +1 and -1"),
        ({"syndromes": signs.astype("i1")}, "outcomes of +1 and -1"),
        ({"syndromes": signs.astype("f4")}, "outcomes of +1 and -1"),
        ({"observables": 1 - 2 * shots.observables.astype(int)}, "outcomes of +1 and -1"),
    ):
        shots.save(**datasets)
        assert words in qseam.refuses(*DECODE)
    shots.save(syndromes=shots.syndromes[:81].T)
    assert "square, and may be transposed" in shots.warnings()[0]


def test_shots_of_another_code_say_what_differs(qseam, shots):
    shots.save()
    qseam.build("toric:3", 5, name="other.h5")
    for command in (("decode",), ("draw",), ("convert", "--to", "01")):
        error = qseam.refuses(*command, "other.h5", "shots.h5", "-o", "out")
        assert "made for L = 3 of the same scaffold, but this code has L = 5" in error
    assert "That width fits L = 3" in qseam.refuses("decode", "other.h5", "mine.h5", "-o", "out")
    qseam.build("toric:4", 3, name="other.h5")
    error = qseam.refuses("decode", "other.h5", "shots.h5", "-o", "out")
    assert "giving [[162, 2]] at L = 3, but this code is [[288, 2]] at L = 3" in error


def test_shots_that_record_no_L_still_say_what_differs(qseam):
    shutil.copytree(Path(__file__).parents[1] / "fixtures/v1", qseam.folder, dirs_exist_ok=True)
    code = qseam.json("info", "code.h5")
    qseam.build(code["scaffold"], code["L"] + 2)
    error = qseam.refuses("decode", "code.h5", "shots.h5", "-o", "out")
    assert f"made for L = {code['L']} of the same scaffold" in error


def test_a_files_datasets_are_listed_when_ours_is_missing(qseam, shots):
    with shots.file() as file:
        file["dets"] = file["run/obs"] = [0]
    assert "it holds /dets, /run/obs" in qseam.refuses(*DECODE)
    assert "it holds /dets, /run/obs" in qseam.refuses(*DECODE, "--x-syndromes", "det")
    with shots.file() as file:
        file.update({f"run {i}": [0] for i in range(200)})
    assert qseam.refuses(*DECODE).endswith(" and more")


def test_a_file_of_a_newer_hdf5_is_read_or_says_how_to_save_it(qseam, shots):
    for libver in ("latest", ("earliest", "v110")):
        with shots.file(libver=libver) as file:
            file.create_dataset(SYNDROMES, data=shots.syndromes.astype(bool), compression="gzip")
        if libver == "latest" and qseam.attempt(*DECODE).returncode != 0:
            error = qseam.refuses(*DECODE)
            assert "needs a newer HDF5" in error
            assert 'libver=("earliest", "v110")' in error
        else:
            shots.assert_decodes_alike()


@pytest.mark.parametrize("io", ["ompio", "^ompio"])
def test_a_colon_in_a_path_is_no_file_system(qseam, shots, io):
    on_two = {"ranks": 2, "env": {"OMPI_MCA_io": io}}
    (qseam.folder / "a:b").mkdir()
    for name in ("toric:8", "nfs:x", str(qseam.folder / "a:b/c")):
        qseam.sample(0.04, 200, name=f"{name}.h5", **on_two)
        report = qseam.decode("--corrections", shots=f"{name}.h5", name=f"{name}.out", **on_two)
        assert report["failures"] == shots.failures
        qseam.assert_same("result.h5", f"{name}.out")
