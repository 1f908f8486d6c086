"""The sentences that were heard instead of a hypothesis, put together from its rivals."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hybrid.acoustic._scores import FrameScores
from hybrid.confidence._rival_priors import Rival
from hybrid.confidence._sentence_checks import Words
from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._parser import accepts, parse
from hybrid.search._bridging import skipped_stretches, with_fillers
from hybrid.search._decoding import Hypothesis
from hybrid.search._hypothesis_builder import with_parse
from hybrid.search._word_paths import timed_words
from hybrid.spotting._alignment import align

# With these log odds a rival's words count as heard.
_CLEAR_ODDS = 1.0
# In nats a second. The words are given, so there is no need to keep the search from skipping them.
_SKIP_COST = 30.0


def clear_rival(rivals: Sequence[Rival]) -> Rival | None:
    """The likeliest of the rivals that were clearly heard."""
    clear = (each for each in rivals if each.veto > 0 or max(each.odds, each.added) > _CLEAR_ODDS)
    return max(clear, key=lambda rival: max(rival.odds, rival.veto), default=None)


def other_readings(
    grammar: Grammar, scores: FrameScores, best: Hypothesis, rival: Rival
) -> Iterator[Hypothesis]:
    """Those that the grammar has: the rival's words, and the words that it leaves alone."""
    own = tuple(word.word for word in best.words)
    readings = (rival.words, (*own[: rival.first], *own[rival.stop :]))
    has_wildcard = any(word.wildcard for word in best.words)
    searched, vocabulary = (
        grammar if has_wildcard else grammar.for_search(),
        grammar.derived(_words),
    )
    for words in dict.fromkeys(readings):
        can_be_heard = all(w in vocabulary or (has_wildcard and w not in grammar) for w in words)
        if not (words and can_be_heard) or words == own:
            continue
        timed = realigned(grammar, scores, best, words) if accepts(searched, words) else None
        if timed and (found := parse(searched, timed.text.split())):
            yield with_parse(timed, found)


def realigned(
    grammar: Grammar, scores: FrameScores, best: Hypothesis, words: Words
) -> Hypothesis | None:
    """Other words in the place of a hypothesis. Those that it has too keep their spelling."""
    known = {word.word: word for word in best.words}
    variants = [
        [own] if word in known and (own := known[word].pronunciation) else grammar.pronounce(word)
        for word in words
    ]
    filled = with_fillers(scores, scores.topology, _SKIP_COST, math.inf)
    if (alignment := align(filled, variants, durations="none")) is None:
        return None
    vocabulary, timed = grammar.derived(_words), []
    for word in timed_words(words, alignment):
        if same := known.get(word.word):
            timed.append(replace(word, display=same.display, wildcard=same.wildcard))
        else:
            display, wildcard = _spelling(grammar, word.word), word.word not in vocabulary
            timed.append(replace(word, display=display, wildcard=wildcard))
    skipped = tuple(skipped_stretches(alignment, scores, filled))
    return Hypothesis(tuple(timed), best.score, skipped=skipped)


def _spelling(grammar: Grammar, word: str) -> str:
    forms = grammar.any_lexicon().analyse(word)
    return forms[0].spelling if forms else word


def _words(grammar: Grammar) -> frozenset[str]:
    return frozenset(grammar.vocabulary())
