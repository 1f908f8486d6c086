"""`hybrid align`: the times of a transcript's words and phones."""

from pathlib import Path

import click

from hybrid._errors import InputError
from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable

_LONGEST_SECONDS = 600


@click.command("align")
@click.argument("audio")
@click.argument("text", nargs=-1, type=options.TypedText(), required=True)
@options.model
@click.option(
    "--format",
    "form",
    type=click.Choice(["json", "ctm", "phone-ctm", "textgrid"], case_sensitive=False),
    default="json",
    show_default=True,
)
@click.option("--json", "as_json", is_flag=True, help="The same as --format json.")
def command(audio: str, text: tuple[str, ...], model: str | None, form: str, as_json: bool) -> None:
    """Give the times at which the words of TEXT, and their phones, are spoken in AUDIO."""
    from hybrid.acoustic._model import load_model
    from hybrid.audio._reading import read_audio
    from hybrid.spotting import _transcripts as transcripts
    from hybrid.spotting._alignment import align

    if as_json and form != "json":
        raise click.UsageError(f"--json contradicts --format {form}")
    acoustic = load_model(model or "de")
    words, variants = zip(*transcripts.pronounced(" ".join(text), acoustic.language), strict=True)
    scores = acoustic.score(read_audio(audio, max_seconds=_LONGEST_SECONDS))
    duration = scores.seconds(len(scores))
    alignment = align(scores, variants)
    if alignment is None:
        raise InputError(f"{duration} s are too short for these {len(words)} words", audio)
    timed = transcripts.aligned_words(words, alignment, scores)
    if form == "json":
        print_json({"audio": audio, "text": " ".join(words), "words": transcripts.as_json(timed)})
    elif form == "textgrid":
        print("\n".join(transcripts.textgrid_lines(timed, duration)))
    else:
        lines = transcripts.ctm_lines(timed, Path(audio).stem, phones=form == "phone-ctm")
        print(printable("\n".join(lines)))
