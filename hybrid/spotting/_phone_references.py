"""The phones that a transcript stands for, against which phone errors are counted."""

from hybrid.acoustic._scores import FrameScores
from hybrid.spotting._alignment import Transcript, align


def spoken_phones(scores: FrameScores, words: Transcript) -> list[str]:
    """Each word in the variant that forced alignment chooses, or else in its first."""
    if words and (alignment := align(scores, words)):
        return [span.phone for span in alignment.phones if span.word is not None]
    return canonical_phones(words)


def canonical_phones(words: Transcript) -> list[str]:
    return [phone for variants in words for phone in variants[0]]
