"""Other people's decoders, each through its fastest documented call, at its authors' settings.

They are timed as qseam is: see `timed` in problems.py.
"""

import math
import multiprocessing
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
import pymatching
import relay_bp
import tesseract_decoder
from ldpc import BpLsdDecoder, BpOsdDecoder
from numpy.typing import NDArray
from problems import Bits, Part, Problem, Score, pack, timed, unpack

# From a row of detectors for each shot to a row of predictions.
Decode = Callable[[Bits], Bits]
# The seconds that some shots took, and which of them failed.
Batch = tuple[float, NDArray[np.bool_]]

MOST_SETUP_SECONDS = 120
PATIENCE = 5  # in budgets of processor time, of which a busy machine gives only a share


def matching(problem: Problem, part: Part) -> Decode:
    checks, logicals, priors = replace(part, model=problem.graphlike_model).matrices
    # Equal weights are left out, as it then runs a little faster.
    weights = np.log((1 - priors) / priors) if np.ptp(priors) else None
    decoder = pymatching.Matching.from_check_matrix(checks, weights=weights, faults_matrix=logicals)
    return partial(decoder.decode_batch, bit_packed_shots=True, bit_packed_predictions=True)


def correlated_matching(problem: Problem, part: Part) -> Decode:
    model = problem.graphlike_model
    decoder = pymatching.Matching.from_detector_error_model(model, enable_correlations=True)
    packed = {"bit_packed_shots": True, "bit_packed_predictions": True}
    return partial(decoder.decode_batch, enable_correlations=True, **packed)


def bp_lsd(method: str, problem: Problem, part: Part) -> Decode:
    """At most 30 rounds, then LSD of order 0. ldpc has no call for a batch."""
    checks, logicals, priors = part.matrices
    decoder = BpLsdDecoder(
        checks,
        error_channel=priors.tolist(),
        max_iter=30,
        bp_method=method,
        ms_scaling_factor=0.8,
        lsd_order=0,
    )
    return lambda rows: np.array([logicals @ decoder.decode(row) % 2 for row in rows])


def bp_osd(problem: Problem, part: Part) -> Decode:
    """As ldpc's examples set it: min-sum with the adaptive scaling, for up to as many rounds as
    there are errors, and then a combination sweep of order 7."""
    checks, logicals, priors = part.matrices
    decoder = BpOsdDecoder(
        checks,
        error_channel=priors.tolist(),
        max_iter=checks.shape[1],
        bp_method="minimum_sum",
        ms_scaling_factor=0,
        osd_method="osd_cs",
        osd_order=7,
    )
    return lambda rows: np.array([logicals @ decoder.decode(row) % 2 for row in rows])


# The memory strengths that the paper on Relay-BP (arXiv:2506.01779) tuned for two kinds of code.
FOR_GROSS_CODE = {"gamma0": 0.125, "gamma_dist_interval": (-0.24, 0.66)}
FOR_SURFACE_CODES = {"gamma0": 0.35, "gamma_dist_interval": (-0.254, 0.985)}


def relay(strengths: dict[str, Any], problem: Problem, part: Part) -> Decode:
    """The paper's Relay-BP-5, which keeps the lightest of five solutions."""
    checks, logicals, priors = part.matrices
    legs = {"pre_iter": 80, "num_sets": 600, "set_max_iter": 60, "stop_nconv": 5}
    decoder = relay_bp.RelayDecoderF32(checks, error_priors=priors, **legs, **strengths)
    runner = relay_bp.ObservableDecoderRunner(decoder, logicals, include_decode_result=False)
    return partial(runner.decode_observables_batch, parallel=False, progress_bar=False)


def tesseract(problem: Problem, part: Part) -> Decode:
    """The preset that its authors advise for speed on a model of this kind."""
    kind = "surface" if problem.graphlike_model else "color"
    presets = tesseract_decoder.make_tesseract_sinter_decoders_dict()
    preset = presets[f"tesseract-short-beam-sparsify-{kind}-code-like"]
    decoder = preset.compile_decoder_for_dem(dem=problem.model)
    return lambda rows: decoder.decode_shots_bit_packed(bit_packed_detection_event_data=rows)


