"""The GLR decoder (Li and Tanaka): an LR table predicts allophones, and the scores verify them.

The search goes allophone by allophone. A cell is a stack with its words and its probability array,
and the best `cells` of each round go on.
"""

import heapq
import math
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._cache import cached
from hybrid._errors import HybridError
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import WILDCARD
from hybrid.parsing.lr._lr_pruning import pruned
from hybrid.parsing.lr._lr_stacks import LrStep, Stack, Stacks
from hybrid.parsing.lr._lr_table import LRGrammar, Table, TableTooLargeError, build_table
from hybrid.search._decoding import Decoding
from hybrid.search._hypothesis_builder import HypothesisBuilder
from hybrid.search._tuning import Tuning, tuning_for
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.glr._allophone_grammar import AllophoneGrammar
from hybrid.search.glr._glr_kernels import NO_STATE, free_rest, verify
from hybrid.search.two_pass._wildcard_dictation import dictate_stretch
from hybrid.spotting._garbage import running_sums

TableKind = Literal["canonical", "slr"]
Words = tuple[str, ...]

_MOST_ITEMS = {"canonical": 700_000, "slr": 1_400_000}
_MOST_STACKS = 300_000
# About what a true path pays for each state, so that cells which end at different times compare.
_CHANGE_COST = 2.0


class _Cell(NamedTuple):
    stack: Stack
    words: Words


class GlrDecoder:
    """Without `kind`, the table is canonical, or SLR if that would be too large."""

    def __init__(
        self,
        grammar: Grammar,
        topology: Topology,
        *,
        tuning: Tuning | None = None,
        kind: TableKind | None = None,
    ) -> None:
        self._tuning = tuning = tuning or tuning_for(grammar)
        self._vocabulary = vocabulary = Vocabulary(grammar, topology, tuning)
        self._answers = HypothesisBuilder(grammar, vocabulary, tuning, dictate_stretch)
        variants = dict(zip(vocabulary.language.words, vocabulary.pronunciations, strict=True))
        self.grammar = AllophoneGrammar(grammar, variants, vocabulary.topology)
        kinds: tuple[TableKind, ...] = (kind,) if kind else ("canonical", "slr")
        tables = (_table(self.grammar.rules, each) for each in kinds)
        self.table = next(filter(None, tables), [])
        if not self.table:
            raise HybridError(
                f"the grammar {grammar.name} is too large for an LR table: "
                "use --decoder island or --decoder two-pass"
            )
        self._stacks = Stacks(self.grammar.rules, self.table, self.grammar.reduce)
        chains = [unit.states for unit in self.grammar.allophones]
        longest = max(map(len, chains))
        self._chains = np.array([(*c, *[NO_STATE] * (longest - len(c))) for c in chains], np.int32)

    def decode(self, scores: FrameScores, *, nbest: int = 1, runners_up: int = 0) -> Decoding:
        if len(self._stacks) > _MOST_STACKS:
            self._stacks = Stacks(self.grammar.rules, self.table, self.grammar.reduce)
        filled = self._vocabulary.filled(scores)
        search = _Search(filled, self._vocabulary, self._chains, self._tuning)
        search.run(self._stacks.initial)
        sentences = heapq.nlargest(nbest + runners_up, search.accepted.items(), lambda s: s[1])
        stats = {
            "verifications": search.verifications,
            "edges": search.cell_count,
            "accepted": len(search.accepted),
            "finished": True,
        }
        decoding = self._answers.of(sentences, nbest, search.furthest, scores, filled)
        return replace(decoding, stats=stats)


def _table(rules: LRGrammar, kind: TableKind) -> Table | None:
    def build() -> Table | None:
        try:
            table = build_table(rules, canonical=kind == "canonical", most_items=_MOST_ITEMS[kind])
        except TableTooLargeError:
            return None
        return pruned(rules, table)

    connections = " ".join(map(hex, (rules.initial, *rules.connections)))
    return cached("lr-table", (repr(rules.rules), connections, kind, str(_MOST_ITEMS)), build)


class _Search:
    """One utterance."""

    def __init__(
        self,
        scores: FrameScores,
        vocabulary: Vocabulary,
        chains: NDArray[np.int32],
        tuning: Tuning,
    ) -> None:
        self._language, self._chains, self._beam = vocabulary.language, chains, tuning.cells
        self._rule_weight = tuning.rule_weight
        self._sums = running_sums(scores.likelihoods.T)
        self._transitions = scores.topology.transitions(tuning.durations)
        self._rest = free_rest(scores.likelihoods, _CHANGE_COST)
        self.accepted: dict[Words, float] = {}
        self.furthest: Words = ()
        self.verifications = self.cell_count = 0

    def run(self, initial: Stack) -> None:
        cells, arrays = [_Cell(initial, ())], np.full((1, len(self._rest)), -np.inf)
        arrays[0, 0] = 0
        while cells:
            self.cell_count += len(cells)
            self.furthest = max(self.furthest, cells[0].words, key=len)
            cells, arrays = self._round(cells, arrays)

    def _round(
        self, cells: list[_Cell], arrays: NDArray[np.float64]
    ) -> tuple[list[_Cell], NDArray[np.float64]]:
        requests = []
        for number, cell in enumerate(cells):
            for allophone, steps in cell.stack.steps.items():
                if allophone < len(self._chains):
                    requests.append((number, allophone))
                elif arrays[number, -1] > -np.inf:
                    self._accept(cell, steps, arrays[number, -1])
        self.verifications += len(requests)
        verified, promises = verify(
            arrays,
            np.array(requests, np.int64).reshape(-1, 2),
            self._chains,
            self._sums,
            *self._transitions,
            self._rest,
            self._beam.band,
        )
        best = max([promises.max(initial=-np.inf), *self.accepted.values()])
        candidates = []
        for request in np.flatnonzero(promises > best - self._beam.width).tolist():
            number, allophone = requests[request]
            for stack, words, weight in cells[number].stack.steps[allophone]:
                weight *= self._rule_weight
                if words:
                    weight += self._language_score(cells[number].words, words)
                if stack and weight > -math.inf:
                    cell = _Cell(stack, cells[number].words + words)
                    candidates.append((promises.item(request) + weight, cell, request, weight))
        candidates.sort(key=lambda candidate: -candidate[0])
        kept: dict[_Cell, NDArray[np.float64]] = {}
        for _, cell, request, weight in candidates:
            if cell in kept:
                np.maximum(kept[cell], verified[request] + weight, out=kept[cell])
            elif len(kept) < self._beam.cells:
                kept[cell] = verified[request] + weight
            else:
                break
        return list(kept), np.array(list(kept.values()))

    def _accept(self, cell: _Cell, steps: list[LrStep], score: float) -> None:
        for _, words, weight in steps:
            total = score + self._rule_weight * weight
            total += self._language_score(cell.words, words, ends=True)
            if total > self.accepted.get(cell.words + words, -math.inf):
                self.accepted[cell.words + words] = total

    def _language_score(self, before: Words, words: Words, *, ends: bool = False) -> float:
        # One wildcard takes the whole stretch, however many words it holds.
        if before[-1:] == words[:1] == (WILDCARD,):
            return -math.inf
        language = self._language
        history = [language.boundary, *(language.index[word] for word in before[-language.order :])]
        score = 0.0
        for word in (*(language.index[word] for word in words), *[language.boundary] * ends):
            score += language.score(history, word)
            history.append(word)
        return score
