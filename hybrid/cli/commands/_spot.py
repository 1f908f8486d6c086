"""`hybrid spot`: every occurrence of some keywords in a recording."""

from functools import partial

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable, progress_bar

DEFAULT_THRESHOLD = 0.25


@click.command("spot")
@click.argument("audio")
@click.argument("keywords", nargs=-1, type=options.TypedText(), required=True)
@options.model
@click.option(
    "--threshold",
    type=options.NumberRange(0, 1),
    default=DEFAULT_THRESHOLD,
    show_default=True,
    help="The least confidence to report.",
)
@options.as_json
def command(
    audio: str, keywords: tuple[str, ...], model: str | None, threshold: float, as_json: bool
) -> None:
    """Find KEYWORDS, each a word or a quoted phrase, in AUDIO of any length."""
    from hybrid.acoustic._model import load_model, model_path
    from hybrid.audio._reading import audio_blocks
    from hybrid.confidence._calibration import load_calibration
    from hybrid.confidence._keyword_confidence import keyword_confidence
    from hybrid.spotting._keywords import keyword_pronunciations, keywords_in_pieces
    from hybrid.spotting._long_scores import scored_pieces

    acoustic = load_model(model or "de")
    weigh = partial(keyword_confidence, load_calibration(model_path(model or "de")).keywords)
    wanted = {keyword: keyword_pronunciations(keyword, acoustic.language) for keyword in keywords}
    with progress_bar("Searching") as progress:
        pieces = scored_pieces(acoustic, audio_blocks(options.recording(audio), progress))
        hits = list(keywords_in_pieces(pieces, wanted, threshold, weigh))
    if as_json:
        print_json({"audio": audio, "hits": [hit._asdict() for hit in hits]})
        return
    for keyword, start, end, confidence in hits:
        print(f"{start:8.2f} {end:8.2f}  {confidence:.2f}  {printable(keyword)}")
    if not hits:
        click.echo("no keyword found", err=True)
