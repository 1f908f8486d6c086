r"""Finds the likeliest sentence that lies one small edit away from what was written.

All edits are tried in one chart, whose columns come in rows. The plain row holds the words as
they are. An edit leads from it into the mended row, and a sentence counts only at the end of that.
A word on the move has a row of its own for the stretch between its two places.

    plain     o --- o --- o --- o --- o
                     \     \
    moving            \     o --- o
                       \           \
    mended              o --- o --- o --- o
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._viterbi import Node, Stage, ViterbiChart
from hybrid.parsing.proofreading._edits import (
    Guess,
    Slip,
    insertions,
    mergers,
    moved_verb,
    replacements,
    split_verb,
    true_forms,
    verb_form,
)
from hybrid.parsing.proofreading._tokens import Token

LEAST_COST = min(slip.value for slip in Slip)

_BUDGET = 25_000  # steps, for each kind of edit
_BEAM = 10.0
_FURTHEST_MOVE = 8
# A mended sentence that is less likely than this explains nothing.
_LOWEST_WEIGHT, _LOWEST_WEIGHT_PER_WORD = -11.0, -0.55
_PLAUSIBLE_WEIGHT = -5.5
_SEVERAL_EDITS, _ALLOWANCE_PER_EDIT = 3, 5.0
_SLIPS_OF_ENDING = (Slip.VERB_AGREEMENT, Slip.AGREEMENT, Slip.NOUN_FORM)
_SHARP_FALL = 5.0

# The columns from which the next word may go on, each with the weight of the marks skipped since.
Front = list[tuple[Stage, float]]
_Entries = Callable[[list[Front], int], Iterable[tuple[Stage, Node]]]


class Mend(NamedTuple):
    """A parse of the mended sentence. Each word's `parts` are its token's number, or an Edit."""

    tree: Node


class Mender:
    """One search, for a sentence that weighs more than `floor`."""

    def __init__(self, grammar: Grammar, tokens: Sequence[Token], floor: float | None = None):
        if floor is None:
            floor = _LOWEST_WEIGHT + _LOWEST_WEIGHT_PER_WORD * len(tokens)
        self._grammar, self._tokens = grammar, tokens
        forms = (verb_form(leaf.reading.category) for token in tokens for leaf in token.leaves)
        self._has_participle = "participle" in forms
        self._chart = ViterbiChart(grammar, _BUDGET, floor=floor, beam=_BEAM)
        self._plain: list[Front] = [[(self._chart.first, 0.0)]]
        for number in range(len(tokens)):
            self._plain.append(self._read(self._plain[-1], number))
        self._gave_up = self._chart.budget <= 0

    def stumble(self) -> int:
        """The first token that no sentence goes on with, or only a far-fetched one; or the end."""
        best = [self._best_start(front) for front in self._plain]
        falls = (before - after for before, after in pairwise(best))
        sharp = (number for number, fall in enumerate(falls) if fall >= _SHARP_FALL)
        return len(self._tokens) if self._gave_up else next(sharp, len(self._tokens))

    def one_edit(self) -> Mend | None:
        """The best sentence with one word changed, added, dropped or moved."""
        self._chart.budget = _BUDGET
        changed = self._best(self._row(self._plain, self._changes)[-1])
        if changed:
            self._chart.floor = changed.tree.weight
        self._chart.budget = _BUDGET
        moves = self._moves()
        moved = self._best(self._row(self._plain, lambda _, number: moves[number])[-1])
        return moved or changed

    def nearest(self) -> Mend | None:
        """The sentence that explains a refusal. Two edits may give a likelier one than one does."""
        mend = self.one_edit()
        if mend and mend.tree.weight > _PLAUSIBLE_WEIGHT + _LOWEST_WEIGHT_PER_WORD * len(
            self._tokens
        ):
            return mend
        if mend:
            self._chart.floor = mend.tree.weight
        return self._several_edits(2 if mend else _SEVERAL_EDITS) or mend

    def _several_edits(self, most: int) -> Mend | None:
        """The best sentence with two or three other forms: `mit meine kleine Schwester`."""
        self._chart.budget = _BUDGET
        row = self._row(self._plain, self._endings)
        for _ in range(most - 1):
            self._chart.floor -= _ALLOWANCE_PER_EDIT
            row = self._row(row, self._endings)
            if found := self._best(row[-1]):
                return found
        return None

    def _row(self, above: list[Front], entries: _Entries) -> list[Front]:
        """The row that `entries(above, number)` lead into, with words that end after that token."""
        row: list[Front] = [[]]
        for number in range(len(self._tokens)):
            row.append(self._read(row[-1], number, entries(above, number), above[number + 1]))
        return row

    def _replacements(self, above: list[Front], number: int) -> list[tuple[Stage, Node]]:
        if not self._may_afford(above[number], LEAST_COST):
            return []
        guesses = replacements(self._grammar, number, self._tokens[number])
        fitting = (g for g in guesses if self._has_participle or g.edit.slip is not Slip.AUXILIARY)
        return _guessed(above[number], fitting)

    def _endings(self, above: list[Front], number: int) -> Iterator[tuple[Stage, Node]]:
        """With several edits of any kind, nearly all words would make some sentence."""
        entries = self._replacements(above, number)
        return (entry for entry in entries if entry[1].parts.slip in _SLIPS_OF_ENDING)

    def _changes(self, above: list[Front], number: int) -> Iterator[tuple[Stage, Node]]:
        yield from self._replacements(above, number)
        yield from _guessed(above[number], true_forms(self._grammar, number, self._tokens[number]))
        yield from _guessed(above[number - 1], mergers(self._grammar, number, self._tokens))
        if self._may_afford(above[number], Slip.MISSING_ARTICLE.value):
            added = _guessed(above[number], insertions(self._grammar, number, self._tokens))
            yield from self._given(self._after(added), number)

    def _moves(self) -> list[list[tuple[Stage, Node]]]:
        """By token, the words that end a move there."""
        entries: list[list[tuple[Stage, Node]]] = [[] for _ in self._tokens]
        for number, token in enumerate(self._tokens):
            if verb := moved_verb(number, token):
                self._move_left(verb, number, entries)
                front = _dearer(self._plain[number], Slip.VERB_PLACE.value)
                self._move_right(verb, front, number, entries)
            stays, particle = split_verb(self._grammar, number, token)
            if stays:
                front = _dearer(self._plain[number], Slip.PARTICLE_PLACE.value)
                front = self._after(_guessed(front, stays))
                entries[number] += _guessed(front, particle)
                self._move_right(particle, front, number, entries)
        return entries

    def _move_right(
        self, word: list[Guess], front: Front, place: int, entries: list[list[tuple[Stage, Node]]]
    ) -> None:
        for number in range(place + 1, min(place + 1 + _FURTHEST_MOVE, len(self._tokens))):
            if self._tokens[number].skipped is not None or not front:
                return
            front = self._read(front, number)
            entries[number] += _guessed(front, word)

    def _move_left(
        self, word: list[Guess], place: int, entries: list[list[tuple[Stage, Node]]]
    ) -> None:
        """A verb moves only between two marks. It does not move to the front, to ask a question."""
        first = place
        while first > max(1, place - _FURTHEST_MOVE) and self._tokens[first - 1].skipped is None:
            first -= 1
        front: Front = []
        for number in range(first, place):
            early = _guessed(_dearer(self._plain[number], Slip.VERB_PLACE.value), word)
            front += self._after(early)
            if number == place - 1:
                entries[place] += self._given(front, number)
            else:
                front = self._read(front, number)

    def _given(self, front: Front, number: int) -> Iterator[tuple[Stage, Node]]:
        for stage, weight in front:
            for leaf in self._tokens[number].leaves:
                yield stage, Node(weight + leaf.weight, leaf.reading.category, None, number)

    def _read(
        self,
        front: Front,
        number: int,
        others: Iterable[tuple[Stage, Node]] = (),
        above: Sequence[tuple[Stage, float]] = (),
    ) -> Front:
        """The front after one more token, where `others` end too.

        An edit that gives nothing better than the row `above` has at this place is dropped.
        """
        rival = next((stage for stage, skipped in above if not skipped), None)
        after = self._after([*self._given(front, number), *others], rival)
        skipped = self._tokens[number].skipped
        return after if skipped is None else after + _dearer(front, -skipped)

    def _after(self, words: Iterable[tuple[Stage, Node]], rival: Stage | None = None) -> Front:
        words = list(words)
        stage = self._chart.stage(words, rival) if words else None
        return [(stage, 0.0)] if stage and (stage.waiting or stage.constituents) else []

    def _may_afford(self, front: Front, cost: float) -> bool:
        return any(stage.forward + weight - cost >= self._chart.floor for stage, weight in front)

    def _best_start(self, front: Front) -> float:
        whole = (t.weight + weight for stage, weight in front for t in self._chart.sentences(stage))
        return max(
            (*whole, *(stage.forward + weight for stage, weight in front)), default=-math.inf
        )

    def _best(self, front: Front) -> Mend | None:
        trees = [
            tree._replace(weight=tree.weight + weight)
            for stage, weight in front
            for tree in self._chart.sentences(stage)
        ]
        best = max(trees, key=lambda tree: tree.weight, default=None)
        return Mend(best) if best and best.weight > self._chart.floor + 1e-4 else None


def _guessed(front: Front, guesses: Iterable[Guess]) -> list[tuple[Stage, Node]]:
    return [
        (stage, Node(weight + guess.weight, guess.category, None, guess.edit))
        for guess in (guesses if front else ())
        for stage, weight in front
    ]


def _dearer(front: Front, cost: float) -> Front:
    return [(stage, weight - cost) for stage, weight in front]
