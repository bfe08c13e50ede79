"""Stim checks the exported circuits, and the error models of noisy cycles."""

from collections import Counter

import numpy as np
import pytest
import scipy.sparse as sp
import stim
from manual import blocks

P = 0.002
NOISE_AFTER = {"R": "X_ERROR", "RX": "Z_ERROR", "CX": "DEPOLARIZE2"}

# In the first, no split of the qubits separates every square. The others have a qubit in no check,
# empty checks, and no X check with a qubit.
OWN_SCAFFOLDS = {
    "steane": ("1111000\n0110110\n0011011", "1111000\n0110110\n0011011"),
    "ragged": ("11110\n00000", "11000\n00000"),
    "classical": ("000", "110\n011"),
}


def build(qseam, scaffold, L):
    if scaffold not in OWN_SCAFFOLDS:
        return qseam.build(scaffold, L)
    for name, rows in zip(("hx", "hz"), OWN_SCAFFOLDS[scaffold], strict=True):
        (qseam.folder / name).write_text(rows)
    return qseam.json("build", "--hx", "hx", "--hz", "hz", "-L", L, "-o", "code.h5")


def matrices(qseam, *names):
    for name in names:
        qseam("export", "code.h5", "-o", f"{name}.npz")
        yield sp.load_npz(qseam.folder / f"{name}.npz").toarray()


def circuit_of(qseam, cycles, noise="x", p=P):
    flags = ("--what", "circuit", "--cycles", cycles, "--noise", noise, "--p", p)
    return stim.Circuit(qseam("export", "code.h5", *flags, "-o", "-"))


def ticks_of(circuit):
    ticks = [[]]
    for step in circuit.flattened():
        if step.name == "TICK":
            ticks.append([])
        elif step.name not in ("QUBIT_COORDS", "DETECTOR", "OBSERVABLE_INCLUDE"):
            ticks[-1].append(step)
    assert ticks.pop() == []
    return ticks


@pytest.mark.parametrize(
    ("scaffold", "L", "cycles", "noise"),
    [
        ("toric:2", 5, 1, "x"),
        ("surface:3", 3, 2, "z"),
        ("bb:72", 1, 5, "x"),
        ("steane", 1, 3, "z"),
        ("steane", 5, 4, "x"),
        ("ragged", 3, 3, "z"),
        ("classical", 3, 3, "x"),
    ],
)
def test_detectors_are_certain_and_show_an_errors_syndrome(qseam, scaffold, L, cycles, noise):
    qubits = build(qseam, scaffold, L)["qubits"]
    hx, hz, lx, lz = matrices(qseam, "hx", "hz", "lx", "lz")
    kept, others, logicals = (hz, hx, lz) if noise == "x" else (hx, hz, lx)
    circuit = circuit_of(qseam, cycles, noise)
    circuit.detector_error_model()  # raises if a detector or an observable is random
    assert circuit.num_detectors == (cycles + 1) * len(kept) + (cycles - 1) * len(others)

    error = np.random.default_rng(1).random(qubits) < 0.3
    clean = circuit.without_noise()
    after_reset = next(i for i, step in enumerate(clean) if step.name == "TICK")
    flips = stim.CircuitInstruction(f"{noise}_error", np.flatnonzero(error).tolist(), [1])
    clean.insert(after_reset, flips)
    events, flipped = clean.compile_detector_sampler().sample(1, separate_observables=True)
    np.testing.assert_array_equal(events[0, : len(kept)], kept @ error % 2)
    assert not events[0, len(kept) :].any()
    np.testing.assert_array_equal(flipped[0], logicals @ error % 2)


@pytest.mark.parametrize(("scaffold", "noise"), [("surface:2", "x"), ("steane", "z")])
def test_each_qubit_has_one_operation_and_one_fault_a_tick(qseam, scaffold, noise):
    build(qseam, scaffold, 3)
    circuit = circuit_of(qseam, 4, noise)
    for tick in ticks_of(circuit):
        used, expected, found = [], Counter(), Counter()
        for step in tick:
            groups = [tuple(t.value for t in group) for group in step.target_groups()]
            assert step.gate_args_copy() == ([] if step.name in NOISE_AFTER else [P])
            if step.name in NOISE_AFTER.values():
                found.update((step.name, group) for group in groups)
                assert found <= expected
            else:
                assert step.name in (*NOISE_AFTER, "M", "MX", "DEPOLARIZE1")
                used += [qubit for group in groups for qubit in group]
            if step.name in NOISE_AFTER:
                expected.update((NOISE_AFTER[step.name], group) for group in groups)
        assert found == expected
        assert sorted(used) == list(range(circuit.num_qubits))


