"""Estimating and mixing, against the formulas written out plainly."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from hybrid.language.ngram._kneser_ney import commonest_words, estimate, mix, mixture_weights
from hybrid.language.ngram._ngram import WordClasses
from hybrid.language.text._corpus import sentences_of, usual_spellings
from hybrid.search.beam._language_scores import LanguageScores

WORDS = [f"w{number}" for number in range(150)]


def text(seed, sentences=400, skew=1.2):
    rng = np.random.default_rng(seed)
    odds = 1 / np.arange(1, len(WORDS) + 1) ** skew
    draw = lambda: rng.choice(WORDS, rng.integers(1, 7), p=odds / odds.sum())  # noqa: E731
    return [tuple(map(str, draw())) for _ in range(sentences)]


def probability(model, history, word):
    ids = np.array([model.words.index(earlier) for earlier in history], np.int32)
    return math.exp(model.predictor(ids, model.words.index(word)))


class TextbookKneserNey:
    def __init__(self, sentences, order):
        padded = [("<s>", *sentence, "</s>") for sentence in sentences]
        seen = Counter(
            s[end - n : end]
            for s in padded
            for end in range(2, len(s) + 1)
            for n in range(1, min(order, end) + 1)
        )
        follows = Counter(gram[1:] for gram in seen)
        self.counts = {
            gram: count if len(gram) == order or gram[0] == "<s>" else follows[gram]
            for gram, count in seen.items()
        }
        self.discounts = {}
        for length in range(1, order + 1):
            n = Counter(count for gram, count in self.counts.items() if len(gram) == length)
            y = n[1] / (n[1] + 2 * n[2])
            self.discounts[length] = [0] + [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]

    def probability(self, history, word):
        lower = self.probability(history[1:], word) if history else 1 / (len(WORDS) + 2)
        after = {gram[-1]: count for gram, count in self.counts.items() if gram[:-1] == history}
        if not after:
            return lower
        discount = self.discounts[len(history) + 1]
        kept = after.get(word, 0) - discount[min(after.get(word, 0), 3)]
        set_aside = sum(discount[min(count, 3)] for count in after.values())
        return (kept + set_aside * lower) / sum(after.values())


@pytest.mark.parametrize("order", [2, 3, 4])
def test_probabilities_are_those_of_modified_kneser_ney(order):
    model, textbook = estimate(text(0), WORDS, order), TextbookKneserNey(text(0), order)
    for sentence in text(1, 15):
        padded = ("<s>", *sentence, "</s>")
        expected = [
            textbook.probability(padded[max(0, place - order + 1) : place], padded[place])
            for place in range(1, len(padded))
        ]
        assert np.exp(model.word_scores([sentence])) == pytest.approx(expected, rel=1e-5)


def mixture():
    models = [estimate(text(0), WORDS[:100]), estimate(text(1, skew=0.3), WORDS[:100], 2)]
    return mix(models, np.array([0.7, 0.3]))


def with_classes():
    """Even and odd words take turns, though the words' own n-gram has never seen that."""
    classes = estimate([("even", "odd") * 3] * 5, ["even", "odd"])
    of_word = np.array([0, 1, 2, *[3, 4] * 50], np.int32)
    return replace(estimate(text(0), WORDS[:100]), classes=WordClasses(classes, of_word, 0.4))


def test_classes_speak_for_pairs_of_words_that_were_never_seen():
    model = with_classes()
    plain, history = replace(model, classes=None), ("w91", "w90")
    odd = sum(probability(plain, (), word) for word in WORDS[1:100:2])
    by_class = probability(model.classes.model, ("odd", "even"), "odd")
    by_class *= probability(plain, (), "w97") / odd
    expected = 0.6 * probability(plain, history, "w97") + 0.4 * by_class
    assert probability(model, history, "w97") == pytest.approx(expected, rel=1e-4)
    assert probability(model, history, "w96") < probability(plain, history, "w96")


@pytest.mark.parametrize(
    "build",
    [
        lambda: estimate(text(0), WORDS[:100]),
        lambda: estimate([("w0",)], WORDS, 6),
        lambda: estimate(text(0), WORDS, 1, prior=np.arange(len(WORDS) + 3.0)),
        mixture,
        with_classes,
    ],
)
def test_probabilities_sum_to_one_after_any_history(build):
    model = build()
    for history in [(), ("<s>",), ("<s>", "w0"), ("w0", "w1"), ("w99", "w98"), ("<unk>", "w0")]:
        total = sum(probability(model, history, word) for word in model.words)
        assert total == pytest.approx(1, abs=1e-4)


def test_mixture_weights_find_the_shares_of_the_held_out_text():
    one, other = WORDS[:2], WORDS[2:4]
    models = [estimate([tuple(words * 30)] * 9, WORDS[:4], 1) for words in (one, other)]
    weights = mixture_weights(models, [tuple(one * 30 + other * 10)])
    assert weights == pytest.approx([0.75, 0.25], abs=0.01)
    expected = weights @ [probability(model, (), "w0") for model in models]
    assert probability(mix(models, weights), (), "w0") == pytest.approx(expected)


def test_unknown_words_share_the_probability_of_unk():
    model = estimate(text(0), WORDS[:100])
    strangers = [f"x{number}" for number in range(2000)]
    language = LanguageScores([*WORDS[:100], *strangers], model)
    total = sum(math.exp(language.score((0, 1), word)) for word in range(language.boundary + 1))
    assert total == pytest.approx(1, abs=1e-4)
    lone = LanguageScores(["w0", "x"], model)
    assert -15 < lone.unigrams[1] < lone.unigrams[0] - 5


def test_weight_and_penalty():
    model = estimate(text(0), WORDS)
    language = LanguageScores(WORDS, model, weight=2, penalty=-3)
    expected = 2 * model.log_probability(["w3", "w0", "w7", "w1"]) - 12
    assert language.sentence([3, 0, 7, 1]) == pytest.approx(expected)


def test_text_becomes_sentences_of_spoken_words():
    written = "Dr. Abt kam am 3. Mai. Es gab 21 Äpfel! Wirklich?\n\n--\nNoch eine Zeile. Aus"
    assert [" ".join(words) for words in sentences_of(written, "de")][1:] == [
        "wirklich",
        "noch eine zeile",
        "aus",
    ]
    first = sentences_of(written, "de")[0]
    assert first[:2] == ("doktor", "abt")
    assert first[-2:] == ("einundzwanzig", "äpfel")


def test_spellings_ignore_the_capital_of_a_sentence():
    spellings = usual_spellings(["Das Haus. Das Haus ist das Ziel.\nDas ist haus hoch"])
    assert (spellings["das"], spellings["haus"]) == ("das", "Haus")


def test_commonest_words():
    assert commonest_words([("b", "c", "c"), ("a", "d")], 3) == ["c", "a", "b"]
