"""`hybrid adapt`."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hybrid._errors import InputError
from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable

if TYPE_CHECKING:
    from hybrid.training._adaptation import Adapted


@click.command("adapt")
@click.argument(
    "sources", metavar="CORPUS | AUDIO...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option(
    "--output",
    "-o",
    required=True,
    type=click.Path(path_type=Path, dir_okay=False),
    help="The personal model to make.",
)
@options.model
@click.option("--grammar", "-g", metavar="G", help="Transcribes recordings that have no text.")
@options.vocabulary
@options.lists
@options.as_json
def command(sources: tuple[Path, ...], output: Path, as_json: bool, **named: str | None) -> None:
    """Adapt a model to one voice, from a few minutes of short recordings.

    Give a corpus with transcripts, or recordings (or their folder) and the grammar they follow.
    A fifth of them is kept aside, to count errors before and after.
    """
    from hybrid.acoustic._model import model_path, save_model
    from hybrid.pipeline._pipeline import Settings
    from hybrid.training._train import report_left_out, require_torch
    from hybrid.training.corpora._corpora import read_recordings

    if not named["grammar"] and (named["vocabulary"] or named["lists"]):
        raise click.UsageError("--vocabulary and --lists go with --grammar")
    require_torch()
    from hybrid.training._adaptation import adapt

    recordings = [recording for source in sources for recording in read_recordings(source)]
    if not named["grammar"] and not any(recording.text for recording in recordings):
        raise click.UsageError("the recordings have no transcripts: name their --grammar")
    settings = Settings(**{name: options.name_or_path(v) for name, v in named.items() if v})
    listener = settings.load() if named["grammar"] else None
    base = settings.model_file(listener.grammar) if listener else model_path(settings.model or "de")
    if output.exists() and output.samefile(base):
        raise InputError(
            "is the base model, which is never overwritten: choose another name", output
        )
    with tempfile.TemporaryDirectory(prefix="hybrid-adapt-") as scratch:
        adapted = adapt(base, recordings, Path(scratch), listener)
    report_left_out(adapted.left_out, None)
    save_model(adapted.model, output)
    summary = _summary(adapted, output, all(recording.text for recording in recordings))
    if as_json:
        print_json(summary)
    else:
        _show(summary)


def _summary(adapted: "Adapted", output: Path, transcribed: bool) -> dict[str, Any]:
    before, after = adapted.phones
    return {
        "model": str(output),
        "seconds_learned": round(adapted.seconds_learned, 1),
        "kept_aside": adapted.aside,
        "left_out": [{"id": entry.id, "reason": entry.reason} for entry in adapted.left_out],
        "reference": "transcripts" if transcribed else "recognised words",
        "phone_errors_before": round(before.error_rate, 4),
        "phone_errors_after": round(after.error_rate, 4),
    }


def _show(summary: dict[str, Any]) -> None:
    before, after = summary["phone_errors_before"], summary["phone_errors_after"]
    click.echo(
        f"Wrote {printable(summary['model'])} from {summary['seconds_learned']:.0f} s of speech.\n"
        f"Phone errors on the recordings kept aside ({len(summary['kept_aside'])}), against the "
        f"{summary['reference']}: {before:.1%} before, {after:.1%} after."
    )
    if after >= before:
        click.echo("That is no gain: keep to the base model, or adapt on more recordings.")
