"""HDF5 reads data that is absent as zeros, which must never be decoded in silence."""

import resource

import h5py
import numpy as np
import pytest
from h5py.h5s import UNLIMITED
from saved_shots import DECODE, SYNDROMES, Shots


@pytest.fixture
def shots(qseam):
    return Shots(qseam)


def stitch(shots, sources, name="mine.h5", mode="w", dataset=SYNDROMES):
    """A virtual dataset with an equal part from each source. None leaves a part unmapped."""
    count, checks = shots.syndromes.shape
    step = count // len(sources)
    layout = h5py.VirtualLayout((count, checks), "u1")
    for i, source in enumerate(sources):
        if source:
            layout[i * step : (i + 1) * step] = h5py.VirtualSource(source, dataset, (step, checks))
    with shots.file(name, mode) as file:
        file.create_virtual_dataset(SYNDROMES, layout)


def save_halves(shots):
    shots.save("a.h5", syndromes=shots.syndromes[:100])
    with shots.file("b.h5") as file:
        file.create_dataset(SYNDROMES, data=shots.syndromes[100:], compression="gzip")
    stitch(shots, ["a.h5", "b.h5"])


def test_a_whole_virtual_dataset_works_on_any_ranks(shots):
    save_halves(shots)
    shots.assert_decodes_alike()
    shots.assert_decodes_alike(ranks=2)
    shots.assert_decodes_alike("--ranks-per-shot", 3, ranks=3)


def test_sources_are_found_where_hdf5_finds_them(qseam, shots):
    (runs := qseam.folder / "runs").mkdir()
    shots.save("runs/100%.h5")
    stitch(shots, [str(runs / "100%%.h5")])
    shots.assert_decodes_alike()
    stitch(shots, ["100%%.h5"])
    shots.assert_decodes_alike(env={"HDF5_VDS_PREFIX": str(runs)})
    stitch(shots, ["100%%.h5"], name="runs/inner.h5")
    stitch(shots, ["runs/inner.h5"])
    shots.assert_decodes_alike()
    with shots.file() as file:
        file["raw"] = shots.syndromes
    stitch(shots, ["."], mode="a", dataset="raw")
    shots.assert_decodes_alike(ranks=2)


def test_a_source_that_lacks_data_is_named(qseam, shots):
    save_halves(shots)
    shots.save("b.h5", syndromes=shots.syndromes[:99])
    assert "'b.h5' is smaller than" in qseam.refuses(*DECODE)
    shots.save("b.h5", syndromes=np.tile(shots.syndromes[100:], 2))
    assert "'b.h5' has rows of width 162, but is mapped to rows of" in qseam.refuses(*DECODE)
    shots.save("b.h5", syndromes=np.tile(shots.syndromes[100:], (2, 1)))
    shots.assert_decodes_alike()
    with shots.file("b.h5") as file:
        file["other"] = [0]
    assert f"'b.h5' has no dataset {SYNDROMES}; it holds /other" in qseam.refuses(*DECODE)
    (qseam.folder / "b.h5").write_text("not HDF5")
    assert "b.h5 is not an HDF5 file" in qseam.refuses(*DECODE)
    (qseam.folder / "b.h5").unlink()
    assert "'b.h5' is missing" in qseam.refuses(*DECODE, ranks=2)
    for command in (("draw",), ("convert", "--to", "01")):
        assert "'b.h5' is missing" in qseam.refuses(*command, "code.h5", "mine.h5", "-o", "-")
    stitch(shots, ["mine.h5"], name="outer.h5")
    assert "'b.h5' is missing" in qseam.refuses("decode", "code.h5", "outer.h5", "-o", "out.h5")


def test_a_source_that_hdf5_could_not_open_is_never_read_as_zeros(qseam, shots):
    save_halves(shots)
    with shots.file("b.h5", "r+"):
        done = qseam.attempt(*DECODE)
        if done.returncode == 0:  # newer HDF5 takes no lock
            shots.assert_decodes_alike()
        else:
            assert "b.h5: HDF5 cannot lock it" in done.stderr
        shots.assert_decodes_alike(env={"HDF5_USE_FILE_LOCKING": "FALSE"})
    for i in range(50):
        shots.save(f"{i}.h5", syndromes=shots.syndromes[4 * i : 4 * i + 4])
    stitch(shots, [f"{i}.h5" for i in range(50)])
    shots.assert_decodes_alike()
    few_files = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (48, 48))}
    assert "ulimit -n" in qseam.refuses(*DECODE, **few_files)


def test_an_output_spares_the_sources(qseam, shots):
    save_halves(shots)
    for command in (("decode",), ("draw",), ("convert", "--to", "01")):
        (qseam.folder / "out").symlink_to("b.h5")
        error = qseam.refuses(*command, "code.h5", "mine.h5", "-o", "out", "--force")
        assert "would overwrite the input" in error
        (qseam.folder / "out").unlink()
    shots.assert_decodes_alike()


def test_external_storage(qseam, shots):
    raw = qseam.folder / "raw.bin"
    size = shots.syndromes.size
    with shots.file() as file:
        file.create_dataset(SYNDROMES, shots.syndromes.shape, "u1", external=[("raw.bin", 7, size)])
    assert "'raw.bin', which cannot be read" in qseam.refuses(*DECODE)
    raw.write_bytes(bytes(7) + shots.syndromes.tobytes()[:-1])
    assert f"too short: it has {size + 6} bytes, and needs {size + 7}" in qseam.refuses(*DECODE)
    raw.write_bytes(bytes(7) + shots.syndromes.tobytes())
    shots.assert_decodes_alike(ranks=2)


