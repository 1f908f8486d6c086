"""Speech beside the grammar: passed over, taken by a wildcard, or left in islands."""

import pytest
from support.spoken import TOPOLOGY, spoken, words_of

from hybrid.confidence._judge import Judge
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.search.island._island_decoder import IslandDecoder
from hybrid.search.two_pass import _wildcard_dictation
from hybrid.search.two_pass._dictation import DictationDecoder

GRAMMAR = grammar_from_text("""
    :- reserved(keine).
    command --> [schalte], device:D, state:S ==> {device: D, state: S}.
    command --> [notiere], ... :Note, [bitte] ==> {note: Note}.
    device --> [das], [licht] ==> light ; [die], [heizung] ==> heating.
    state --> [an] ==> on ; [aus] ==> off.
""")
LIGHT_ON = {"device": "light", "state": "on"}


@pytest.fixture
def decode(monkeypatch):
    words = ["frische", "milch", "butter", "keine"]
    dictation = DictationDecoder(TOPOLOGY, "de", vocabulary=words)
    monkeypatch.setattr(_wildcard_dictation, "_decoder", lambda *_: dictation)
    return lambda text: IslandDecoder(GRAMMAR, TOPOLOGY).decode(spoken(text))


def test_a_pause_is_not_reported_as_skipped(decode):
    decoding = decode("schalte _ _ das licht _ an")
    assert (decoding.best.meaning, decoding.best.skipped, decoding.islands) == (LIGHT_ON, (), ())


@pytest.mark.parametrize(
    ("text", "frames"),
    [
        ("moment schalte das licht an", (8, 32)),
        ("schalte das ähm licht an", (40, 48)),
        ("schalte das licht an zufrieden", (64, 92)),
    ],
)
def test_other_speech_is_bridged_and_reported(decode, text, frames):
    best = decode(text).best
    assert best.meaning == LIGHT_ON
    ((start, end),) = [(stretch.start, stretch.end) for stretch in best.skipped]
    assert (start, end) == pytest.approx(frames, abs=4)


def test_a_false_start_is_bridged(decode):
    assert decode("schalte die _ schalte das licht an").best.meaning == LIGHT_ON


def test_pieces_of_commands_come_back_as_islands_with_meanings(decode):
    decoding = decode("die heizung das licht")
    islands = decoding.find_islands()
    assert islands[0].score > decoding.best.score
    assert [island.meaning for island in islands] == ["heating", "light"]


def test_a_wildcard_takes_dictated_words(decode):
    best = decode("notiere frische milch bitte").best
    assert best.meaning == {"note": "frische Milch"}
    assert [word.wildcard for word in best.words] == [False, True, True, False]
    assert best.skipped == ()


def test_a_wildcard_takes_no_reserved_word(decode):
    decoding = decode("notiere keine butter bitte")
    assert not any("keine" in hypothesis.meaning["note"] for hypothesis in decoding.hypotheses)
    verdict = Judge(GRAMMAR).judge(spoken("notiere keine butter bitte"), decoding)
    assert (verdict.status, words_of(verdict.decoding)) == ("partial", "notiere keine butter bitte")
