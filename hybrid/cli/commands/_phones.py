"""`hybrid phones`."""

from typing import TYPE_CHECKING

import click

from hybrid.cli import _options as options

if TYPE_CHECKING:
    from hybrid.batch._batch import Batch


@click.command("phones")
@options.audio
@options.model
@options.nbest
@options.as_json
@options.batch
def command(
    audio: tuple[str, ...], model: str | None, nbest: int, as_json: bool, batch: "Batch"
) -> None:
    """Transcribe recordings as phones with their times. The default model is de."""
    from hybrid.cli._recordings import run_over
    from hybrid.evaluation._typewriter_jobs import Typing

    run_over(audio, Typing(options.name_or_path(model) or "de", nbest), batch, as_json=as_json)
