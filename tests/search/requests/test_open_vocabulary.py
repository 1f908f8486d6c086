"""Words that the first pass lacks, on made-up scores with the bundled lexicon and n-gram."""

import io
import json
import re

import numpy as np
import pytest
from rich.console import Console
from support.spoken import TOPOLOGY, spoken, words_of

from hybrid import Strategy
from hybrid.cli.console._steps import step_through
from hybrid.cli.views._plot import save_plot
from hybrid.language.grammar import _grammar
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.pipeline._results import make_result
from hybrid.search._decoding import Verdict
from hybrid.search.island._island_decoder import IslandDecoder
from hybrid.search.island._strategies import Guided
from hybrid.search.two_pass._dictation import DictationDecoder

RULES = """
    :- language(de).  :- lexicon(de).  :- ngram(de).
    clause_of_this_test --> subject(N), verb(fin(3, N, _, _), _, _, _).
    subject(N) --> article(N, G), noun(nom, N, G, _).
    article(sg, masc) --> [der].  article(sg, neut) --> [das].  article(sg, fem) --> [die].
    article(pl, _) --> [die].
"""


class Trusting(Guided):
    """Only stuck edges ask."""

    asks_for_stems = False


@pytest.fixture(scope="module")
def grammar():
    """Its first pass knows 2,000 forms."""
    grammar = grammar_from_text(RULES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_grammar, "OPEN_VOCABULARY", 2000)
        grammar.vocabulary()
    return grammar


@pytest.fixture(scope="module")
def dictation():
    return DictationDecoder(TOPOLOGY, "de", size=2000, requests=True)


def traced(decoder, text):
    events = []
    return decoder.decode(spoken(text), trace=events.append), events


def requests(events, kind):
    return [each for each in events if each["event"] == "request" and each["kind"] == kind]


@pytest.mark.parametrize(
    "text",
    [
        "der Gartenlampenschalter ist kaputt",
        "wir haben die Form eingefettet",
        "um die Form einzufetten",
        "er wird zurückschwingen",
        "mit den orkanartigen Winden",
        "die orkanartigen Stürme",
        "es sind dreiundsiebzig",
        "das gilt gleichentags",
    ],
)
def test_dictation_hears_and_spells_words_beyond_its_first_pass(dictation, text):
    assert not set(text.lower().split()) <= set(dictation.network.language.words)
    assert dictation.decode(spoken(text.lower())).best.text == text


def test_common_words_are_not_joined(dictation):
    text = "ich habe dem kind geld gegeben"
    assert words_of(dictation.decode(spoken(text))) == text


def test_a_new_compound_is_parsed_as_one_word_and_the_trace_says_how(grammar):
    decoder = IslandDecoder(grammar, TOPOLOGY)
    decoding, events = traced(decoder, "der gartenlampenschalter klemmt")
    assert decoding.best.text == "der Gartenlampenschalter klemmt"
    (request,) = [r for r in requests(events, "stems") if "gartenlampenschalter" in r["found"]]
    assert any(stem.startswith("garten") and "+" in stem for stem in request["stems"])
    handed = {event["word"]: event["requested"] for event in events if event["event"] == "word"}
    assert (handed["der"], handed["gartenlampenschalter"]) == (False, True)
    assert decoding.stats["requests"] == sum(event["event"] == "request" for event in events)
    assert decoding.stats["requested_words"] == 2
    assert decoding.best.score == pytest.approx(
        decoder.score(spoken("der gartenlampenschalter klemmt"), words_of(decoding).split())
    )
    json.dumps(events, allow_nan=False)


def test_the_console_and_the_plot_show_the_request_and_its_words(grammar, tmp_path):
    text = "der gartenlampenschalter klemmt"
    decoding, events = traced(IslandDecoder(grammar, TOPOLOGY), text)
    result = make_result(Verdict("understood", 1.0, decoding), spoken(text), nbest=1).to_json()
    console = Console(file=io.StringIO())
    step_through(console, events, result, lambda prompt: "a")
    steps = re.split(r"\n +\d+ ", "\n" + console.file.getvalue())
    shown = [step for step in steps if step.startswith("request")]
    assert len(shown) == decoding.stats["requests"]
    assert "gartenlampenschalter" in shown[0].partition("gets")[2]

    save_plot(str(tmp_path / "a.svg"), np.zeros(48_000, np.float32), result, events)
    picture = (tmp_path / "a.svg").read_text(encoding="utf-8")
    # The words of the answer are the opaque bars: orange if requested, and else green.
    bars = re.findall(r'style="fill: (#d9822b|#1b7f5c); stroke', picture)
    assert bars == ["#1b7f5c", "#d9822b", "#d9822b"]


def test_with_no_requests_the_spotter_is_not_called(grammar):
    decoding, events = traced(
        IslandDecoder(grammar, TOPOLOGY, strategy=Strategy), "der amboss steht"
    )
    assert "amboss" not in words_of(decoding)
    assert (decoding.stats["requests"], decoding.stats["spotter_calls"]) == (0, 0)
    assert not any(event["event"] == "request" or event.get("requested") for event in events)


def test_an_edge_that_clashes_asks_for_the_other_endings(grammar):
    assert {"gesellschaft", "gesellschaften"}.intersection(grammar.vocabulary()) == {"gesellschaft"}
    decoder = IslandDecoder(grammar, TOPOLOGY, strategy=Trusting)
    decoding, events = traced(decoder, "die gesellschaften stehen")
    assert decoding.best.text == "die Gesellschaften stehen"
    assert any("gesellschaften" in request["found"] for request in requests(events, "endings"))


def test_a_stuck_edge_asks_for_stems(grammar):
    decoder = IslandDecoder(grammar, TOPOLOGY, strategy=Trusting)
    decoding, events = traced(decoder, "der amboss steht")
    assert decoding.best.text == "der Amboss steht"
    assert any("amboss" in request["found"] for request in requests(events, "stems"))


def test_a_vocabulary_file_closes_the_vocabulary(tmp_path):
    (tmp_path / "a.dcg").write_text(RULES)
    words = ["der", "garten", "schalter", "klemmt"]
    decoder = IslandDecoder(load_grammar(tmp_path / "a.dcg", vocabulary=words), TOPOLOGY)
    assert set(words_of(decoder.decode(spoken("der gartenschalter klemmt"))).split()) <= set(words)


def test_forms_that_the_ngram_lacks_score_by_their_parts_and_agree(dictation):
    def score(text):
        language = dictation._open.scores_of(text.split())
        return language.sentence([language.index[word] for word in text.split()])

    assert "arbeitslampe" not in dictation.network.language.ngram.index
    assert score("die arbeitslampe") > score("die arbeitlampe") + 1
    assert score("die arbeitslampe") > score("die arbeitsschraubzwinge") + 1
    assert score("eine arbeitslampe") - score("ein arbeitslampe") > 1
