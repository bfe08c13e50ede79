"""The largest shots and the longest files. It needs 1 GB of temporary disk."""

from statistics import median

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


def time_per_qubit() -> None:
    header(
        "gross: ns a qubit, medians of 7 turns; target 1.3×", "p", "L = 301", "L = 951", "growth"
    )
    with workshop() as small, workshop() as large:
        cases = ((small, small.build("gross", 301), 10), (large, large.build("gross", 951), 1))
        for p in (0.001, 0.03):
            for shop, _, shots in cases:
                shop.sample(p, shots)
            turns = [
                [
                    shop.decode()["seconds"]["decode"] / shots / code["qubits"]
                    for shop, code, shots in cases
                ]
                for _ in range(7)
            ]
            costs = (f"{median(times) * 1e9:.3f}" for times in zip(*turns, strict=True))
            row(p, *costs, f"{median(b / a for a, b in turns):.2f}×")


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
        many_shots(shop)
    time_per_qubit()


if __name__ == "__main__":
    main()
