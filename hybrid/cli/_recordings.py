"""Running a job over the recordings named on the command line, and printing as it goes."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

import click

from hybrid._manifest import Utterance
from hybrid.audio._reading import STDIN
from hybrid.batch._batch import Batch
from hybrid.batch._job import Job, Outcome
from hybrid.cli._options import recording
from hybrid.cli._output import print_json, report_error, terminal


def run_over(audio: Sequence[str], job: Job, batch: Batch, *, as_json: bool) -> None:
    """The job's outcomes must be results. Ends with status 1 if any recording was an error."""
    utterances = [Utterance(name, recording(name)) for name in audio]
    piped = sum(utterance.path == STDIN for utterance in utterances)
    if piped > 1:
        raise click.UsageError("stdin (-) can be read only once")
    if piped and (batch.scheduler or batch.resume or min(batch.jobs, len(audio)) > 1):
        raise click.UsageError("stdin (-) cannot be given with --jobs, --scheduler or --resume")
    with closing(batch.run(job, utterances)) as outcomes:
        print_outcomes(audio, outcomes, as_json=as_json)


def print_outcomes(audio: Sequence[str], outcomes: Iterable[Outcome], *, as_json: bool) -> None:
    failed = False
    for name, outcome in zip(audio, outcomes, strict=True):
        if outcome["status"] == "error":
            failed = True
            report_error(outcome["reason"])
        if as_json:
            print_json({"audio": name, **outcome})
        elif outcome["status"] != "error":
            _show(name, outcome, alone=len(audio) == 1)
    if failed:
        sys.exit(1)


def _show(name: str, result: Outcome, *, alone: bool) -> None:
    from hybrid.cli.views._results_view import show_briefly, show_fully

    if alone:
        show_fully(terminal(), result)
    else:
        show_briefly(terminal(), name, result)


def with_progress(outcomes: Iterable[Outcome], total: int) -> Iterator[Outcome]:
    """The outcomes, with a progress bar while stderr is a terminal."""
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    console = terminal(stderr=True)
    hidden = not console.is_terminal
    with Progress(*columns, console=console, transient=True, disable=hidden) as progress:
        yield from progress.track(outcomes, total, description="")
