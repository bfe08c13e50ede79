"""Measures how much distance the exported circuits lose to hook errors, beside a plain schedule.

In both schedules a qubit meets all its X checks and then all its Z checks. The circuit's distance
is then that of the code with one more kind of error for each hook: the qubits that a check has yet
to meet when its ancilla fails. The search finds light logical errors, so it gives upper bounds."""

import argparse

import numpy as np
import scipy.sparse as sp
import stim
from common import Workshop, header, row, workshop
from ldpc import BpOsdDecoder

CODES = [
    "toric:3/3",
    "toric:3/5",
    "surface:3/3",
    "bb:72/1",
    "bb:90/1",
    "gross/1",
    "lp:7:0_0_0/0_1_3/1",
    "bb:72/3",
]

# For each check, its qubits in the order of its gates.
Orders = list[list[int]]


def export(shop: Workshop, what: str) -> sp.csr_array:
    shop.run("export", "code.h5", "--what", what, "-o", "matrix.npz")
    return sp.csr_array(sp.load_npz(shop.folder / "matrix.npz"))


def gate_orders(circuit: stim.Circuit, qubits: int) -> Orders:
    """Of the X checks and then the Z checks, in a circuit of one cycle."""
    orders: Orders = [[] for _ in range(circuit.num_qubits - qubits)]
    for instruction in circuit.flattened():
        for pair in instruction.target_groups() if instruction.name == "CX" else []:
            qubit, ancilla = sorted(target.value for target in pair)
            orders[ancilla - qubits].append(qubit)
    return orders


def plain_orders(checks: sp.csr_array) -> tuple[Orders, int]:
    """The textbook edge colouring, which ignores hooks, and its number of layers. Row by row, a
    gate takes its check's first free layer, once an exchange of two layers has freed its qubit."""
    rows, columns = checks.shape
    layers = int(max(checks.sum(axis=axis).max() for axis in (0, 1)))
    partner = np.full((rows + columns, layers), -1)  # of each check, and then of each qubit
    for check, qubit in np.argwhere(checks.toarray()) + np.array([0, rows]):
        layer, spare = partner[check].argmin(), partner[qubit].argmin()
        node, leaving, other = qubit if partner[qubit, layer] >= 0 else -1, layer, spare
        while node >= 0:
            partner[node, [layer, spare]] = partner[node, [spare, layer]]
            node, leaving, other = partner[node, other], other, leaving
        partner[check, layer], partner[qubit, layer] = qubit, check
    return [(qubits[qubits >= 0] - rows).tolist() for qubits in partner[:rows]], layers


def faults_of(orders: Orders, qubits: int) -> sp.csr_array:
    """A column for each qubit, and for each hook that is not equivalent to one qubit's error."""
    hooks = [order[done:] for order in orders for done in range(2, len(order) - 1)]
    matrix = sp.lil_array((qubits, len(hooks)), dtype=np.uint8)
    for column, hook in enumerate(hooks):
        matrix[hook, column] = 1
    return sp.csr_array(sp.hstack([sp.eye_array(qubits, dtype=np.uint8), matrix]))


def modulo_2(matrix: sp.csr_array) -> sp.csr_array:
    matrix.data %= 2
    matrix.eliminate_zeros()
    return matrix


def lightest(checks: sp.csr_array, logicals: sp.csr_array, starts: int) -> int:
    """The fewest columns found that flip a logical and no check. Each start asks BP+OSD for such a
    set, and then asks again with priors that favour the surroundings of its answer."""
    rng, columns = np.random.default_rng(0), checks.shape[1]
    best: int = columns
    beside = sp.csr_array(checks.T.astype(float) @ checks)
    target = np.append(np.zeros(checks.shape[0], np.uint8), 1)
    for start in range(starts):
        system = sp.csr_matrix(sp.vstack([checks, logicals[[start % logicals.shape[0]]]]))
        decoder = BpOsdDecoder(
            system, error_rate=0.01, max_iter=20, bp_method="ms", osd_method="osd_cs", osd_order=10
        )
        found, stale = np.ones(columns), 0
        while stale < 12:
            nearness = 1 + 4 * (beside @ found > 0) + 5 * found
            decoder.update_channel_probs(
                0.004 * nearness * rng.lognormal(0, 0.7, columns).clip(0, 9)
            )
            answer = decoder.decode(target).astype(float)
            stale = 0 if answer.sum() < found.sum() else stale + 1
            found = answer if answer.sum() <= found.sum() else found
        best = min(best, int(found.sum()))
    return best


def measure(shop: Workshop, code: str, starts: int) -> None:
    scaffold, L = code.rsplit("/", 1)
    qubits = shop.build(scaffold, int(L))["qubits"]
    hx, hz, lx, lz = (export(shop, what) for what in ("hx", "hz", "lx", "lz"))

    def distance(x_orders: Orders, z_orders: Orders) -> int:
        found = []
        for orders, checks, logicals in ((x_orders, hz, lz), (z_orders, hx, lx)):
            faults = faults_of(orders, qubits)
            found.append(lightest(modulo_2(checks @ faults), modulo_2(logicals @ faults), starts))
        return min(found)

    once = stim.Circuit(shop.circuit(1))
    orders = gate_orders(once, qubits)
    (x_plain, x_layers), (z_plain, z_layers) = plain_orders(hx), plain_orders(hz)
    ours, plain = distance(orders[: hx.shape[0]], orders[hx.shape[0] :]), distance(x_plain, z_plain)
    ticks = stim.Circuit(shop.circuit(2)).num_ticks - once.num_ticks
    row(scaffold, L, qubits, distance([], []), ours, plain, ticks, x_layers + z_layers + 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*", default=CODES, metavar="SCAFFOLD/L")
    parser.add_argument("--starts", type=int, default=24, help="of each search")
    args = parser.parse_args()
    columns = ["Code", "Exported circuit", "Plain circuit", "Ticks a cycle", "Plain ticks"]
    header("Lightest logical errors found", "Scaffold", "L", "Qubits", *columns)
    with workshop() as shop:
        for code in args.codes:
            measure(shop, code, args.starts)


if __name__ == "__main__":
    main()
