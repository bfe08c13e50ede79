"""Failures and time of `global` beside qseam's other decoders, PyMatching, BP+LSD and Relay-BP.

All decode the same shots on one core. With cycles, wrong outcomes have the chance p too. Under
depolarizing noise a shot fails if either type of error does, and only `global` and correlated
PyMatching decode the two types jointly.
"""

from common import workshop
from comparison import compare, make_parser, print_header
from peers import LSD, RELAY
from problems import Experiment

ROWS = {
    "toric5": Experiment("toric:5", 9, 0.08, 10_000),
    "gross1": Experiment("gross", 1, 0.02, 100_000),
    "gross3-low": Experiment("gross", 3, 0.06, 100_000),
    "gross3": Experiment("gross", 3, 0.08, 2000),
    "gross5": Experiment("gross", 5, 0.085, 2000),
    "gross9": Experiment("gross", 9, 0.09, 600),
    "gross15": Experiment("gross", 15, 0.10, 100),
    "toric3-depolarizing": Experiment("toric:3", 7, 0.14, 4000, noise="depolarizing"),
    "gross5-depolarizing": Experiment("gross", 5, 0.14, 1000, noise="depolarizing"),
    "toric3-cycles": Experiment("toric:3", 5, 0.028, 2000, cycles=15),
    "toric5-cycles": Experiment("toric:5", 9, 0.02, 200, cycles=45),
    "gross3-cycles": Experiment("gross", 3, 0.035, 1000, cycles=6),
}
OTHERS = {"gross3": ["global --tries 8"], "gross5-depolarizing": ["global --noise xz --p 0.0933"]}
# On these, BP+LSD and Relay-BP would finish too few shots in any budget to tell their accuracy.
TOO_LARGE = {"gross9", "gross15", "toric5-cycles"}


def main() -> None:
    args = make_parser(__doc__, ROWS, budget=8).parse_args()
    with workshop() as shop:
        for title, with_cycles in (("Perfect measurement", False), ("Noisy cycles", True)):
            names = [name for name in args.rows if bool(ROWS[name].cycles) == with_cycles]
            if names:
                print_header(title, with_cycles)
            for name in names:
                experiment = ROWS[name]
                others = OTHERS.get(name, []) + ([] if with_cycles else ["belief", "staged"])
                peers = [] if name in TOO_LARGE else [LSD, RELAY]
                problem = experiment.sample(shop, args.scale)
                cycles = experiment.cycles or None
                compare(str(experiment), problem, cycles, others, peers, args.budget)


if __name__ == "__main__":
    main()