@pytest.mark.parametrize(("scaffold", "L"), [("toric:3", 5), ("gross", 1), ("bb:72", 3)])
def test_a_cycle_is_as_short_as_the_heaviest_check_allows(qseam, scaffold, L):
    build(qseam, scaffold, L)
    heaviest = max(h.sum(axis=1).max() for h in matrices(qseam, "hx", "hz"))
    short, long = circuit_of(qseam, 3), circuit_of(qseam, 1003)
    assert long.num_ticks - short.num_ticks == 1000 * (heaviest + 2)
    assert len(long) == len(short)


def test_the_manual_s_timetable_is_the_circuit_s(qseam):
    build(qseam, "toric:2", 3)
    qubits, x_checks = 72, 36
    ticks = ticks_of(circuit_of(qseam, 2))
    rows = [line[12:].ljust(3 * len(ticks)) for line in blocks("circuits", "text")[0].splitlines()]
    assert rows[0].split() == [str(tick) for tick in range(len(ticks))]
    met = {"e": set(), "l": set()}
    for number, tick in enumerate(ticks):
        marks = [row[3 * number : 3 * number + 3].strip() for row in rows[1:]]
        found = ["", "", ""]
        for step in (step for step in tick if step.name in ("R", "RX", "CX", "M", "MX")):
            for group in step.target_groups():
                targets = sorted(target.value for target in group)
                row = (targets[-1] >= qubits) + (targets[-1] >= qubits + x_checks)
                found[row] = step.name[0]
                if step.name == "CX":
                    met[marks[row]].add(targets[0])
        assert found == ["C" if mark in met else mark for mark in marks]
    assert sorted([*met["e"], *met["l"]]) == list(range(qubits))


@pytest.mark.parametrize("noise", ["x", "z"])
def test_hooks_cost_a_toric_scaffold_no_distance(qseam, noise):
    build(qseam, "toric:2", 3)
    circuit = circuit_of(qseam, 1, noise)
    lightest = circuit.search_for_undetectable_logical_errors(
        dont_explore_detection_event_sets_with_size_above=4,
        dont_explore_edges_with_degree_above=4,
        dont_explore_edges_increasing_symptom_degree=False,
    )
    assert len(lightest) == 6
    # This raises unless a matching decoder can use the model.
    circuit_of(qseam, 3, noise).detector_error_model(decompose_errors=True)


def test_no_hook_cuts_a_corner_of_a_small_square(qseam):
    """Halfway through a check, the qubits that it has met share no check of the other type."""
    qubits = build(qseam, "bb:72", 3)["qubits"]
    hx, hz = matrices(qseam, "hx", "hz")
    orders = [[] for _ in range(len(hx) + len(hz))]
    for step in circuit_of(qseam, 1):
        for pair in step.target_groups() if step.name == "CX" else []:
            qubit, ancilla = sorted(target.value for target in pair)
            orders[ancilla - qubits].append(qubit)
    for check, order in enumerate(orders):
        others = hz if check < len(hx) else hx
        assert all(others[:, pair].sum(axis=1).max() == 1 for pair in (order[:2], order[-2:]))


def test_coordinates_name_each_point_and_layer(qseam):
    code = build(qseam, "surface:2", 5)
    circuit = circuit_of(qseam, 4)
    places = [tuple(place) for _, place in sorted(circuit.get_final_qubit_coordinates().items())]
    assert len(set(places)) == circuit.num_qubits
    counts = [code[role] for role in ("qubits", "x_checks", "z_checks")]
    data, x, z = np.split(np.array(places), np.cumsum(counts)[:2])
    assert (data[:, :2].sum(axis=1) % 2 == 1).all()
    assert (x[:, :2] % 2 == 0).all() and (z[:, :2] % 2 == 1).all()
    layers = [z, *[np.vstack([z, x])] * 3, z]
    expected = [[*place, t] for t, layer in enumerate(layers) for place in layer]
    assert [at for _, at in sorted(circuit.get_detector_coordinates().items())] == expected


def merged(model):
    """The chance of each distinct effect, with equal errors combined."""
    chances = {}
    for error in model.flattened():
        if error.type == "error":
            effect = frozenset(str(t) for t in error.targets_copy() if not t.is_separator())
            old, new = chances.get(effect, 0), error.args_copy()[0]
            chances[effect] = old + new - 2 * old * new
    return chances


