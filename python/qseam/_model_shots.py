"""The errors of a Stim detector error model, sampled in memory or into a file."""

from typing import Any

from qseam import _library as c
from qseam._bits import new_rows, present
from qseam._files import job_for, run_job
from qseam._models import from_detector_error_model
from qseam._shots import Shots, batch_for, run_sampler
from qseam._team import Communicator, team_for


def sample_model(
    dem: Any,
    shots: int,
    *,
    seed: int = 0,
    first_shot: int = 0,
    flips: bool = False,
    bit_packed: bool = False,
) -> Shots:
    """The shots that `qseam sample` gives for a `stim.DetectorErrorModel`, its text or its path.

    The flips are over its errors, with any `repeat` unrolled.
    """
    model, count = from_detector_error_model(dem), c.whole("shots", shots)
    numbers = c.whole("seed", seed, 64), c.whole("first_shot", first_shot)
    rows = Shots(
        new_rows(count, model.detectors),
        new_rows(count, model.observables),
        new_rows(count, model.errors) if flips else None,
        None,
    )
    batch = batch_for(rows)
    run_sampler(
        lambda: c.model_sample(model._handle.pointer, *numbers, batch), batch, count * model.errors
    )
    return Shots(
        present(rows.syndromes, model.detectors, bit_packed),
        present(rows.observables, model.observables, bit_packed),
        None if rows.flips is None else present(rows.flips, model.errors, bit_packed),
        None,
    )


def sample_model_file(
    dem: Any,
    path: c.Text,
    shots: int,
    *,
    seed: int = 0,
    flips: bool = False,
    resume: bool = False,
    checkpoint: float = 60,
    force: bool = False,
    comm: Communicator | None = None,
) -> None:
    """Writes those shots to a file, without holding them in memory."""
    model = from_detector_error_model(dem)
    job = job_for(checkpoint=checkpoint, flips=flips, resume=resume, force=force)
    arguments = c.whole("seed", seed, 64), c.whole("shots", shots), c.text(path), job
    with team_for(comm) as team:
        ranks = team and team.pointer
        run_job(lambda: c.model_sample_file(model._handle.pointer, *arguments, ranks), job, team)
