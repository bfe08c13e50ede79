"""How much of the time of `qseam simulate` goes to anything but decoding, at p = 0.05."""

from common import header, row, workshop

P = 0.05
QUBITS = 2e8  # over all the shots of a case
CASES = [("gross", 9), ("gross", 41), ("toric:3", 21), ("toric:3", 201)]


def main() -> None:
    columns = ["Sampling (ns a qubit)", "Decoding (ns a qubit)", "Share of all but decoding"]
    header(f"simulate with the staged decoder at p = {P}", "Scaffold", "L", "Shots", *columns)
    with workshop() as shop:
        for scaffold, L in CASES:
            qubits = shop.build(scaffold, L)["qubits"]
            shots = round(QUBITS / qubits)
            sweep = ["--scaffold", scaffold, "-L", L, "--p", P, "--max-shots", shots]
            report = shop.report("simulate", *sweep, "-o", "stats.csv")
            (point,) = report["points"]
            shop.sample(P, shots)
            if shop.decode()["failures"] != point["errors"]:
                raise SystemExit(f"simulate and decode disagree on {scaffold} at L = {L}")
            sample, decode = point["seconds"]["sample"], point["seconds"]["decode"]
            each = [f"{1e9 * seconds / shots / qubits:.2f}" for seconds in (sample, decode)]
            row(scaffold, L, shots, *each, f"{1 - decode / report['seconds']:.0%}")


if __name__ == "__main__":
    main()