@dataclass(frozen=True)
class Peer:
    name: str
    build: Callable[[Problem, Part], Decode]
    packed: bool = False  # its rows are bit rows
    whole: bool = False  # it takes the whole model, and not each type of error apart


MATCHING = Peer("PyMatching", matching, packed=True)
CORRELATED = Peer("PyMatching, correlated", correlated_matching, packed=True, whole=True)
LSD = Peer("BP+LSD, product-sum", partial(bp_lsd, "product_sum"))
LSD_MIN_SUM = Peer("BP+LSD, min-sum", partial(bp_lsd, "minimum_sum"))
OSD = Peer("BP+OSD", bp_osd)
RELAY = Peer("Relay-BP-5", partial(relay, FOR_GROSS_CODE), whole=True)
RELAY_SURFACE = Peer("Relay-BP-5, surface", partial(relay, FOR_SURFACE_CODES), whole=True)
TESSERACT = Peer("Tesseract", tesseract, packed=True, whole=True)


class Runner:
    """A peer that is ready to decode a problem's shots."""

    def __init__(self, peer: Peer, problem: Problem) -> None:
        self.peer, self.problem, model = peer, problem, problem.model
        self.width = model.num_detectors
        whole = Part(model, np.arange(self.width), np.arange(model.num_observables))
        parts = [whole] if peer.whole else problem.parts
        self.decoders = [(part, peer.build(problem, part)) for part in parts]
        # Some decoders finish building themselves in their first call.
        self._decode(np.zeros_like(problem.detectors[:1]))

    def _decode(self, detectors: Bits) -> tuple[float, Bits]:
        seconds, predictions = 0.0, []
        for part, decode in self.decoders:
            rows = unpack(detectors, self.width).take(part.detectors, axis=1)
            rows = pack(rows) if self.peer.packed else rows
            taken, answer = timed(partial(decode, rows))
            seconds += taken
            width = len(part.observables)
            predictions.append(unpack(answer, width) if self.peer.packed else answer)
        return seconds, np.hstack(predictions)

    def batches(self, budget: float) -> Iterator[Batch]:
        """Decodes shots in order, in ever larger batches, until about `budget` seconds are used."""
        done, used, count = 0, 0.0, 1
        while done < len(self.problem.truth) and used < budget:
            shots = slice(done, done + count)
            seconds, predictions = self._decode(self.problem.detectors[shots])
            yield seconds, (predictions != self.problem.truth[shots]).any(axis=1)
            done, used = done + count, used + seconds
            count = math.ceil(min(2 * count, done * (budget - used) / used / 2))

    def score(self, budget: float = math.inf) -> Score:
        return score_of(list(self.batches(budget)))


def score_of(batches: list[Batch]) -> Score:
    failed = np.concatenate([failed for _, failed in batches])
    return Score(sum(seconds for seconds, _ in batches) / len(failed), failed)


def send_batches(peer: Peer, problem: Problem, budget: float, pipe: Connection) -> None:
    runner = Runner(peer, problem)
    pipe.send("ready")
    for batch in runner.batches(budget):
        pipe.send(batch)


def score_within(peer: Peer, problem: Problem, budget: float) -> Score | str:
    """The score on the shots that fit in the budget, or else why there is none.

    One shot can take a peer hours, so it runs in a process of its own, which is ended if it
    overruns. The shots it was then working on do not count, which can only flatter it."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=send_batches, args=(peer, problem, budget, writer))
    process.start()
    writer.close()
    batches: list[Batch] = []
    try:
        if not reader.poll(MOST_SETUP_SECONDS):
            return f"not set up in {MOST_SETUP_SECONDS} s"
        reader.recv()
        deadline = time.monotonic() + PATIENCE * budget
        while reader.poll(max(0, deadline - time.monotonic())):
            batches.append(reader.recv())
    except EOFError:
        process.join()
        if process.exitcode:
            return f"ended with status {process.exitcode}"
    finally:
        process.kill()
        process.join()
    return score_of(batches) if batches else f"no shot finished in {PATIENCE * budget:g} s"
