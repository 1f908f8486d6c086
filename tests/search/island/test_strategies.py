"""The control module and its strategies, on made-up scores."""

import json
import random
from dataclasses import replace

import pytest
from support.spoken import TOPOLOGY, spoken, words_of

from hybrid import HybridError, Strategy
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.language.ngram._kneser_ney import estimate
from hybrid.language.ngram._ngram_files import save_ngram
from hybrid.parsing._islands import Edge
from hybrid.search._tuning import CLOSED, Pass
from hybrid.search.beam._first_pass import Beam
from hybrid.search.island._island_decoder import IslandDecoder
from hybrid.search.island._strategies import STRATEGIES, Guided, load_strategy
from hybrid.search.island.spotted._paper_loop import FixedList, Paper
from hybrid.spotting._spotter_kernels import Tables

RULES = """
    s --> np(nom), ^verb:V, np(acc) ==> V.
    np(C) --> det(C, G), ^noun(G).
    det(nom, masc) --> [der].  det(acc, masc) --> [den].  det(_, neut) --> [das].
    noun(masc) --> [hund] ; [mann].  noun(neut) --> [kind].
    verb --> [sucht] ==> seek ; [suchte] ==> sought ; [malt] ==> paint.
"""
GRAMMAR = grammar_from_text(RULES)
# Only the best word end of each frame survives the first pass.
NARROW = replace(CLOSED, beam=Beam(30.0, 4000, 1), passes=(Pass(8.0, 10),))


class Centiseconds:
    """A search whose vertices are hundredths of a second."""

    def span(self, edge):
        return edge.start / 100, edge.end / 100


def traced(decoder, scores):
    events = []
    return decoder.decode(scores, trace=events.append), events


def of_kind(events, kind):
    return [event for event in events if event["event"] == kind]


@pytest.mark.parametrize("name", STRATEGIES)
def test_every_strategy_understands_clear_speech(name):
    decoding = IslandDecoder(GRAMMAR, TOPOLOGY, strategy=name).decode(
        spoken("der hund suchte das kind")
    )
    assert (words_of(decoding), decoding.best.meaning) == ("der hund suchte das kind", "sought")


@pytest.mark.parametrize(
    "name", [name for name in STRATEGIES if STRATEGIES[name].source == "graph"]
)
def test_agreement_overrules_a_word_that_sounds_better(name):
    decoder = IslandDecoder(GRAMMAR, TOPOLOGY, strategy=name)
    assert (
        words_of(decoder.decode(spoken("das kind malt dem/den mann"))) == "das kind malt den mann"
    )
    assert (
        words_of(decoder.decode(spoken("den/der mann malt das kind"))) == "der mann malt das kind"
    )


def test_a_requested_word_completes_a_parse_that_the_first_hypotheses_cannot():
    scores = spoken("das kind malt das/den mann")
    unasked = IslandDecoder(GRAMMAR, TOPOLOGY, strategy=Strategy, tuning=NARROW)
    decoding, events = traced(unasked, scores)
    assert decoding.best is None
    assert "den" not in [event["word"] for event in of_kind(events, "word")]

    decoding, events = traced(IslandDecoder(GRAMMAR, TOPOLOGY, tuning=NARROW), scores)
    assert decoding.best.text == "das kind malt den mann"
    assert any("den" in event["found"] for event in of_kind(events, "request"))


def test_a_word_is_requested_on_the_right_too():
    grammar = grammar_from_text(
        "s --> ^v(P), [das], [licht], p(P).  v(an) --> [zünde].  v(aus) --> [lösche].  "
        "p(an) --> [an].  p(aus) --> [aus]."
    )
    scores = spoken("zünde das licht aus/an")
    assert (
        IslandDecoder(grammar, TOPOLOGY, strategy=Strategy, tuning=NARROW).decode(scores).best
        is None
    )
    decoder = IslandDecoder(grammar, TOPOLOGY, strategy="left-to-right", tuning=NARROW)
    assert decoder.decode(scores).best.text == "zünde das licht an"


def test_the_paper_spots_a_word_again_and_a_fixed_list_does_not():
    scores = spoken("das kind sucht das kind")
    assert IslandDecoder(GRAMMAR, TOPOLOGY, strategy=Paper).decode(scores).best.text == (
        "das kind sucht das kind"
    )
    assert words_of(IslandDecoder(GRAMMAR, TOPOLOGY, strategy=FixedList).decode(scores)) != (
        "das kind sucht das kind"
    )


def test_a_stem_stands_for_its_forms_until_it_is_chosen():
    stems = IslandDecoder(GRAMMAR, TOPOLOGY)._vocabulary.stems
    forms = [[GRAMMAR.vocabulary()[word] for word in words] for words in stems.words]
    assert ["sucht", "suchte"] in forms
    assert ["der"] in forms


