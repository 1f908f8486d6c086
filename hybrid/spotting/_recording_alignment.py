"""A transcript laid over a recording of any length."""

import tempfile
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext

from hybrid._errors import InputError
from hybrid._files import StrPath
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._scores import Seconds
from hybrid.audio._reading import Progress, Samples
from hybrid.spotting._long_alignment import aligned_pieces, words_as_said
from hybrid.spotting._long_scores import StoredScores, scored_pieces
from hybrid.spotting._transcripts import (
    AlignedWord,
    aligned_words,
    pronounce_each,
    ways_of_parts,
    without_marks,
)

# Given the name of a stage of the work, it gives the function to tell how much of that is done.
Stage = Callable[[str], AbstractContextManager[Progress]]


def _unwatched(name: str) -> AbstractContextManager[Progress]:
    return nullcontext(lambda share: None)


def align_recording(
    model: AcousticModel,
    read: Callable[[Progress], Iterable[Samples]],
    transcript: str,
    path: StrPath | None,
    stage: Stage = _unwatched,
) -> tuple[list[AlignedWord], Seconds]:
    """The words with their times, and the length of the recording, which messages call `path`."""
    parts = ways_of_parts(without_marks(transcript), model.language)
    # A word that cannot be spoken is refused before an hour of audio has been scored.
    pronounce_each([word for ways in parts for word in ways[0]], model.language)
    timed = []
    with tempfile.TemporaryFile() as file:
        with stage("Listening") as progress:
            stored = StoredScores(scored_pieces(model, read(progress)), file)
        with stage("Aligning") as progress:
            words = words_as_said(stored, parts, model.language)
            variants = pronounce_each(words, model.language)
            for start, end, scores, alignment in aligned_pieces(stored, variants):
                timed += aligned_words(words[start.word : end.word], alignment, scores, start.frame)
                progress(end.frame / len(stored))
    if len(timed) < len(words):
        raise InputError(f"{stored.seconds} s are too short for these {len(words)} words", path)
    return timed, stored.seconds
