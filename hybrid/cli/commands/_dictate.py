"""`hybrid dictate`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hybrid.cli import _options as options

if TYPE_CHECKING:
    from hybrid.batch._batch import Batch


@click.command("dictate")
@options.audio
@options.model
@click.option("--lm", "ngram", metavar="FILE", help="An n-gram: ARPA, packed or not, or .ngram.")
@options.vocabulary
@click.option(
    "--words",
    "size",
    type=click.IntRange(1, 200_000),
    metavar="N",
    help="Search the N likeliest words of the n-gram.  [default: 60000]",
)
@click.option(
    "--lm-weight",
    "weight",
    type=options.NumberRange(0, 100),
    metavar="W",
    help="The weight of the n-gram against the sound.  [default: 1.15]",
)
@click.option(
    "--penalty",
    type=options.NumberRange(-100, 100),
    metavar="P",
    help="Added to the log score for each word: lower gives fewer words.  [default: -1]",
)
@options.nbest
@click.option("--lattices", metavar="FOLDER", help="Write each word lattice here as HTK SLF.")
@options.as_json
@options.batch
def command(
    audio: tuple[str, ...],
    nbest: int,
    lattices: str | None,
    as_json: bool,
    batch: "Batch",
    **chosen: Any,
) -> None:
    """Transcribe recordings of any length with an n-gram model and no grammar."""
    from hybrid.batch._dictating import Dictating
    from hybrid.cli._recordings import run_over
    from hybrid.pipeline._transcriber import DictationSettings

    given = {name: value for name, value in chosen.items() if value is not None}
    if "size" in given and "vocabulary" in given:
        raise click.UsageError("give --words or --vocabulary, not both")
    [(stem, uses)] = Counter(Path(name).stem for name in set(audio)).most_common(1)
    if lattices and uses > 1:
        raise click.UsageError(f"{uses} recordings would share the lattice {stem}.slf")
    for name in given.keys() & {"model", "ngram", "vocabulary"}:
        given[name] = options.name_or_path(given[name])
    job = Dictating(DictationSettings(**given), nbest, Path(lattices) if lattices else None)
    run_over(audio, job, batch, as_json=as_json)
