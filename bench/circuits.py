"""Failures and time of `global` under circuit noise, beside other decoders.

Stim samples the shots, and all decode them on one core. Plain PyMatching and BP+LSD see only the
detectors of the checks that guard the observables, as is usual for them, and the others see all.
"""

from pathlib import Path

import stim
from common import workshop
from comparison import compare, make_parser, print_header
from peers import LSD, RELAY, TESSERACT
from problems import Experiment, sample_circuit

ROWS = {
    "toric3": Experiment("toric:3", 3, 0.008, 4000, 6, "circuit"),
    "bb72": Experiment("bb:72", 1, 0.004, 4000, 6, "circuit"),
}
FILE_SHOTS = 4000
OTHERS = ["global --effort high"]
PEERS = [LSD, RELAY, TESSERACT]


def main() -> None:
    parser = make_parser(__doc__, ROWS, budget=40)
    parser.add_argument("--folder", type=Path, help="also decode each .stim file in it")
    args = parser.parse_args()
    files = sorted(args.folder.glob("*.stim")) if args.folder else []
    if args.folder and not files:
        parser.error(f"{args.folder} has no .stim files")
    print_header("Circuit noise", with_cycles=True)
    with workshop() as shop:
        for experiment in map(ROWS.__getitem__, args.rows):
            problem = experiment.sample(shop, args.scale)
            peers = [] if problem.graphlike_model else PEERS
            compare(str(experiment), problem, experiment.cycles, OTHERS, peers, args.budget)
        for file in files:
            shots = max(2, round(FILE_SHOTS * args.scale))
            problem = sample_circuit(shop, stim.Circuit.from_file(file), shots)
            compare(f"`{file.name}`", problem, 0, OTHERS, PEERS, args.budget)


if __name__ == "__main__":
    main()
