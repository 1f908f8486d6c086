"""Short commands against words that differ in one phone."""

import pytest

from hybrid import Recognizer


@pytest.mark.parametrize(
    ("recording", "grammar", "heard"),
    [
        ("cases/trust/near-rhyme/de_nacht.flac", "de/digits", "nacht"),
        ("corpora/de/words-train/audio/wc_night.opus", "de/digits", "nacht"),
        ("corpora/de/words-train/audio/wc_new.opus", "de/digits", "neu"),
        ("cases/trust/near-rhyme/fifty.flac", None, "fifty"),
    ],
)
def test_a_rhyme_of_a_short_command_is_refused_and_named(shared, recording, grammar, heard):
    recognizer = Recognizer(grammar or shared / "cases/trust/near-rhyme/n.txt")
    result = recognizer.understand(shared / recording)
    assert (result.meaning, f'"{heard}"' in (result.reason or "").lower()) == (None, True), result


def test_nein_is_no_digit(shared):
    result = Recognizer("de/digits").understand(shared / "cases/trust/near-rhyme/de_nein.flac")
    assert result.meaning is None
