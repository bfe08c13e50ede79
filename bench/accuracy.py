"""Failures and time of `global` beside qseam's other decoders, PyMatching, BP+LSD and Relay-BP.

All decode the same shots on one core. With cycles, wrong outcomes have the chance p too. Under
depolarizing noise a shot fails if either type of error does, and only `global`, Relay-BP and
correlated PyMatching decode the two types jointly.
"""

from common import workshop
from comparison import compare, make_parser, print_header
from peers import LSD, RELAY
from problems import Experiment

ROWS = {
    "toric5": Experiment("toric:5", 9, 0.08, 10_000),
    "gross1": Experiment("gross", 1, 0.02, 200_000),
    "gross3": Experiment("gross", 3, 0.08, 4000),
    "gross9": Experiment("gross", 9, 0.09, 1000),
    "toric3-depolarizing": Experiment("toric:3", 3, 0.12, 4000, noise="depolarizing"),
    "gross5-depolarizing": Experiment("gross", 5, 0.14, 1000, noise="depolarizing"),
    "toric3-cycles": Experiment("toric:3", 5, 0.028, 2000, cycles=15),
}
OTHERS = {
    "toric5": ["belief", "staged"],
    "gross1": ["staged"],
    "gross3": ["global --effort high", "belief", "staged"],
    "gross9": ["belief"],
    "gross5-depolarizing": ["global --noise xz --p 0.0933"],
}
# A slow peer runs where it finishes enough shots within the budget to tell its accuracy.
SLOW_PEERS = {
    "toric5": [LSD],
    "gross1": [LSD, RELAY],
    "gross3": [LSD],
    "toric3-depolarizing": [LSD, RELAY],
    "toric3-cycles": [LSD],
}


def main() -> None:
    args = make_parser(__doc__, ROWS, budget=40).parse_args()
    with workshop() as shop:
        for title, with_cycles in (("Perfect measurement", False), ("Noisy cycles", True)):
            names = [name for name in args.rows if bool(ROWS[name].cycles) == with_cycles]
            if names:
                print_header(title, with_cycles)
            for name in names:
                experiment = ROWS[name]
                others, peers = OTHERS.get(name, []), SLOW_PEERS.get(name, [])
                problem = experiment.sample(shop, args.scale)
                cycles = experiment.cycles or None
                compare(str(experiment), problem, cycles, others, peers, args.budget)


if __name__ == "__main__":
    main()
