"""Verdicts on made-up scores, in which it is known what was said, and on sounds without speech."""

import numpy as np
import pytest

from hybrid import Recognizer
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.confidence._acoustic_fit import FitMeter, Measures
from hybrid.confidence._judge import Judge, calibration
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.parsing._parser import parse
from hybrid.search._decoding import Decoding, Hypothesis, Stretch, TimedWord
from hybrid.spotting._alignment import align

GRAMMAR = grammar_from_text("""
    order --> "bitte"?, "bring mir sofort einen großen", drink:D ==> {drink: D}.
    order --> "stopp" ==> stop.
    drink --> "Kaffee" ==> coffee ; "Kakao" ==> cocoa ; "Schokolade" ==> chocolate.
""")
ORDER = "bring mir sofort einen großen"
PHONE_SECONDS = 0.08


class Said:
    """Scores in which the phones of `text` stand out. `_` is a pause and `äh` a long vowel."""

    def __init__(self, text, states=2, frame_seconds=0.02, clarity=9.0):
        topology = Topology.monophones(PHONE_SETS["de"], states)
        special = {"_": ["sil"] * 3, "äh": ["E:"] * 5}
        repeats = round(PHONE_SECONDS / frame_seconds / states)
        path, self.spans = [], []
        for word in text.split():
            phones = special.get(word) or GRAMMAR.pronounce(word)[0]
            start = len(path)
            path += np.repeat(topology.chain(phones), repeats).tolist()
            self.spans.append((start, len(path)))
        likelihoods = np.random.default_rng(0).normal(0, 0.5, (len(path), topology.state_count))
        likelihoods[np.arange(len(path)), path] += clarity
        self.scores = FrameScores.from_likelihoods(likelihoods, topology, frame_seconds)

    def hypothesis(self, text, at=None, score=0.0, skipped=()):
        """The words of `text` in place of the said ones numbered `at`."""
        words = text.split()
        places = at or range(len(words))
        timed = (TimedWord(word, *self.spans[n]) for word, n in zip(words, places, strict=True))
        found = parse(GRAMMAR, words)
        stretches = tuple(Stretch(*self.spans[n]) for n in skipped)
        return Hypothesis(tuple(timed), score, found.tree, found.meaning, skipped=stretches)

    def verdict(self, *hypotheses, islands=(), threshold=None):
        return Judge(GRAMMAR, threshold=threshold).judge(self.scores, Decoding(hypotheses, islands))


@pytest.mark.parametrize(("states", "frame_seconds"), [(2, 0.02), (1, 0.01), (3, 0.01)])
def test_one_wrong_word_in_a_long_command_is_refused_and_named(states, frame_seconds):
    right, wrong = (Said(f"{ORDER} {w}", states, frame_seconds) for w in ("kaffee", "rotwein"))
    accepted = right.verdict(right.hypothesis(f"{ORDER} kaffee"))
    assert (accepted.status, accepted.reason) == ("understood", None)
    assert accepted.confidence > 0.9
    refused = wrong.verdict(wrong.hypothesis(f"{ORDER} kaffee"))
    assert refused.status == "rejected"
    assert 'kaffee" sounded like /' in refused.reason
    assert "v aI n/" in refused.reason
    assert min(refused.decoding.words, key=lambda word: word.confidence).word == "kaffee"


def test_the_threshold_moves_the_verdict_and_not_the_confidence():
    said = Said(f"{ORDER} kaffee")
    low, high = (said.verdict(said.hypothesis(f"{ORDER} kakao"), threshold=t) for t in (0, 1))
    assert (low.status, high.status) == ("understood", "rejected")
    assert low.confidence == high.confidence


def test_only_a_rival_with_another_meaning_casts_doubt():
    said = Said(f"_ {ORDER} kaffee")
    best = said.hypothesis(f"{ORDER} kaffee", range(1, 7))
    same = said.hypothesis(f"bitte {ORDER} kaffee", score=-0.01)
    other = said.hypothesis(f"{ORDER} kakao", range(1, 7), score=-0.02)
    assert said.verdict(best, same).confidence == said.verdict(best).confidence
    doubted = said.verdict(best, same, other, threshold=0.6)
    assert doubted.confidence < 0.51
    assert doubted.reason == f'could not tell "{best.text}" from "{other.text}"'


def test_a_skipped_hesitation_costs_less_than_a_skipped_word():
    def verdict(extra):
        said = Said(f"{ORDER} {extra} kaffee")
        return said.verdict(said.hypothesis(f"{ORDER} kaffee", [0, 1, 2, 3, 4, 6], skipped=[5]))

    assert verdict("äh").status == "understood"
    assert verdict("koffeinfreien").confidence < verdict("äh").confidence


def test_word_confidences_are_double_normalised():
    said = Said(f"{ORDER} kaffee", clarity=4.0)
    words = said.verdict(said.hypothesis(f"{ORDER} kaffee")).decoding.words
    variants = [GRAMMAR.pronounce(word.word) for word in words]
    posteriors, topology = np.exp(said.scores.posteriors), said.scores.topology
    means = [[] for _ in words]
    for phone, start, end, word in align(said.scores, variants, durations="none").phones:
        if word is not None:
            own = posteriors[start:end, topology.chain([phone])].sum(axis=1)
            means[word].append(np.log(own).mean())
    expected = [np.mean(phones) for phones in means]
    assert np.log([word.confidence for word in words]) == pytest.approx(expected, abs=1e-4)


def test_partial_needs_an_island_that_was_really_said():
    said = Said(f"{ORDER} kaffee")
    real = said.verdict(islands=(said.hypothesis(f"{ORDER} kaffee"),))
    assert real.status == "partial"
    assert all(word.confidence > 0.5 for word in real.decoding.words)
    assert said.verdict(islands=(said.hypothesis("stopp", [2]),)).status == "rejected"


def test_silence_and_words_that_do_not_fit():
    silence = Said("_ _")
    verdict = silence.verdict(silence.hypothesis("stopp"))
    assert (verdict.status, verdict.reason) == ("rejected", "no speech was heard")
    assert not verdict.decoding.words
    short = Said("ja")
    assert short.verdict(short.hypothesis(f"{ORDER} kaffee", [0] * 6)).status == "rejected"
    empty = FrameScores.from_likelihoods(short.scores.likelihoods[:0], short.scores.topology)
    assert not FitMeter(empty, GRAMMAR.pronounce).hears_speech


def test_every_measure_has_a_weight():
    assert set(calibration()) == {"bias", *Measures._fields}


@pytest.mark.parametrize("grammar", ["de/digits", "de/home", "en/coffee"])
def test_nothing_is_understood_in_beeps_clicks_and_bursts(grammar):
    recognizer, rng = Recognizer(grammar), np.random.default_rng(1)
    time = np.arange(24_000) / 16_000
    gate = (time % 0.6 > 0.3) * 0.3
    clicks = (rng.random(len(time)) < 3e-4) * 0.8
    for sound in (gate * np.sin(2 * np.pi * 330 * time), gate * rng.normal(size=len(time)), clicks):
        assert recognizer.understand(sound, 16_000).status == "rejected"
