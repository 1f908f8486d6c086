"""The strategy `spotting`, on made-up scores and on real speech."""

from dataclasses import replace

import numpy as np
import pytest
from support import made_up
from support.cli import hybrid
from support.spoken import TOPOLOGY, spoken, words_of

from hybrid import Strategy
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.language.ngram._kneser_ney import estimate
from hybrid.language.ngram._ngram_files import save_ngram
from hybrid.search._tuning import CLOSED, OPEN, SpottingBeam
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.beam import _network
from hybrid.search.island._island_decoder import IslandDecoder
from hybrid.search.island.spotted._spotted_graph import SpottedGraphSource
from hybrid.search.island.spotted._spotted_words import SpottedWords
from hybrid.search.island.spotted._stems_first import StemsFirst
from hybrid.spotting._spotter import KeywordPlace, Spotter

GRAMMAR = grammar_from_text("""
    s --> np(nom), verb, np(acc).
    np(C) --> det(C, G), noun(G).
    det(nom, masc) --> [der].  det(acc, masc) --> [den].  det(_, neut) --> [das].
    noun(masc) --> [hund] ; [mann].  noun(neut) --> [kind].
    verb --> [sucht] ; [suchte] ; [malt] ; [malte].
""")
LEXICON = {"a": (("a",), ("d", "a")), "b": (("a", "b"), ("b",)), "c": (("d",),)}
# The graph has the best path and nothing else.
NARROW = replace(CLOSED, spotting=SpottingBeam(graph=20.0, junctions=1, cell=0.02, words=1))


class Unpredicting(Strategy):
    source = "spotted-graph"


def heard(text, grammar=GRAMMAR, strategy="spotting", **options):
    return IslandDecoder(grammar, TOPOLOGY, strategy=strategy, **options).decode(spoken(text))


def any_words(directives=""):
    grammar = grammar_from_text(f":- language(ja). {directives} s --> ([a] ; [b] ; [c])+.")
    grammar.pronunciations.update(LEXICON)
    return grammar


def paths(graph):
    """Each whole path's words and score."""
    partial = [((), vertex, score) for vertex, score in graph.opening.items()]
    while partial:
        words, vertex, score = partial.pop()
        if vertex in graph.closing:
            yield words, score + graph.closing[vertex]
        partial += [((*words, a.word), a.end, score + a.score) for a in graph.leaving[vertex]]


@pytest.mark.parametrize("seed", range(5))
def test_with_every_place_the_best_score_is_that_of_brute_force(seed):
    rng, frames = np.random.default_rng(seed), 6
    scores = made_up.noise(rng, made_up.topology(rng), frames)
    vocabulary = Vocabulary(any_words(), scores.topology, CLOSED)
    places = [KeywordPlace(word, 0, frames, 0.0) for word in range(len(LEXICON))]
    words = SpottedWords(Spotter(scores), vocabulary, places, slack=frames)
    acoustics = made_up.BruteForce(scores, LEXICON)
    best = max(
        acoustics.score(sentence) + CLOSED.word_penalty * len(sentence)
        for sentence in made_up.all_sentences(LEXICON, frames)
    )
    assert words.best + words.silence[-1] == pytest.approx(best, abs=1e-3)
    assert words.after[0] == pytest.approx(words.best)


@pytest.mark.parametrize("seed", range(5))
def test_a_path_scores_as_an_alignment_of_its_words_with_their_trigrams(seed, tmp_path):
    rng = np.random.default_rng(seed)
    ngram = estimate([list(rng.choice(list(LEXICON), 4)) for _ in range(9)], list(LEXICON))
    save_ngram(ngram, tmp_path / "a.arpa")
    scores = made_up.speech(rng, made_up.topology(rng), list("dab"), clarity=3)
    tuning = replace(OPEN, ngram_weight=1, word_penalty=0, spotting=SpottingBeam(graph=5))
    vocabulary = Vocabulary(any_words(f":- ngram('{tmp_path}/a.arpa')."), scores.topology, tuning)
    graph = SpottedGraphSource(Spotter(scores), vocabulary, tuning).graph
    acoustics, found = (
        made_up.BruteForce(scores, LEXICON),
        sorted(paths(graph), key=lambda p: -p[1]),
    )
    shortfalls = [acoustics.score(w) + ngram.log_probability(w) - score for w, score in found[:20]]
    assert len(shortfalls) > 1
    assert shortfalls[0] == pytest.approx(0, abs=1e-3)
    assert min(shortfalls) > -1e-3


def test_no_lexicon_tree_is_built(monkeypatch):
    monkeypatch.delattr(_network.WordNetwork, "__init__")
    assert heard("das kind sucht das kind").best.text == "das kind sucht das kind"


def test_only_the_forms_of_a_stem_that_was_heard_are_spotted():
    vocabulary, asked = Vocabulary(GRAMMAR, TOPOLOGY, CLOSED), set()
    keywords, names = vocabulary.keywords, vocabulary.language.words
    vocabulary.keywords = lambda words: asked.update(names[w] for w in words) or keywords(words)
    places = StemsFirst(
        Spotter(spoken("der hund suchte")), vocabulary, SpottingBeam(depth=5)
    ).words()
    assert asked == {"sucht", "suchte"}
    assert {"der", "hund", "suchte"} <= {names[place.keyword] for place in places}


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ("das kind _ _ _ _ _ _ malt _ den mann", "das kind malt den mann"),
        ("das kind malt der/den mann", "das kind malt den mann"),
    ],
)
def test_long_pauses_are_crossed_and_agreement_overrules_the_sound(said, expected):
    assert heard(said).best.text == expected


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ("das kind malt das/den mann", "das kind malt den mann"),
        ("das/der mann malt das kind", "der mann malt das kind"),
    ],
)
def test_a_predicted_word_completes_a_parse(said, expected):
    assert heard(said, strategy=Unpredicting, tuning=NARROW).best is None
    decoding = heard(said, tuning=NARROW)
    assert decoding.best.text == expected
    assert decoding.stats["requests"] > 0


def test_a_word_is_predicted_on_the_right_too():
    grammar = grammar_from_text("s --> [zünde], [das], [licht], [an] ; [lösche], [es], [aus].")
    said = "zünde das licht aus/an"
    assert heard(said, grammar, Unpredicting, tuning=NARROW).best is None
    assert heard(said, grammar, tuning=NARROW).best.text == "zünde das licht an"


def test_words_that_are_no_sentence_come_back_as_islands():
    decoding = heard("der hund das kind")
    assert (decoding.best, words_of(decoding)) == (None, "der hund das kind")


@pytest.mark.parametrize("contexts", [False, True])
@pytest.mark.parametrize("frames", [0, 1, 2, 3, 12, 40])
def test_noise_of_any_length_gives_words_in_order_or_none(frames, contexts):
    rng = np.random.default_rng(frames)
    scores = made_up.noise(rng, made_up.topology(rng, states=2, contexts=contexts), frames)
    words = IslandDecoder(any_words(), scores.topology, strategy="spotting").decode(scores).words
    times = [0, *(time for word in words for time in (word.start, word.end)), frames]
    assert times == sorted(times)
    assert bool(words) == (frames > 1) or frames < 12


def test_the_papers_test_has_at_most_the_papers_errors(shared):
    folder = shared / "corpora" / "de" / "kerstin-dev"
    options = ("--vocabulary", folder / "vocabulary.txt", "--strategy", "spotting", "--json")
    assert hybrid("evaluate", folder, *options).objects[0]["words"]["error_rate"] <= 0.065
