"""Builds the libFuzzer targets under ASan and UBSan, and runs each from generated seeds.

By default the run is short and repeatable. With --seconds it is open-ended, and keeps its corpus.
"""

import argparse
import gzip
import io
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import scipy.sparse as sp

ROOT = Path(__file__).resolve().parents[2]
SKIPPED = 77
CLANG = ["clang", "-g", "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"]
PACKAGES = ["jansson", "libzip", "libxxhash", "zlib"]
SOURCES = """
    base/arena base/bits base/choice base/error base/sparse formats/input formats/text
    formats/matrix/alist formats/matrix/catalogue formats/matrix/cells formats/matrix/dense_text
    formats/matrix/grid formats/matrix/json formats/matrix/json_matrix formats/matrix/lines
    formats/matrix/market formats/matrix/npy formats/matrix/npz formats/matrix/ones
    formats/matrix/pair formats/matrix/recognise formats/matrix/scipy formats/matrix/stabilizers
    formats/stim/read formats/stim/write formats/dem/dem formats/dem/folded formats/dem/instruction
    model/periodic_model model/stored_model model/separation model/sides base/map base/sort
""".split()  # noqa: SIM905
H = np.array([[1, 1, 0, 1], [0, 1, 1, 0]])


def saved(save, *args, **options):
    stream = io.BytesIO()
    save(stream, *args, **options)
    return stream.getvalue()


def matrix_seeds():
    texts = [
        "%%MatrixMarket matrix coordinate integer general\n% a\n2 4 2\n1 1 1\n2 3 0\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n",
        "%%MatrixMarket matrix array real symmetric\n2 2\n1.0e+00\n0\n-0.\n",
        "2 3\n2 2\n2 1\n1 2 0\n1 2\n2 0\n1 0\n1 2\n0 0\n",
        'Title\r\n"",0,1,2\r\n"a",1,true,0\r\n',
        "1,0;0,0\n0;1 // b\n",
        "[[1 0\n 1]\n [0 1 1]]",
        "0110\n1001",
        '{"n": 4, "checks": {"X": [[0, 3]], "Z": []}, "lx": [[true, 0, 1, 1.0]]}',
        "Hx = np.array([[1, 1]], dtype=int)\n# Hz\n1 2\n11\nLogical X:\n[1 0]",
        "2 4\n11|00\n\n0 0 | 1 1\n",
        "g1 = +XX_I\nZ checks\n['-ZZII', stim.PauliString('zizi')]\nX,X,I,I",
        '{"d": NaN, "hx": {"indptr": [0, 1], "indices": [1], "data": [1], "shape": [1, 2]}}',
        '{"hx": {"row": [0], "col": [1], "shape": [1, 2]}, "hz": ["01"], "lx": ["XI", "XX"]}',
    ]
    yield from (text.encode() for text in texts)
    yield from (texts[4].encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32-be"))
    yield from (saved(np.save, H.T.astype(kind)) for kind in ("?", ">i2", "u8", "f2", "f4", "g"))
    yield gzip.compress(texts[0].encode(), mtime=0)
    yield saved(np.savez_compressed, hx=H, hz=H[0])
    yield saved(sp.save_npz, sp.csr_matrix(H))


def scipy_seeds():
    for layout in ("csr", "csc", "coo", "bsr", "dia"):
        members = np.load(io.BytesIO(saved(sp.save_npz, sp.coo_matrix(H).asformat(layout))))
        yield b"".join(f"@@{name}".encode() + saved(np.save, members[name]) for name in members)


def shots_seeds():
    files = [b"01101\r\n10000\n", b"\x11\x02", b"\0\4\5", b"0,4\n\n2", b"shot D3 L0\n", bytes(40)]
    for number, data in enumerate(files):
        yield bytes([number, 2, 1]) + data
    yield bytes([2, 150, 0, 255, 45])


def dem_seeds():
    yield b"error(0.125) D0 D1 ^ D1 L70 # c\r\nerror[a#b](1e-3) L0\ndetector(1, -2.5) D9\n"
    yield b"repeat 3 {\n repeat[t] 2 { error(1) D0 D2\n shift_detectors(0,1) 2\n}\nerror(0) D1\n}"
    yield b"logical_observable L3\nrepeat 0 {\n error(.5) D4\n} repeat 99999999999 {\n}\n"
    yield "error(0.1) D0\nerror(0.2) D0\n".encode("utf-16")
    yield b"QUBIT_COORDS(0, 0) 0\nDETECTOR rec[-1]\n"


TARGETS = {"dem": dem_seeds, "matrix": matrix_seeds, "scipy": scipy_seeds, "shots": shots_seeds}


def has_libfuzzer(folder):
    probe = [*CLANG, "-x", "c", "-", "-o", folder / "probe"]
    source = b"int LLVMFuzzerTestOneInput(void *data, unsigned long size) { return 0; }"
    return (
        shutil.which("clang")
        and subprocess.run(probe, input=source, capture_output=True, check=False).returncode == 0
    )


def package_flags(kind):
    return subprocess.check_output(["pkg-config", kind, *PACKAGES], text=True).split()


def build(folder, optimise):
    """The targets link an archive, so that one of them can replace a file's functions."""
    includes = [f"-I{ROOT / name}" for name in ("include", "src", ".")]
    compiler = [*CLANG, optimise, "-D_GNU_SOURCE", *includes, *package_flags("--cflags")]
    sources = [ROOT / "src" / f"{name}.c" for name in SOURCES]
    (folder / "readers.a").unlink(missing_ok=True)
    commands = [[*compiler, "-c", *sources], ["ar", "rc", "readers.a"]]
    commands[1] += [f"{source.stem}.o" for source in sources]
    for name in TARGETS:
        target = ROOT / "tests" / "fuzz" / f"fuzz_{name}.c"
        commands.append([*compiler, target, "readers.a", *package_flags("--libs"), "-o", name])
    for command in commands:
        subprocess.run(command, cwd=folder, check=True)


def fuzz(folder, name, seconds):
    corpus = folder / (f"{name}-corpus" if seconds else f"{name}-seeds")
    if not seconds:
        shutil.rmtree(corpus, ignore_errors=True)
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(TARGETS[name]()):
        (corpus / f"seed-{number}").write_bytes(seed)
    length = [f"-max_total_time={seconds}"] if seconds else ["-seed=1", "-runs=5000"]
    limits = ["-max_len=2048", "-timeout=20", "-malloc_limit_mb=64"]
    command = [folder / name, corpus, *length, *limits]
    done = subprocess.run(command, cwd=folder, stderr=subprocess.PIPE, check=False)
    log = done.stderr.decode(errors="replace").splitlines()
    print(f"{name}:", *log[-80 if done.returncode else -1 :], sep="\n  ", flush=True)
    return done.returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "fuzz")
    parser.add_argument("--seconds", type=int, default=0, help="for each target")
    args = parser.parse_args()
    folder = args.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    if not has_libfuzzer(folder):
        print("skipped: fuzzing needs clang with libFuzzer (libclang-rt-dev)")
        return SKIPPED
    build(folder, "-O1" if args.seconds else "-O0")
    passed = [fuzz(folder, name, args.seconds) for name in TARGETS]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
