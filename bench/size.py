"""The largest shots and the longest files. It needs 1 GB of temporary disk."""

from common import Workshop, header, mpirun, row, workshop

MEBIBYTE = 2**20


def billions_of_qubits(shop: Workshop) -> None:
    qubits = shop.build("gross", 4001)["qubits"]
    header(
        f"gross, L = 4001 ({qubits:,} qubits), p = 0.001: one shot on 2 ranks",
        *("command", "seconds in all", "MiB a rank", "target MiB", "failures"),
    )
    timer = ["/usr/bin/time", "--append", "--output", "time.txt", "--format", "%e %M"]
    shop.sample(0.001, 1, launcher=[*mpirun(2), *timer])
    lines = (shop.folder / "time.txt").read_text().splitlines()
    seconds, kibibytes = (max(float(line.split()[i]) for line in lines) for i in (0, 1))
    row("sample", f"{seconds:.1f}", f"{kibibytes / 1024:.0f}", 1536, "")
    for flags, target in (((), 1536), (("--corrections", "--verify"), 3072)):
        report = shop.decode(*flags, launcher=mpirun(2))
        peak = f"{report['peak_memory_bytes']['max'] / MEBIBYTE:.0f}"
        name = " ".join(["decode", *flags])
        row(name, f"{report['seconds']['total']:.1f}", peak, target, report["failures"])


def time_per_qubit(shop: Workshop) -> None:
    header("gross: ns a qubit, best of 5; target 1.3×", "p", "L = 301", "L = 951", "growth")
    for p in (0.001, 0.03):
        costs = []
        for L in (301, 951):
            qubits = shop.build("gross", L)["qubits"]
            shots = 10 if L == 301 and p < 0.01 else 1
            shop.sample(p, shots)
            best = min(shop.decode()["seconds"]["decode"] for _ in range(5))
            costs.append(best / shots / qubits * 1e9)
        row(p, *(f"{cost:.3f}" for cost in costs), f"{costs[1] / costs[0]:.2f}×")


def many_shots(shop: Workshop) -> None:
    header(
        "toric:3, L = 5, p = 0.05: streaming; target I/O under 20%",
        *("shots", "seconds in all", "I/O", "peak MiB"),
    )
    shop.build("toric:3", 5)
    for shots in (10**5, 10**6):
        shop.sample(0.05, shots)
        report = shop.decode()
        seconds = report["seconds"]
        share = f"{(seconds['read'] + seconds['write']) / seconds['total']:.1%}"
        peak = f"{report['peak_memory_bytes']['max'] / MEBIBYTE:.0f}"
        row(f"{shots:,}", f"{seconds['total']:.1f}", share, peak)


def main() -> None:
    with workshop() as shop:
        billions_of_qubits(shop)
        time_per_qubit(shop)
        many_shots(shop)


if __name__ == "__main__":
    main()