def cycles_as_a_circuit(code, noise, cycles, p, q):
    """Measures the checks directly. A noiseless spare qubit for each logical pair lets the X and
    the Z logical commute."""
    hx, hz, lx, lz = code
    qubits = hx.shape[1]
    types = [t for t in (("Z", hz, lz), ("X", hx, lx)) if noise != t[0].lower()]

    def products(pauli, rows):
        return ["*".join(f"{pauli}{qubit}" for qubit in np.flatnonzero(row)) for row in rows]

    checks = [word for pauli, h, _ in types for word in products(pauli, h)]
    logicals = [w for pauli, _, ls in types for w in products(pauli, np.c_[ls, np.eye(len(ls))])]
    gates = {"x": ["X_ERROR"], "z": ["Z_ERROR"], "xz": ["X_ERROR", "Z_ERROR"]}
    observe = [f"MPP {word}\nOBSERVABLE_INCLUDE({k}) rec[-1]" for k, word in enumerate(logicals)]
    lines = [*observe, "MPP " + " ".join(checks)]
    for wrong in [q] * cycles + [0]:
        for gate in gates.get(noise, ["DEPOLARIZE1"]):
            lines.append(f"{gate}({p}) " + " ".join(map(str, range(qubits))))
        lines.append(f"MPP({wrong}) " + " ".join(checks))
        lines += [f"DETECTOR rec[{c}] rec[{c - len(checks)}]" for c in range(-len(checks), 0)]
    return stim.Circuit("\n".join(lines + observe))


@pytest.mark.parametrize("noise", ["x", "z", "xz", "depolarizing"])
def test_a_model_of_cycles_is_the_one_that_stim_derives(qseam, noise):
    build(qseam, "toric:2", 3)
    code = list(matrices(qseam, "hx", "hz", "lx", "lz"))
    for cycles, q, flags in ((0, 0, ()), (1, 0.1, ()), (3, 0.04, ("--q", 0.04))):
        export = ("export", "code.h5", "--what", "dem", "--noise", noise, "--p", 0.1, "-o", "-")
        text = qseam(*export, "--cycles", cycles, *flags)
        model = stim.DetectorErrorModel(text)
        expected = cycles_as_a_circuit(code, noise, cycles, 0.1, q).detector_error_model()
        assert merged(model) == pytest.approx(merged(expected))
        assert model.num_detectors == expected.num_detectors
        assert ("repeat" in text, "^" in text) == (cycles > 0, noise == "depolarizing")


def test_a_model_lists_its_errors_in_the_documented_order(qseam):
    build(qseam, "surface:2", 3)
    hx, hz = matrices(qseam, "hx", "hz")
    flags = ("--what", "dem", "--noise", "depolarizing", "--cycles", 1, "-o", "-")
    model = stim.DetectorErrorModel(qseam("export", "code.h5", *flags)).flattened()
    found = [
        [target.val for target in error.targets_copy() if target.is_relative_detector_id()]
        for error in model
        if error.type == "error"
    ]
    layer = np.block([[hz, 0 * hz, hz], [0 * hx, hx, hx]])
    outcomes = np.eye(len(layer))
    expected = np.block([[layer, outcomes, 0 * layer], [0 * layer, outcomes, layer]])
    assert found == [np.flatnonzero(column).tolist() for column in expected.T]


def test_bad_experiments_are_refused(qseam):
    qseam.build("toric:2", 3)
    circuit, model = ("export", "code.h5", "-o", "a.stim"), ("export", "code.h5", "-o", "a.dem")
    assert "needs --cycles" in qseam.refuses(*circuit)
    assert "at least 1" in qseam.refuses(*circuit, "--cycles", 0)
    assert "0.75" in qseam.refuses(*circuit, "--cycles", 1, "--p", 0.8)
    assert "always depolarizing" in qseam.refuses(*circuit, "--cycles", 1, "--noise", "xz")
    assert "--what dem alone" in qseam.refuses(*circuit, "--cycles", 1, "--q", 0.1)
    assert "needs --cycles" in qseam.refuses(*model, "--q", 0.1)
    assert "0.75" in qseam.refuses(*model, "--noise", "depolarizing", "--p", 0.8)
    qseam.build("toric:2", 1001)
    assert "16777215" in qseam.refuses(*circuit, "--cycles", 1)
    assert [path.name for path in qseam.folder.iterdir()] == ["code.h5"]
