"""`hybrid evaluate`."""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hybrid._errors import InputError
from hybrid.cli import _options as options
from hybrid.cli._output import print_json, report_error, terminal

if TYPE_CHECKING:
    from hybrid.batch._batch import Batch
    from hybrid.batch._job import Job
    from hybrid.pipeline._pipeline import Settings


@click.command("evaluate")
@click.argument("manifest")
@click.option(
    "--task",
    type=click.Choice(["understand", "dictate", "phones"]),
    default="understand",
    show_default=True,
    help="The command whose results are measured.",
)
@options.settings
@click.option("--lm", "ngram", metavar="FILE", help="The n-gram of --task dictate.")
@click.option("--details", is_flag=True, help="Also show each speaker and each mistake.")
@options.as_json
@options.batch
def command(
    manifest: str,
    task: str,
    settings: "Settings",
    ngram: str | None,
    details: bool,
    as_json: bool,
    batch: "Batch",
) -> None:
    """Measure errors and speed on a manifest, or of a corpus that `train` takes."""
    from hybrid.cli._recordings import with_progress
    from hybrid.cli.views._report_view import show_report
    from hybrid.evaluation._measures import Trial, measure
    from hybrid.evaluation._phone_measures import measure_phones
    from hybrid.training.corpora._corpora import read_test_set

    job = _job(task, settings, ngram)
    utterances = read_test_set(Path(manifest))
    if not any(utterance.text or utterance.meaning is not None for utterance in utterances):
        raise InputError("has nothing to compare with: fill a column 'text' or 'meaning'", manifest)
    trials = []
    with closing(batch.run(job, utterances)) as outcomes:
        progress = with_progress(outcomes, len(utterances))
        for utterance, outcome in zip(utterances, progress, strict=True):
            if outcome["status"] == "error":
                report_error(outcome["reason"])
                trials.append(Trial.failed(utterance, outcome["reason"]))
            else:
                trials.append(Trial(utterance, **outcome))
    report = measure_phones(trials) if task == "phones" else measure(trials)
    if as_json:
        print_json(report)
    else:
        show_report(terminal(), report, details=details)
    if "error" in report["statuses"]:
        sys.exit(1)


def _job(task: str, settings: "Settings", ngram: str | None) -> "Job":
    from hybrid.batch._understanding import Examination

    if task == "understand":
        _refuse(task, "ngram")
        return Examination(settings)
    _refuse(task, "grammar", "decoder", "strategy", "lists", "threshold", "rescore")
    if task == "phones":
        from hybrid.evaluation._typewriter_jobs import PhoneExamination

        _refuse(task, "ngram", "vocabulary")
        return PhoneExamination(options.name_or_path(str(settings.model or "de")))
    from hybrid.pipeline._transcriber import DictationSettings

    chosen: dict[str, Any] = {
        "model": settings.model,
        "vocabulary": settings.vocabulary,
        "ngram": options.name_or_path(ngram),
    }
    return Examination(DictationSettings(**{name: v for name, v in chosen.items() if v}))


def _refuse(task: str, *names: str) -> None:
    """Options that would have no effect are a wrong call."""
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.name in names and source is click.core.ParameterSource.COMMANDLINE:
            raise click.UsageError(f"{option.opts[0]} has no effect on --task {task}")
