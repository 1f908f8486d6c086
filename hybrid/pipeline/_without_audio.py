"""The island search over words that need no recognising: a caller's hypotheses, or typed text."""

import math
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

from hybrid._errors import HybridError
from hybrid._result import Phrase, Result, Word
from hybrid.acoustic._scores import Seconds
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._meanings import Refusal
from hybrid.parsing._parser import accepts, parse
from hybrid.parsing._text import literal_path, text_arcs
from hybrid.parsing.explaining._diagnosis import diagnose
from hybrid.search._decoding import Trace
from hybrid.search.island._given_words import (
    BestChain,
    GivenWord,
    search_given,
    timed_source,
    typed_source,
)
from hybrid.search.island._strategies import DEFAULT_STRATEGY, load_strategy


def trace_text(grammar: Grammar, text: str, strategy: Any, trace: Trace) -> list[str]:
    """Tell `trace` how the island parser works through a sentence, and return the words as typed.

    Word number n lies between the times n and n + 1.
    """
    if arcs := text_arcs(grammar, text):
        chosen = load_strategy(strategy or DEFAULT_STRATEGY)
        search_given(grammar, typed_source(arcs), chosen, trace)
    return [arc.typed for arc in literal_path(arcs)]


def hypotheses_result(
    grammar: Grammar, hypotheses: Iterable[Any], strategy: Any, tolerance: Seconds
) -> Result:
    if not 0 <= tolerance < math.inf:
        raise HybridError(f"the tolerance {tolerance} is not a number of seconds from 0 up")
    words = [_checked(each, number) for number, each in enumerate(hypotheses, 1)]
    if not words:
        return Result(status="rejected", reason="there are no words")
    source = timed_source(words, tolerance)
    chain = search_given(grammar, source, load_strategy(strategy or DEFAULT_STRATEGY))
    refused = Result(
        status="rejected",
        text=" ".join(word.word for word in chain.words),
        start=min(word.start for word in words),
        end=max(word.end for word in words),
        words=tuple(Word(*word) for word in chain.words),
        stats={"edges": chain.edges, "finished": chain.finished},
    )
    best = parse(grammar, [word.word for word in chain.words]) if chain.is_sentence else None
    if best is None:
        return replace(refused, reason=_why_none(grammar, chain, tolerance))
    if isinstance(best.meaning, Refusal):
        return replace(refused, reason=str(best.meaning))
    span = (chain.words[0].start, chain.words[-1].end)
    return replace(
        refused,
        status="understood",
        text=best.text,
        meaning=best.meaning,
        confidence=min(word.confidence for word in chain.words),
        words=tuple(replace(w, word=s) for w, s in zip(refused.words, best.words, strict=True)),
        tree=best.tree.to_json(),
        alternatives=(Phrase(best.text, *span, best.meaning, score=round(chain.score, 3)),),
    )


def _why_none(grammar: Grammar, chain: BestChain, tolerance: Seconds) -> str:
    words = [word.word for word in chain.words]
    if not words:
        return f"no chain of words that meet within {tolerance:g} s leads from start to end"
    if not chain.finished:
        return "the search ran out of budget"
    if accepts(grammar, words):
        return "the strategy found no sentence, although the best words are one"
    return diagnose(grammar, words).reason


def _checked(given: Any, number: int) -> GivenWord:
    """A word without a confidence is certain."""
    place = f"hypothesis {number}"
    is_row = isinstance(given, tuple | list) and len(given) in (3, 4)
    word = Word(*given) if is_row else given
    if not isinstance(word, Word):
        raise HybridError(f"{place} is neither a Word nor (word, start, end, confidence)")
    if not isinstance(word.word, str) or len(word.word.split()) != 1:
        raise HybridError(f"{place}: {word.word!r} is not one word")
    given_numbers = (word.start, word.end, 1.0 if word.confidence is None else word.confidence)
    start, end, confidence = (float(n) if isinstance(n, Real) else math.nan for n in given_numbers)
    if not 0 <= start < end < math.inf:
        raise HybridError(f"{place}: {word.word!r} needs a start and a later end, in seconds")
    if not 0 <= confidence <= 1:
        raise HybridError(f"{place}: the confidence {word.confidence} is not between 0 and 1")
    return GivenWord(word.word.strip(), start, end, confidence)
