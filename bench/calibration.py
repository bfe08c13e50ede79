"""How well the confidence gives the odds, and ranks shots.

For each band of confidence it prints the failures that were seen, and those that the odds promise.
The constants of src/global/review/odds.c are judged by this.
"""

from collections.abc import Callable

import numpy as np
import stim
from common import choosing_parser, header, row
from problems import stim_circuit

import qseam

SURFACE = "surface_code:rotated_memory_z"
ROWS: dict[str, tuple[Callable[[], stim.Circuit], int]] = {
    "surface": (lambda: stim_circuit(SURFACE, 7, 0.005), 20_000),
    "long": (lambda: stim_circuit(SURFACE, 5, 0.003, rounds=200), 2_000),
    "colour": (lambda: stim_circuit("color_code:memory_xyz", 5, 0.002), 10_000),
    "bicycle": (lambda: stim.Circuit(qseam.Code("bb:72", 1).circuit(cycles=6, p=0.004)), 5_000),
}
BANDS = [(-np.inf, 2), (2, 5), (5, np.inf)]


def main() -> None:
    parser = choosing_parser(__doc__, ROWS)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the shots")
    args = parser.parse_args()
    header(
        "Confidence",
        "Circuit",
        "Effort",
        "Failures",
        "Below 2",
        "2 to 5",
        "Above 5",
        "In the least sure tenth",
    )
    for name in args.rows:
        circuit, shots = ROWS[name][0](), round(ROWS[name][1] * args.scale)
        detectors, truth = circuit.compile_detector_sampler(seed=0).sample(
            shots, separate_observables=True
        )
        for effort in "normal", "high":
            result = qseam.Decoder.from_stim_circuit(circuit, effort=effort).solve(
                detectors, confidence=True
            )
            assert result.confidence is not None
            failed, odds = (
                (result.predictions != truth).any(axis=1),
                result.confidence.astype(float),
            )
            chances = np.exp(-np.logaddexp(0, odds))
            bands = [(odds >= low) & (odds < high) for low, high in BANDS]
            counts = [f"{failed[band].sum()} for {chances[band].sum():.0f}" for band in bands]
            least_sure = failed[np.argsort(odds)[: shots // 10]].sum()
            row(name, effort, f"{failed.sum()} of {shots:,}", *counts, least_sure)


if __name__ == "__main__":
    main()
