"""Sampled shots of a small code, for tests that save them again in other ways."""

import json

import h5py
import numpy as np

DECODE = ("decode", "code.h5", "mine.h5", "-o", "mine_result.h5")
SYNDROMES = "x_errors/syndromes"


class Shots:
    """Makes code.h5, shots.h5 and result.h5. The arrays are unpacked, apart from the erasures."""

    def __init__(self, qseam, *flags, scaffold="toric:3", count=200):
        self.qseam = qseam
        code = qseam.build(scaffold, 3)
        qseam.sample(0.04, count, *flags)
        self.failures = qseam.decode("--corrections")["failures"]
        stored = qseam.datasets("shots.h5")
        self.syndromes = unpack(stored[SYNDROMES], code["z_checks"])
        self.observables = unpack(stored["x_errors/observables"], code["logical_qubits"])
        self.erasures = stored.get("erasures")

    def file(self, name="mine.h5", mode="w", **options):
        return h5py.File(self.qseam.folder / name, mode, **options)

    def save(self, name="mine.h5", **datasets):
        with self.file(name) as file:
            file.create_group("x_errors").update({"syndromes": self.syndromes} | datasets)

    def warnings(self, *flags, **options):
        """Those of a decoding that succeeds, which the report and standard error must share."""
        done = self.qseam.attempt(*DECODE, "--json", "--quiet", *flags, **options)
        assert done.returncode == 0, done.stderr
        found = json.loads(done.stdout)["warnings"]
        assert done.stderr.splitlines() == [f"qseam: warning: {line}" for line in found]
        return found

    def assert_decodes_alike(self, *flags, **options):
        assert self.warnings("--corrections", *flags, **options) == []
        found, expected = self.qseam.datasets("mine_result.h5"), self.qseam.datasets("result.h5")
        assert np.array_equal(found["x_errors/corrections"], expected["x_errors/corrections"])


def unpack(rows, bits):
    return np.unpackbits(rows, axis=-1, count=bits, bitorder="little")
