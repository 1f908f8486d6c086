"""The ARPA text format of back-off n-grams, whose scores are logs to the base 10."""

import math
import re
from array import array
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath
from hybrid.language.ngram._ngram import (
    BEGIN,
    END,
    MARKS,
    MAX_NGRAMS,
    MAX_ORDER,
    MAX_WORDS,
    NEVER,
    UNKNOWN,
    Level,
    NGram,
    distinct_rows,
    row_keys,
)
from hybrid.language.ngram._ngram_kernels import log_probabilities

_LN_10 = math.log(10)
_LARGEST_LOG = 99
_DATA = re.compile(r"^[ \t]*\\data\\[ \t]*$", re.MULTILINE)
_COUNT = re.compile(r"ngram\s+([0-9]{1,12})\s*=\s*([0-9]{1,18})")
_LINE = re.compile(r".*\n?")
# Not str.split: a word may hold a no-break or an ideographic space.
_FIELD = re.compile(r"[^ \t]+")


def arpa_lines(model: NGram) -> Iterator[str]:
    yield "\\data\\\n"
    for length, count in enumerate(model.counts, 1):
        yield f"ngram {length}={count}\n"
    words = np.array(model.words, object)
    for length, level in enumerate(model.levels(), 1):
        yield f"\n\\{length}-grams:\n"
        logs = (scores.astype(float) / _LN_10 for scores in (level.probability, level.backoff))
        for gram, probability, backoff in zip(words[level.grams], *logs, strict=True):
            last_field = f"\t{backoff:.6g}" if backoff else ""
            yield f"{probability:.6g}\t{' '.join(gram)}{last_field}\n"
    yield "\n\\end\\\n"


def parse_arpa(text: str, path: StrPath) -> NGram:
    return _Reader(text, path).read()


class _Reader:
    """Holds one non-blank line at a time, so that a large file costs little beyond its text."""

    def __init__(self, text: str, path: StrPath) -> None:
        self._path = path
        data = _DATA.search(text)
        if not data:
            raise InputError("is not an n-gram model in ARPA format: it has no \\data\\ line", path)
        lines = (match[0].strip(" \t\n") for match in _LINE.finditer(text, data.end()))
        self._lines = enumerate(lines, text.count("\n", 0, data.end()) + 1)
        self._index = {mark: number for number, mark in enumerate(MARKS)}
        self._next()

    def read(self) -> NGram:
        counts = self._header()
        levels = [self._section(length, count) for length, count in enumerate(counts, 1)]
        self._expect("\\end\\")
        if len(self._index) == len(MARKS):
            raise InputError("the model has no words", self._path)
        words = list(self._index)
        while len(levels) > 1 and not len(levels[-1].grams):
            levels.pop()
        levels[0] = _with_marks(levels[0])
        return _with_histories(words, levels)

    def _next(self) -> None:
        for number, line in self._lines:
            if line:
                self._number, self._line = number, line
                return
        raise InputError("ends before \\end\\: the file is cut off", self._path)

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._path, self._number)

    def _expect(self, line: str) -> None:
        if self._line != line:
            raise self._error(f"expected {line} but found {self._line[:40]!r}")

    def _header(self) -> list[int]:
        counts: list[int] = []
        while (match := _COUNT.fullmatch(self._line)) and int(match[1]) == len(counts) + 1:
            counts.append(int(match[2]))
            if len(counts) > MAX_ORDER or counts[0] > MAX_WORDS or sum(counts) > MAX_NGRAMS:
                raise self._error(
                    f"the model is past the limits of order {MAX_ORDER}, {MAX_WORDS:,} words "
                    f"and {MAX_NGRAMS:,} n-grams: prune it"
                )
            self._next()
        if not counts:
            raise self._error("expected a line like `ngram 1=5000`")
        return counts

    def _section(self, length: int, count: int) -> Level:
        self._expect(f"\\{length}-grams:")
        heading = self._number
        ids, scores = array("i"), array("d")
        self._next()
        while self._line[0] != "\\":
            fields = _FIELD.findall(self._line)
            if not length < len(fields) <= length + 2:
                raise self._error(
                    f"expected a log probability, {length} word(s) and an optional back-off weight"
                )
            scores.append(self._log(fields[0], 0))
            scores.append(self._log(fields[-1], _LARGEST_LOG) if len(fields) > length + 1 else 0)
            ids.extend([self._id(word, length) for word in fields[1 : length + 1]])
            self._next()
        grams = np.array(ids, np.int32).reshape(-1, length)
        if len(grams) != count:
            cause = f"the header announces {count} {length}-grams, but there are {len(grams)}"
            raise InputError(cause, self._path, heading)
        level = _sorted(Level(grams, *(np.reshape(scores, (-1, 2)).T * _LN_10)))
        for twice in level.grams[1:][(level.grams[1:] == level.grams[:-1]).all(axis=1)]:
            words = list(self._index)
            gram = " ".join(words[word] for word in twice)
            raise InputError(f"the {length}-gram {gram!r} is listed twice", self._path, heading)
        return level

    def _log(self, field: str, largest: float) -> float:
        try:
            value = float(field)
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise self._error(f"expected a number but found {field[:40]!r}")
        # Some toolkits round a certainty to slightly above 0.
        if value > largest + 1e-4:
            raise self._error(f"{field[:40]} is too large: scores are logs of probabilities")
        return min(max(value, -_LARGEST_LOG), largest)

    def _id(self, word: str, length: int) -> int:
        if word in self._index:
            return self._index[word]
        if word.lower() in MARKS:
            return MARKS.index(word.lower())
        if length > 1:
            raise self._error(f"{word[:40]!r} is not among the 1-grams")
        return self._index.setdefault(word, len(self._index))


def _sorted(level: Level) -> Level:
    order = np.argsort(row_keys(level.grams))
    return Level._make(column[order] for column in level)


def _extended(level: Level, grams: NDArray[np.int32], probability: NDArray[np.floating]) -> Level:
    added = Level(grams, probability, np.zeros(len(grams)))
    return _sorted(Level._make(np.append(*pair, axis=0) for pair in zip(level, added, strict=True)))


def _with_marks(unigrams: Level) -> Level:
    """An unlisted </s> is free, and an unlisted <unk> as likely as the rarest word."""
    rarest = unigrams.probability[unigrams.grams[:, 0] >= len(MARKS)].min()
    defaults = {BEGIN: NEVER, END: 0.0, UNKNOWN: rarest}
    missing = [mark for mark in defaults if mark not in unigrams.grams]
    grams = np.array(missing, np.int32).reshape(-1, 1)
    return _extended(unigrams, grams, np.array([defaults[mark] for mark in missing]))


def _with_histories(words: list[str], levels: list[Level]) -> NGram:
    """Pruning may have removed an n-gram's history. It comes back with its backed-off score."""
    missing: dict[int, NDArray[np.int32]] = {}
    needed = levels[-1].grams
    for place in range(len(levels) - 2, 0, -1):
        histories, _ = distinct_rows(needed[:, :-1])
        missing[place] = histories[~np.isin(row_keys(histories), row_keys(levels[place].grams))]
        needed = np.concatenate([levels[place].grams, missing[place]])
    for place, grams in sorted(missing.items()):
        if len(grams):
            scores = log_probabilities(NGram.from_levels(words, levels[:place]).table, grams)
            levels[place] = _extended(levels[place], grams, np.minimum(scores, 0))
    return NGram.from_levels(words, levels)
