"""The partition's balance and traffic, beside those of blocks of consecutive patches."""

import time

from common import header, row, workshop

L = 21
CASES = {
    "gross": [2, 3, 8],
    "toric:32": [4, 16, 51],
    "surface:25": [7, 30],
    "expander:32:3:4": [4, 38],
    "expander:64:3:4": [16, 153, 1024],
    "tanner:psl5:hamming6": [4, 27],
}


def main() -> None:
    header(
        f"Partitions at L = {L}; each pair is qseam's, then the blocks'",
        *("Scaffold", "Parts", "Patches a part", "Imbalance", "Arm imbalance", "Cut sides"),
        *("Bytes a shot", "Most neighbours", "Seconds"),
    )
    formats = {"imbalance": ".1%", "arm_imbalance": ".1%"}
    formats |= dict.fromkeys(["cut", "bytes_per_shot", "most_neighbours"], ",")
    with workshop() as shop:
        for scaffold, counts in CASES.items():
            shop.build(scaffold, L)
            for parts in counts:
                start = time.perf_counter()
                ours = shop.report("partition", "code.h5", "--parts", parts)
                seconds = time.perf_counter() - start
                blocks = ours["block_partition"]
                pairs = [f"{ours[key]:{f}} / {blocks[key]:{f}}" for key, f in formats.items()]
                row(scaffold, parts, ours["patches"] // parts, *pairs, f"{seconds:.2f}")


if __name__ == "__main__":
    main()
