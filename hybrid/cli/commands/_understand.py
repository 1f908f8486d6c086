"""`hybrid understand`."""

import json
from typing import TYPE_CHECKING, Any

import click

from hybrid._errors import HybridError
from hybrid._files import atomic_write
from hybrid.cli import _options as options

if TYPE_CHECKING:
    from hybrid.batch._batch import Batch
    from hybrid.pipeline._pipeline import Settings


@click.command("understand")
@options.audio
@options.settings
@options.nbest
@options.as_json
@click.option("--plot", metavar="FILE", help="Draw the search as PNG, SVG or PDF.")
@click.option("--trace", metavar="FILE", help="Write the steps of the search as JSON lines.")
@options.batch
def command(
    audio: tuple[str, ...],
    settings: "Settings",
    nbest: int,
    as_json: bool,
    plot: str | None,
    trace: str | None,
    batch: "Batch",
) -> None:
    """Turn recordings, one utterance each, into sentence, tree and meaning. - is stdin."""
    from hybrid.batch._understanding import Understanding
    from hybrid.cli._recordings import print_outcomes, run_over

    if plot is None and trace is None:
        run_over(audio, Understanding(settings, nbest), batch, as_json=as_json)
        return
    if len(audio) > 1 or batch.scheduler or batch.resume:
        raise click.UsageError("--plot and --trace take one recording, and no batch options")
    outcome = _understand_traced(audio[0], settings, nbest, plot, trace)
    print_outcomes(audio, [outcome], as_json=as_json)


def _understand_traced(
    audio: str, settings: "Settings", nbest: int, plot: str | None, trace: str | None
) -> dict[str, Any]:
    from hybrid.audio._utterances import read_utterance
    from hybrid.batch._job import failure

    if trace is not None and settings.decoder != "island":
        raise click.UsageError("--trace is for --decoder island")
    if plot is not None:
        from hybrid.cli.views._plot import plot_format, save_plot

        plot_format(plot)
    try:
        samples = read_utterance(options.recording(audio))
    except HybridError as error:
        return failure(str(error))
    events: list[dict[str, Any]] = []
    result = settings.load().understand(samples, nbest=nbest, trace=events.append).to_json()
    if trace is not None:
        with atomic_write(trace) as file:
            file.writelines(f"{json.dumps(each, ensure_ascii=False)}\n".encode() for each in events)
    if plot is not None:
        save_plot(plot, samples, result, events)
    return result
