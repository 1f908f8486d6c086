"""`hybrid align`: the times of a transcript's words and phones."""

import os
from functools import partial
from pathlib import Path

import click

from hybrid._files import read_text
from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable, progress_bar

_TEXT_SUFFIXES = (".txt", ".lab", ".srt", ".vtt")
_MOST_TEXT_BYTES = 16 << 20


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
    """Give the times at which the words of TEXT, and their phones, are spoken in AUDIO.

    TEXT is the words themselves, or a file that holds them. Marks such as [lacht] are passed over.
    """
    from hybrid.acoustic._model import load_model
    from hybrid.audio._reading import audio_blocks
    from hybrid.spotting import _transcripts as transcripts
    from hybrid.spotting._recording_alignment import align_recording

    if as_json and form != "json":
        raise click.UsageError(f"--json contradicts --format {form}")
    transcript = (
        read_text(text[0], limit=_MOST_TEXT_BYTES) if _names_a_file(text) else " ".join(text)
    )
    path, acoustic = options.recording(audio), load_model(model or "de")
    blocks = partial(audio_blocks, path)
    timed, duration = align_recording(acoustic, blocks, transcript, path, progress_bar)
    if form == "json":
        spoken = " ".join(each.word.label for each in timed)
        print_json({"audio": audio, "text": spoken, "words": transcripts.as_json(timed)})
    elif form == "textgrid":
        print("\n".join(transcripts.textgrid_lines(timed, duration)))
    else:
        lines = transcripts.ctm_lines(timed, Path(audio).stem, phones=form == "phone-ctm")
        print(printable("\n".join(lines)))


def _names_a_file(text: tuple[str, ...]) -> bool:
    """A word that happens to be a file's name too is still a word."""
    name = text[0]
    if len(text) > 1:
        return False
    if os.path.exists(name):
        return "." in name.rstrip(".") or os.sep in name
    return " " not in name and name.lower().endswith(_TEXT_SUFFIXES)
