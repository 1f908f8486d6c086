"""Working piece by piece gives what working on the whole recording gives."""

import io
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from support.speech import LIGHT
from support.spoken import spoken

from hybrid.acoustic._model import load_model
from hybrid.audio._reading import read_audio
from hybrid.spotting import _long_alignment, _long_scores
from hybrid.spotting._alignment import align
from hybrid.spotting._keywords import find_keywords, keyword_pronunciations, keywords_in_pieces
from hybrid.spotting._long_alignment import aligned_pieces, words_as_said
from hybrid.spotting._long_scores import StoredScores, joined, scored_pieces
from hybrid.spotting._transcripts import pronounced, ways_of_parts

WORDS = "morgen fahren wir mit dem zug nach hamburg und besuchen dort unsere tante _ _".split()


def story(seed, count, words=WORDS):
    return " ".join(np.random.default_rng(seed).choice(words, count))


def variants(text):
    return [each for _, each in pronounced(text, "de")]


def times(scores, text):
    stored = StoredScores([scores.part(slice(99)), scores.part(slice(99, None))], io.BytesIO())
    pieces = aligned_pieces(stored, variants(text))
    return [(p.start.frame + a, p.start.frame + b) for p in pieces for a, b in p.alignment.words]


@pytest.fixture
def narrow_band(monkeypatch):
    """The band must move even in these short recordings."""
    monkeypatch.setattr(_long_alignment, "_BEHIND", 200)
    monkeypatch.setattr(_long_alignment, "_AHEAD", 600)


@pytest.mark.parametrize(
    "text", [story(0, 200), "wir fahren heim " * 60], ids=["mixed", "repeated"]
)
def test_alignment_in_pieces_is_that_of_the_whole(narrow_band, text):
    scores = spoken(text)
    whole = align(scores, variants(text)).words
    assert np.abs(np.subtract(times(scores, text), whole)).max() <= 1


def test_speech_that_the_transcript_lacks_does_not_shift_the_rest(narrow_band):
    texts = story(1, 50), story(2, 120, "sieben polizei kaffee schule".split()), story(3, 50)
    first, other, last = map(spoken, texts)
    found = times(joined([first, other, last]), f"{texts[0]} {texts[2]}")
    expected = np.add(align(last, variants(texts[2])).words, len(first) + len(other))
    assert np.abs(found[-len(expected) + 1 :] - expected[1:]).max() <= 1


def test_any_text_that_just_fits_is_aligned_and_one_word_more_is_not(narrow_band):
    scores = spoken(story(4, 100))
    # The word has six states.
    count = len(scores) // 6
    found = times(scores, "mit " * count)
    assert len(found) == count and all(a[1] <= b[0] for a, b in pairwise(found))
    assert times(scores, "mit " * (count + 3) * 2) == []


def test_a_keyword_across_the_border_of_two_pieces_is_found_once():
    scores = spoken("zug _ hamburg _ tante " * 30)
    wanted = {"Hamburg": keyword_pronunciations("Hamburg", "de")}
    pieces = [scores.part(slice(start, start + 511)) for start in range(0, len(scores), 511)]
    hits = list(keywords_in_pieces(pieces, wanted, 0.3))
    assert len(hits) == 30 and hits == find_keywords(scores, wanted, 0.3)


class Echo:
    """A scorer whose scores are the first sample of each frame."""

    subsampling = 2

    def score(self, samples):
        return (np.tile(samples[::320, None], (1, 3)),) * 2


@pytest.mark.parametrize("seconds", [3, 68, 68.001, 133.01, 200])
def test_windows_tile_the_recording(seconds):
    model = replace(load_model("de-paper"), scorer=Echo())
    samples = np.resize(read_audio(LIGHT), round(16000 * seconds))
    scores = joined(list(scored_pieces(model, np.array_split(samples, 7))))
    assert np.array_equal(scores.posteriors[:, 0], samples[::320])


@pytest.mark.parametrize("kind", ["gaussian", "gaussian-htk", "perceptron", "residual"])
def test_every_released_kind_of_model_is_scored_in_windows(monkeypatch, kind):
    monkeypatch.setattr(_long_scores, "_WINDOW_SECONDS", 8)
    model = load_model(Path(__file__).parents[1] / "acoustic" / "released" / f"{kind}-1.model")
    samples = np.tile(read_audio(LIGHT), 9)
    pieces, whole = list(scored_pieces(model, [samples])), model.score(samples).posteriors
    assert len(pieces) > 2
    assert np.mean(joined(pieces).posteriors.argmax(axis=1) == whole.argmax(axis=1)) > 0.8


def test_a_window_of_hiss_is_silence(monkeypatch):
    monkeypatch.setattr(_long_scores, "_WINDOW_SECONDS", 6)
    model, hiss = load_model("de-paper"), np.random.default_rng(0).normal(0, 1e-3, 160000)
    scores = joined(list(scored_pieces(model, [hiss.astype(np.float32)])))
    best = model.topology.state_phones[scores.posteriors.argmax(axis=1)]
    assert len(scores) == 1000 and {model.topology.phones[phone] for phone in best} == {"sil"}


@pytest.mark.parametrize("said", ["der dritte mai", "dem dritten mai"])
def test_a_figure_is_taken_as_it_is_said(said):
    scores, written = spoken(said), f"{said[:3]} 3. Mai"
    stored = StoredScores([scores], io.BytesIO())
    assert words_as_said(stored, ways_of_parts(written, "de"), "de") == said.split()
    assert find_keywords(scores, {"date": keyword_pronunciations("3. Mai", "de")}, 0.5)
