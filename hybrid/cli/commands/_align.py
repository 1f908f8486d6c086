"""`hybrid align`: the times of a transcript's words and phones."""

import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hybrid._errors import InputError
from hybrid._files import read_text
from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable, progress_bar

if TYPE_CHECKING:
    from hybrid.acoustic._model import AcousticModel
    from hybrid.spotting._transcripts import AlignedWord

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
    from hybrid.spotting import _transcripts as transcripts

    if as_json and form != "json":
        raise click.UsageError(f"--json contradicts --format {form}")
    transcript = (
        read_text(text[0], limit=_MOST_TEXT_BYTES) if _names_a_file(text) else " ".join(text)
    )
    timed, duration = _timed_words(options.recording(audio), transcript, load_model(model or "de"))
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


def _timed_words(
    audio: Path, transcript: str, model: "AcousticModel"
) -> tuple[list["AlignedWord"], float]:
    """The words with their times, and the recording's length in seconds."""
    from hybrid.audio._reading import audio_blocks
    from hybrid.spotting._long_alignment import aligned_pieces, words_as_said
    from hybrid.spotting._long_scores import StoredScores, scored_pieces
    from hybrid.spotting._transcripts import (
        aligned_words,
        pronounce_each,
        ways_of_parts,
        without_marks,
    )

    parts = ways_of_parts(without_marks(transcript), model.language)
    # A word that cannot be spoken is refused before an hour of audio has been scored.
    pronounce_each([word for ways in parts for word in ways[0]], model.language)
    timed = []
    with tempfile.TemporaryFile() as file:
        with progress_bar("Listening") as progress:
            stored = StoredScores(scored_pieces(model, audio_blocks(audio, progress)), file)
        with progress_bar("Aligning") as progress:
            words = words_as_said(stored, parts, model.language)
            variants = pronounce_each(words, model.language)
            for start, end, scores, alignment in aligned_pieces(stored, variants):
                timed += aligned_words(words[start.word : end.word], alignment, scores, start.frame)
                progress(end.frame / len(stored))
    if len(timed) < len(words):
        raise InputError(f"{stored.seconds} s are too short for these {len(words)} words", audio)
    return timed, stored.seconds
