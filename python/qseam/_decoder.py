"""Decoding, with the conventions of PyMatching."""

import json
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from qseam import _library as c
from qseam import _models, _options
from qseam._batches import Batches, Result, Sizes, require_solved
from qseam._bits import Bits, BitsLike, Shapes, bytes_from
from qseam._code import Code
from qseam._engine import Engine
from qseam._files import job_for
from qseam._priors import Floats, priors_from
from qseam._stream import ModelStream, Stream
from qseam._team import Communicator


def _needs_global(options: dict[str, object], errors: c.Types) -> bool:
    """Whether some option means nothing to the other decoders."""
    own = {name: value for name, value in options.items() if _options.is_for_global_alone(name)}
    is_joint = errors == "xz" and options.get("noise") == "depolarizing"
    return is_joint or options.get("rounds") == 0 or own not in ({}, {"tries": 1})


def _require_global(options: dict[str, object], what: str) -> None:
    if (decoder := options.get("decoder")) in ("staged", "belief"):
        raise ValueError(f"the {decoder} decoder cannot use {what}; choose the decoder global")


class Decoder:
    """Decodes shots of a code, or of a list of errors. Threads that share it take turns."""

    def __init__(
        self,
        code: Code,
        errors: c.Types = "x",
        *,
        priors: ArrayLike | None = None,
        comm: Communicator | None = None,
        **options: Any,
    ) -> None:
        """The options are the flags of `qseam decode` that the class lists. By default the decoder
        is "staged", unless a layer code, cycles or an option need "global". One that ignores an
        option warns of it.

        p is the rate of each type of error, unless `noise` is "depolarizing". `priors` has a
        chance for each qubit in its place. With errors="xz", a row has the X errors' bits and then
        the Z errors', and under depolarizing noise the two types are decoded jointly.

        With `circuit`, it takes the shots that `Code.sample` gives for the same circuit and errors.

        With `comm`, its ranks split every shot. All of them must then make each call, `close`
        included, with the same arguments, and all get the whole answer.
        """
        if not isinstance(code, Code):
            hint = "; for a model, use Decoder.from_detector_error_model" * hasattr(
                code, "num_detectors"
            )
            raise TypeError(f"code is a {type(code).__name__}; expected a qseam.Code{hint}")
        options, kept = _options.given(options), None
        if "circuit" in options:
            c.types_in(errors)
            kept = int(options.setdefault("noise", errors) == "z")
            errors, options["circuit"] = "xz", "".join(str(options["circuit"]).split())
        checks = tuple(map(code._checks_seeing, c.types_in(errors)))
        only_global = priors is not None or code.spacing or _needs_global(options, errors)
        if "decoder" not in options and only_global:
            options["decoder"] = "global"
        if priors is not None:
            _require_global(options, "priors")
        self._priors: list[Floats] | None = None
        if priors is not None:
            self._priors = [r.copy() for r in priors_from(priors, code.qubits, len(checks), None)]
        sizes = Sizes(checks, code.qubits, code.logical_qubits, kept)
        self._recipe: tuple[Any, c.Types, Sizes, dict[str, Any]] = code, errors, sizes, options
        self._engine = Engine(*self._recipe, comm)

    @classmethod
    def _of_model(
        cls,
        model: _models.Model,
        logicals: int | None,
        comm: Communicator | None,
        options: dict[str, Any],
    ) -> "Decoder":
        decoder = cls.__new__(cls)
        options = {"decoder": "global"} | _options.given(options)
        decoder._priors = None
        decoder._recipe = model, "x", Sizes((model.detectors,), model.errors, logicals), options
        decoder._engine = Engine(*decoder._recipe, comm)
        return decoder

    @classmethod
    def from_detector_error_model(
        cls,
        dem: Any,
        *,
        comm: Communicator | None = None,
        **options: Any,
    ) -> "Decoder":
        """The global decoder for a `stim.DetectorErrorModel`, its text, or the path of its file.

        The errors need not be decomposed. A correction is over them, with any `repeat` unrolled.
        """
        model = _models.from_detector_error_model(dem)
        return cls._of_model(model, model.observables, comm, options)

    @classmethod
    def from_stim_circuit(
        cls, circuit: Any, *, comm: Communicator | None = None, **options: Any
    ) -> "Decoder":
        """The same for the errors of a `stim.Circuit`, its text, or the path of its file."""
        model = _models.from_stim_circuit(circuit)
        return cls._of_model(model, model.observables, comm, options)

    # PyMatching's names.
    from_detector_error_model_file = from_detector_error_model
    from_stim_circuit_file = from_stim_circuit

    @classmethod
    def from_check_matrix(
        cls,
        h: Any,
        priors: ArrayLike | None = None,
        observables: Any = None,
        *,
        weights: ArrayLike | None = None,
        error_probabilities: ArrayLike | None = None,
        faults_matrix: Any = None,
        comm: Communicator | None = None,
        **options: Any,
    ) -> "Decoder":
        """The global decoder for numpy or scipy matrices of 0 and 1, with a column for each error.

        `priors` has each error's chance, or is one number for all. Without `observables` the
        prediction is the correction itself.

        PyMatching's names also work: `error_probabilities` for the priors, or `weights` for their
        ln((1 - p) / p), and `faults_matrix` for the observables. With no chances or weights, every
        error weighs 1. Weights too small or too large to be such logarithms count as proportions.
        """
        if observables is not None and faults_matrix is not None:
            raise TypeError("give only one of observables and faults_matrix")
        observables = faults_matrix if observables is None else observables
        model = _models.from_check_matrix(
            h, priors, observables, weights=weights, error_probabilities=error_probabilities
        )
        logicals = None if observables is None else model.observables
        return cls._of_model(model, logicals, comm, options)

    @property
    def num_detectors(self) -> int:
        """The bits of a syndrome, or of one layer of a code's noisy cycles."""
        return sum(self._engine.sizes.checks)

    @property
    def num_observables(self) -> int:
        """The bits of a prediction."""
        sizes = self._engine.sizes
        return len(sizes.predicted) * (sizes.qubits if sizes.logicals is None else sizes.logicals)

    num_fault_ids = num_observables  # PyMatching's name

    def __getstate__(self) -> dict[str, Any]:
        if self._engine.team:
            raise TypeError("a decoder with `comm` cannot be pickled or copied, but its code can")
        self._engine.open_handle()
        return {name: value for name, value in vars(self).items() if name != "_engine"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._engine = Engine(*self._recipe, None)

    def __repr__(self) -> str:
        subject, errors, _, options = self._recipe
        what = f"{errors.upper()} errors on " * isinstance(subject, Code) + repr(subject)[1:-1]
        return f"<qseam.Decoder {options.get('decoder', 'staged')}, for {what}>"

    def close(self) -> None:
        """Frees the decoder's memory, and its copy of the communicator."""
        self._engine.close()

    def __enter__(self) -> "Decoder":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _priors_for(self, priors: ArrayLike | None, shots: int | None) -> list[Floats] | None:
        checks, qubits, *_ = self._engine.sizes
        return self._priors if priors is None else priors_from(priors, qubits, len(checks), shots)

    def _shapes(self, measurements: BitsLike | None, *axes: str) -> Shapes:
        subject, _, _, options = self._recipe
        if measurements is not None:
            if not isinstance(subject, Code):
                raise ValueError(
                    "a detector error model or a check matrix takes detectors, not measurements"
                )
            return [(*axes, "layers")]
        # A 2-D array given to `decode` is either one shot's layers, or a batch given by mistake.
        # It counts as layers only if this decoder could decode those.
        may_be_global = options.get("decoder", "global" if "p" in options else None) == "global"
        has_layers = isinstance(subject, Code) and (axes or may_be_global)
        return [axes, (*axes, "layers")] if has_layers else [axes]

    def _result_of(self, batches: Batches, packed: bool) -> Result:
        layers = batches.shots * (batches.layers or 1)
        self._engine.run(lambda decoder: c.decode(decoder, batches.first), batches.first, layers)
        result, subject = batches.result(packed), self._engine.subject
        if (
            result.weights is not None
            and isinstance(subject, _models.Model)
            and not batches.has_priors
        ):
            result.weights *= subject.weight_unit
        return result

    @overload
    def decode(
        self, syndrome: BitsLike | None = ..., *, return_weight: Literal[True], **others: Any
    ) -> tuple[Bits, float]: ...

    @overload
    def decode(self, syndrome: BitsLike | None = ..., **others: Any) -> Bits: ...

    def decode(  # type: ignore[misc]
        self,
        syndrome: BitsLike | None = None,
        *,
        measurements: BitsLike | None = None,
        erasures: BitsLike | None = None,
        priors: ArrayLike | None = None,
        return_weight: bool = False,
    ) -> Bits | tuple[Bits, float]:
        """Predicts which logicals one shot flips, as `decode_batch` does for many."""
        engine = self._engine
        if engine.small_shape and measurements is priors is self._priors is None:
            row = None if return_weight else bytes_from("syndrome", syndrome, engine.small_shape)
            if row is not None and erasures is None:
                return engine.decode_small(row, None)
            if row and (erased := bytes_from("erasures", erasures, (engine.sizes.qubits,))):
                return engine.decode_small(row, erased)
        arrays = {"syndrome": syndrome, "measurements": measurements, "erasures": erasures}
        batches = Batches(engine.sizes, self._shapes(measurements), False, **arrays)
        batches.add_priors(self._priors_for(priors, None))
        batches.add_outputs(weights=return_weight)
        result = self._result_of(batches, False)
        require_solved(result.status)
        prediction = np.asarray(result.predictions[0])
        return prediction if result.weights is None else (prediction, float(result.weights[0]))

    @overload
    def decode_batch(
        self, shots: BitsLike | None = ..., *, return_weights: Literal[True], **others: Any
    ) -> tuple[Bits, Floats]: ...

    @overload
    def decode_batch(self, shots: BitsLike | None = ..., **others: Any) -> Bits: ...

    def decode_batch(  # type: ignore[misc]
        self,
        shots: BitsLike | None = None,
        *,
        measurements: BitsLike | None = None,
        erasures: BitsLike | None = None,
        priors: ArrayLike | None = None,
        return_weights: bool = False,
        bit_packed_shots: bool = False,
        bit_packed_predictions: bool = False,
    ) -> Bits | tuple[Bits, Floats]:
        """Predicts which logicals each shot flips, from a row of syndrome bits for each.

        With noisy cycles, the axes are (shots, layers, checks), and `shots` holds detectors. Give
        `measurements` instead for the outcomes themselves. `erasures` has the same first axes, and
        `priors` a chance for each qubit, or for each shot and qubit. With `return_weights`, the
        weights of the corrections come second.

        Raises ValueError if no error has some syndrome, and warns if the decoder gives up.
        """
        result = self.solve(
            shots,
            measurements=measurements,
            erasures=erasures,
            priors=priors,
            weights=return_weights,
            bit_packed_shots=bit_packed_shots,
            bit_packed_predictions=bit_packed_predictions,
        )
        require_solved(result.status)
        predictions = result.predictions
        return predictions if result.weights is None else (predictions, result.weights)

    def solve(
        self,
        shots: BitsLike | None = None,
        *,
        measurements: BitsLike | None = None,
        erasures: BitsLike | None = None,
        priors: ArrayLike | None = None,
        corrections: bool = False,
        confidence: bool = False,
        weights: bool = False,
        bit_packed_shots: bool = False,
        bit_packed_predictions: bool = False,
    ) -> Result:
        """Like `decode_batch`, but gives each shot's status, and its correction, confidence and
        weight if asked. Erasures are packed as the shots are, and corrections as predictions."""
        arrays = {"shots": shots, "measurements": measurements, "erasures": erasures}
        shapes = self._shapes(measurements, "shots")
        batches = Batches(self._engine.sizes, shapes, bit_packed_shots, **arrays)
        batches.add_priors(self._priors_for(priors, batches.shots))
        batches.add_outputs(corrections, confidence, weights)
        return self._result_of(batches, bit_packed_predictions)

    def stream(
        self,
        shots: int | None = None,
        *,
        priors: ArrayLike | None = None,
        bit_packed_shots: bool = False,
        bit_packed_predictions: bool = False,
    ) -> Stream:
        """A stream for the layers of one shot, or of that many shots side by side.

        A model's stream takes its detectors in order, any number at a time.
        """
        code, _, _, options = self._recipe
        self._engine.open_handle()
        _require_global(options, "a stream")
        if shots is not None and c.whole("shots", shots) == 0:
            raise ValueError("shots is 0; a stream needs at least one")
        packed = bit_packed_shots, bit_packed_predictions
        if not isinstance(code, Code):
            if priors is not None:
                raise ValueError("a model's stream takes no priors; decode whole shots for those")
            return ModelStream(self._engine, code, shots, packed)
        window = int(options.get("window", code.default_window))
        buffer = int(options.get("buffer", code.default_buffer))
        rows = self._priors_for(priors, shots)
        return Stream(self._engine, (window, buffer), shots, rows and [*map(np.copy, rows)], packed)

    def decode_file(
        self,
        shots_path: c.Text,
        result_path: c.Text,
        *,
        corrections: bool = False,
        confidence: bool = False,
        weights: bool = False,
        verify: bool = False,
        resume: bool = False,
        checkpoint: float = 60,
        force: bool = False,
        ranks_per_shot: int | None = None,
        list_failures: bool = False,
        x_syndromes: str | None = None,
        z_syndromes: str | None = None,
        erasures: str | None = None,
        layout: Literal["packed", "unpacked"] | None = None,
    ) -> dict[str, Any]:
        """Does what `qseam decode` does with these flags, and returns the report of its --json.

        It decodes each type of error that the file has, with the file's erasures and priors. The
        file's noise stands in for any of p, q and noise that the decoder was not given.
        """
        if self._priors is not None:
            raise ValueError("the decoder's priors do not apply to a file; store them in the file")
        job = job_for(
            checkpoint=checkpoint,
            ranks_per_shot=ranks_per_shot,
            flips=corrections or self._engine.sizes.logicals is None,
            confidence=confidence,
            weights=weights,
            verify=verify,
            resume=resume,
            force=force,
            list_failures=list_failures,
            x_syndromes=c.text(x_syndromes),
            z_syndromes=c.text(z_syndromes),
            erasures=c.text(erasures),
            layout=c.text(layout),
        )
        return dict(json.loads(self._engine.decode_file(shots_path, result_path, job)))


Decoder.__doc__ = f"{Decoder.__doc__}{_options.described()}"
