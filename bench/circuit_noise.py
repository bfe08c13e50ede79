"""Measures native circuit noise beside Stim's sampler and beside the circuit's stored model.

Times are CPU seconds of whole runs, but for the large shot, which gives the ranks' elapsed time."""

import resource
import time

import stim
from common import Workshop, choosing_parser, header, mpirun, ratio, row, workshop

P, RATES = 0.001, "si1000"


def cpu_clock() -> float:
    """Of this process and of those that it has started."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def exported(shop: Workshop, cycles: int) -> stim.Circuit:
    flags = ["--circuit", RATES, "--cycles", cycles, "--p", P]
    return stim.Circuit(shop.run("export", "code.h5", *flags, "-o", "-"))


def sampler(shop: Workshop) -> None:
    """Stim's time leaves out compiling its sampler, and writing a file."""
    cycles, shots = 9, 2048
    shop.build("gross", 9)
    compiled = exported(shop, cycles).compile_detector_sampler()
    start = cpu_clock()
    compiled.sample(shots, bit_packed=True, separate_observables=True)
    theirs = cpu_clock() - start
    shop.sample(P, shots, "--circuit", RATES, "--cycles", cycles)
    ours = cpu_clock() - start - theirs
    header(f"Sampling gross at L = 9, {cycles} cycles", "Shots", "qseam, s", "Stim, s", "Speed")
    row(shots, f"{ours:.2f}", f"{theirs:.2f}", ratio(theirs / ours))


def native(shop: Workshop) -> None:
    """Both decode the same shots. The stored model's time leaves out Stim's making of it."""
    cycles, shots = 6, 64
    shop.build("gross", 9)
    exported(shop, cycles).detector_error_model().to_file(shop.folder / "model.dem")
    shop.sample(P, shots, "--circuit", RATES, "--cycles", cycles)
    shop.run(
        "convert", "code.h5", "shots.h5", "--circuit", RATES, "--appended", "--to", "b8", "-o", "b8"
    )
    shop.run("convert", "model.dem", "b8", "--from", "b8", "--appended", "-o", "flat.h5")
    columns = ["From", "Failures", "Whole run, s", "Decoding alone, s", "GiB"]
    header(f"Decoding {shots} shots of gross at L = 9, {cycles} cycles", *columns)
    for inputs in ("code.h5", "shots.h5"), ("model.dem", "flat.h5"):
        start = cpu_clock()
        report = shop.report("decode", *inputs, "-o", "result.h5")
        seconds = cpu_clock() - start
        share = report["seconds"]["decode"] / report["seconds"]["total"]
        memory = report["peak_memory_bytes"]["max"] / 2**30
        row(
            inputs[0],
            report["failures"],
            f"{seconds:.2f}",
            f"{seconds * share:.2f}",
            f"{memory:.2f}",
        )


def large(shop: Workshop) -> None:
    shop.build("gross", 101)
    shop.sample(P, 1, "--circuit", RATES, "--cycles", 300, launcher=mpirun(2))
    report = shop.decode(launcher=mpirun(2))
    columns = ["Failures", "Forced cuts", "Seconds", "GiB a rank"]
    header("One shot of gross at L = 101, 300 cycles, on 2 ranks", *columns)
    memory = report["peak_memory_bytes"]["max"] / 2**30
    row(
        report["failures"],
        report["forced_cuts"],
        f"{report['seconds']['total']:.0f}",
        f"{memory:.1f}",
    )


ROWS = {"sampler": sampler, "native": native, "large": large}


def main() -> None:
    for name in choosing_parser(__doc__, ROWS).parse_args().rows:
        with workshop() as shop:
            ROWS[name](shop)


if __name__ == "__main__":
    main()