def test_table_1_keeps_the_best_ten_edges_of_two_words_in_one_place():
    def kept(name, score, start=0, words=2):
        edge = Edge(None, None, start, 50, score, 0.0, ((name,) * words, ()))
        return paper.keeps(Centiseconds(), edge)

    paper = Paper()
    assert [kept(f"w{rank}", -rank) for rank in range(12)] == [True] * 10 + [False] * 2
    assert kept("better", -8.5, start=3)
    assert kept("elsewhere", -20, start=30)
    assert kept("single", -20, words=1)
    assert not kept("long", -2.5, words=7)


def test_table_1_prunes_as_a_count_of_all_rivals_does():
    rng, paper, kept = random.Random(1), Paper(), []
    # No two ends lie exactly this far apart, so rounding decides nothing.
    paper.vicinity = 0.085
    for number in range(600):
        start, end, length = rng.randrange(30), rng.randrange(40, 70), rng.randint(2, 7)
        edge = Edge(None, None, start, end, -rng.random(), 0.0, ((str(number),) * length, ()))
        near = [each for each in kept if max(abs(each.start - start), abs(each.end - end)) <= 8]
        expected = sum(each.score > edge.score for each in near) < Paper.table[length - 1]
        assert paper.keeps(Centiseconds(), edge) == expected
        kept += [edge] * expected
    assert 50 < len(kept) < 550


@pytest.mark.parametrize(("name", "form"), [("paper", "paper"), ("spotting", "hazard")])
def test_only_the_papers_loop_has_the_papers_durations(monkeypatch, name, form):
    forms, tables = [], Tables.of
    monkeypatch.setattr(Tables, "of", lambda s, form: forms.append(form) or tables(s, form))
    IslandDecoder(GRAMMAR, TOPOLOGY, strategy=name).decode(spoken("der hund malt das kind"))
    assert forms[0] == form


@pytest.mark.parametrize(
    ("name", "first"), [("left-to-right", "der"), ("right-to-left", "kind"), ("guided", "malt")]
)
def test_where_a_search_begins(name, first):
    scores = spoken("der/den hund/mann malt das/den kind/hund")
    tuning = replace(CLOSED, passes=(Pass(25.0, 20),))
    _, events = traced(IslandDecoder(GRAMMAR, TOPOLOGY, strategy=name, tuning=tuning), scores)
    assert of_kind(events, "edge")[0]["words"] == [first]
    assert events[-1]["event"] == "stop"
    json.dumps(events, allow_nan=False)


def test_a_search_that_runs_out_of_budget_says_so_and_still_transcribes():
    class Hasty(Guided):
        budget = 1

    scores = spoken("der hund malt das kind")
    assert IslandDecoder(GRAMMAR, TOPOLOGY).decode(scores).stats["finished"] is True
    decoding = IslandDecoder(GRAMMAR, TOPOLOGY, strategy=Hasty).decode(scores)
    assert decoding.stats["finished"] is False
    assert words_of(decoding) == "der hund malt das kind"


def test_an_open_grammar_mends_a_near_miss_but_forces_no_parse(tmp_path):
    words = list(GRAMMAR.vocabulary())
    save_ngram(estimate([words, words[::-1]], words), tmp_path / "a.arpa")
    grammar = grammar_from_text(f":- ngram('{tmp_path / 'a.arpa'}').\n{RULES}")
    decoder = IslandDecoder(grammar, TOPOLOGY)
    assert decoder.decode(spoken("das kind malt der/den mann")).best.meaning == "paint"
    decoding = decoder.decode(spoken("der hund das kind malt"))
    assert decoding.best is None
    assert [island.text for island in decoding.islands] == ["der hund", "das kind", "malt"]
    assert decoding.islands[2].meaning == "paint"


def test_a_strategy_from_a_file(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from hybrid import Strategy\n"
        "class NoDogs(Strategy):\n"
        "    def keeps(self, search, edge):\n"
        "        return 'hund' not in edge.words\n"
    )
    decoder = IslandDecoder(GRAMMAR, TOPOLOGY, strategy=f"{tmp_path / 'mine.py'}:NoDogs")
    assert words_of(decoder.decode(spoken("der hund/mann malt das kind"))).startswith("der mann")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "mine.py: no such file"),
        ("class Mine(:", "mine.py:1: "),
        ("import nowhere", "ModuleNotFoundError"),
        ("", "defines no class 'Mine'"),
        ("class Mine: pass", "not a subclass of hybrid.Strategy"),
        ("import hybrid\nclass Mine(hybrid.Strategy): anchor = 'middle'", "anchor must be one of"),
    ],
)
def test_a_bad_strategy_file_is_named(tmp_path, source, message):
    if source is not None:
        (tmp_path / "mine.py").write_text(source)
    with pytest.raises(HybridError, match=message):
        load_strategy(f"{tmp_path / 'mine.py'}:Mine")


def test_an_unknown_name_lists_the_strategies():
    with pytest.raises(HybridError, match="choose from guided, paper"):
        load_strategy("best")
