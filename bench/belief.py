"""The belief decoder beside ldpc's BP+LSD, and the cost of its pre-pass."""

import argparse
import subprocess
from functools import partial
from pathlib import Path

from common import PROGRAM, Workshop, header, mpirun, row, workshop
from peers import LSD, LSD_MIN_SUM, Runner
from problems import fastest, sample_code

BELIEF = ("--decoder", "belief")
ROUNDS = 10


def beside_lsd(shop: Workshop, scale: float) -> None:
    header(
        "gross: one core, the same shots; BP+LSD-0 runs at most 30 rounds",
        *("L", "p", "decoder", "µs a shot", "times belief's", "failures"),
    )
    for L, p, shots in ((9, 0.03, 96), (5, 0.08, 320)):
        shop.build("gross", L)
        problem = sample_code(shop, p, max(16, round(shots * scale)))
        (ours,) = fastest(3, partial(problem.qseam, "belief"))
        row(L, p, "belief", ours.microseconds, 1, ours.rate)
        for peer in (LSD_MIN_SUM, LSD):
            theirs = Runner(peer, problem).score()
            ratio = f"{theirs.seconds / ours.seconds:,.0f}"
            row(L, p, peer.name, theirs.microseconds, ratio, theirs.rate)


def prepass(shop: Workshop, scale: float) -> None:
    sets = ["portable", "avx2", "avx512"]
    shop.build("gross", 1)
    shop.sample(0.03, 1)
    sets = sets[: sets.index(shop.decode()["isa"]) + 1]
    header("gross, p = 0.03: the pre-pass in ns a qubit and round; target 0.5", "L", *sets)
    for L, shots in ((9, 320), (31, 32), (101, 3), (301, 1)):
        qubits = shop.build("gross", L)["qubits"]
        shop.sample(0.03, shots)
        turns = [
            [shop.decode(*BELIEF, "--isa", isa)["seconds"]["prepass"] for isa in sets]
            for _ in range(max(1, round(5 * scale)))
        ]
        work = shots * qubits * ROUNDS
        row(L, *(f"{min(times) / work * 1e9:.2f}" for times in zip(*turns, strict=True)))


def memory(shop: Workshop, scale: float) -> None:
    header("gross, L = 601: a rank's peak memory; target 16 bytes", "ranks", "bytes an own qubit")
    qubits = shop.build("gross", 601)["qubits"]
    shop.sample(0.03, 1)
    for ranks in (1, 2):
        report = shop.decode(*BELIEF, "--corrections", launcher=mpirun(ranks))
        row(ranks, f"{report['peak_memory_bytes']['max'] / (qubits / ranks):.1f}")


def beside_general(shop: Workshop, scale: float) -> None:
    """Why the pre-pass has a sum-product of its own. The other's figures leave out the loading of
    shots and the stages, and the pre-pass's do not."""
    header(
        "gross, p = 0.03: the pre-pass / the sum-product of `global`",
        *("L", "ns a qubit and round", "peak MiB"),
    )
    program = Path(PROGRAM).parent / "bench" / "bench_sum_product"
    for L, shots in ((9, 32), (31, 32), (101, 1), (301, 1)):
        work = shop.build("gross", L)["qubits"] * shots * ROUNDS / 1e9
        shop.sample(0.03, shots)
        ours = [shop.decode(*BELIEF) for _ in range(max(1, round(5 * scale)))]
        seconds = min(report["seconds"]["prepass"] for report in ours)
        peak = ours[0]["peak_memory_bytes"]["max"]
        output = subprocess.check_output([program, *map(str, (L, shots, ROUNDS))])
        its_seconds, its_peak = map(float, output.split())
        times = f"{seconds / work:.2f} / {its_seconds / work:.2f}"
        row(L, times, f"{peak / 2**20:.0f} / {its_peak / 2**20:.0f}")


PARTS = {"lsd": beside_lsd, "prepass": prepass, "memory": memory, "general": beside_general}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--scale", type=float, default=1, help="multiplies shots or repeats")
    args = parser.parse_args()
    with workshop() as shop:
        for name in [args.only] if args.only else PARTS:
            PARTS[name](shop, args.scale)


if __name__ == "__main__":
    main()
