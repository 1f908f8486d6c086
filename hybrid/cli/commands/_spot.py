"""`hybrid spot`: every occurrence of some keywords in a recording."""

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable, progress_bar
from hybrid.pipeline._registry import DEFAULT_KEYWORD_THRESHOLD


@click.command("spot")
@click.argument("audio")
@click.argument("keywords", nargs=-1, type=options.TypedText(), required=True)
@options.model
@click.option(
    "--threshold",
    type=options.NumberRange(0, 1),
    default=DEFAULT_KEYWORD_THRESHOLD,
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
    from hybrid.pipeline._keyword_search import find_keywords

    model_file = model_path(model or "de")
    acoustic = load_model(model_file)
    with progress_bar("Searching") as progress:
        blocks = audio_blocks(options.recording(audio), progress)
        hits = find_keywords(acoustic, model_file, blocks, keywords, threshold)
    if as_json:
        print_json({"audio": audio, "hits": [hit._asdict() for hit in hits]})
        return
    for keyword, start, end, confidence in hits:
        print(f"{start:8.2f} {end:8.2f}  {confidence:.2f}  {printable(keyword)}")
    if not hits:
        click.echo("no keyword found", err=True)