def test_links(qseam, shots):
    shots.save(syndromes=h5py.ExternalLink("far.h5", SYNDROMES))
    assert "in far.h5, which cannot be found" in qseam.refuses(*DECODE)
    shots.save("far.h5")
    shots.assert_decodes_alike(ranks=2)
    shots.save(observables=h5py.SoftLink("/gone"))
    assert "is a link to /gone in this file, which cannot be found" in qseam.refuses(*DECODE)


def save_in_part(shots, parts, name="mine.h5", **storage):
    with shots.file(name) as file:
        data = file.create_dataset(SYNDROMES, shots.syndromes.shape, "u1", **storage)
        for part in parts:
            data[part] = shots.syndromes[part]


def test_shots_that_were_never_written_are_listed(qseam, shots):
    for parts, storage, words in (
        ([], {}, "0 to 199 (200 of 200)"),
        ([], {"compression": "gzip"}, "0 to 199 (200 of 200)"),
        ([np.s_[:50], np.s_[100:150]], {"chunks": (10, 81)}, "50 to 99, 150 to 199 (100 of 200)"),
        ([np.s_[:7], np.s_[8:]], {"chunks": (1, 81)}, "7 (1 of 200)"),
        ([np.s_[:180], np.s_[:, :40]], {"chunks": (20, 40)}, "180 to 199 (20 of 200)"),
    ):
        save_in_part(shots, parts, **storage)
        assert f"/{SYNDROMES} was never written for shots {words}" in shots.warnings()[0]
    assert "180 to 199" in shots.warnings(ranks=2)[0]
    for command in (("draw",), ("convert", "--to", "01")):
        assert "180 to 199" in qseam.attempt(*command, "code.h5", "mine.h5", "-o", "-").stderr
    shots.save()
    with shots.file(mode="a") as file:
        file.create_dataset("x_errors/observables", (200, 2), bool)
    assert "/x_errors/observables was never written" in shots.warnings()[0]


def test_gaps_in_a_virtual_dataset_are_listed(shots):
    shots.save("a.h5", syndromes=shots.syndromes[:50])
    stitch(shots, ["a.h5", None, "a.h5", "a.h5"])
    assert "never written for shots 50 to 99 (50 of 200)" in shots.warnings()[0]
    save_in_part(shots, [np.s_[:120]], name="a.h5", chunks=(10, 81))
    stitch(shots, ["a.h5"])
    assert "never written for shots 120 to 199 (80 of 200)" in shots.warnings()[0]


def test_a_numbered_series_of_sources(qseam, shots):
    for i in range(20):
        shots.save(f"run{i}.h5", syndromes=shots.syndromes[10 * i : 10 * i + 10])
    space = h5py.h5s.create_simple((0, 81), (UNLIMITED, 81))
    space.select_hyperslab((0, 0), (UNLIMITED, 1), (10, 1), (10, 81))
    layout = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    layout.set_virtual(space, b"run%b.h5", SYNDROMES.encode(), h5py.h5s.create_simple((10, 81)))
    with shots.file() as file:
        group = file.create_group("x_errors")
        h5py.h5d.create(group.id, b"syndromes", h5py.h5t.NATIVE_UINT8, space, dcpl=layout)
    shots.assert_decodes_alike(ranks=2)
    with shots.file("run12.h5") as file:
        file.create_dataset(SYNDROMES, (10, 81), "u1")
    assert "never written for shots 120 to 129 (10 of 200)" in shots.warnings()[0]
    for i in (12, 13):
        (qseam.folder / f"run{i}.h5").unlink()
    assert "'run12.h5' is missing" in qseam.refuses(*DECODE)


def test_sources_that_grow_at_different_rates(shots):
    layout = h5py.VirtualLayout((200, 81), "u1", maxshape=(None, 81))
    for i in range(2):
        with shots.file(f"{i}.h5") as file:
            data = file.create_dataset(SYNDROMES, data=shots.syndromes[i::2], maxshape=(None, 81))
            layout[i:UNLIMITED:2] = h5py.VirtualSource(data)[:UNLIMITED]
    with shots.file() as file:
        file.create_virtual_dataset(SYNDROMES, layout)
    shots.assert_decodes_alike(ranks=2)
    with shots.file("0.h5", "a") as file:
        file[SYNDROMES].resize(97, axis=0)
    assert "never written for shots 194, 196, 198 (3 of 200)" in shots.warnings()[0]


def test_a_fill_value_that_is_no_bit_marks_unwritten_shots_exactly(qseam, shots):
    for dtype, fill in (("u1", 255), ("i1", -1), ("f4", np.nan)):
        with shots.file() as file:
            file.create_dataset(SYNDROMES, (200, 81), dtype, fillvalue=fill)[:199] = 0
        error = qseam.refuses(*DECODE)
        assert "at shot 199" in error
        assert "never written" in error


@pytest.mark.parametrize(("ranks", "group"), [(1, 1), (2, 1), (2, 2)])
def test_blank_runs_of_a_contiguous_dataset_are_doubted(qseam, ranks, group):
    shots = Shots(qseam, count=3000)
    shots.syndromes[[100, 1000, 1500, 2800], :2] = 1
    save_in_part(shots, [np.s_[100:1001], np.s_[1500:2801]])
    found = shots.warnings("--ranks-per-shot", group, "--batch", 64, ranks=ranks)
    runs = [line.split("shots ")[1].split(" of ")[0] for line in found]
    assert runs == ["0 to 99", "1001 to 1499", "2801 to 2999"]
    assert "never written" in found[0]


def test_shots_that_are_blank_by_chance_are_not_doubted(qseam, shots):
    for p in (0, 1e-5, 1e-3):
        qseam.sample(p, 5000, name="rare.h5")
        shots.save(syndromes=qseam.datasets("rare.h5")[SYNDROMES])
        assert shots.warnings() == []
