"""Turns sentence templates, which are patterns of letters, into rules, which are of words.

A template may put a word together from pieces: `(an|ein)[schalten]`. So it is read from left to
right with what is *pending*, the piece that has been begun and may yet go on. A template and one
pending piece give a rule body for each piece that can be pending afterwards. Where a blank is sure
to follow, nothing stays pending, so that the rules grow with the templates and not with their
sentences.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from hybrid.language.grammar._helpers import Body, Branch, Helpers
from hybrid.language.grammar._meanings import Constant
from hybrid.language.grammar.importers.templates._intents import SAID
from hybrid.language.grammar.words._terminals import UNUSUAL_WEIGHT, word_daughters
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.text._words import MAX_WORD_LETTERS, ways_to_say

MAX_PERMUTED = 8
_MOST_PENDING = 2000
_LONGEST_BODY = 16
_GOES_ON = re.compile(r"[\w'’]|[.,:/]\d")
# Longer additions to a list's entry are words of their own, since they sound the same.
_ENDING = re.compile(r"'?[^\W\d_]{1,2}(?![^\W\d_])")
_UNIT = re.compile("stund|stünd|minut|minüt|sekund|sekünd|tag|woche|monat|jahr|prozent|grad|uhr")


@dataclass(frozen=True, eq=False)
class WholeWords:
    """What a format has made of a list, a range or a slot. It is made of whole words."""

    body: Body
    with_ending: Callable[[str], Body] | None = None
    before_noun: Body | None = None  # for German numbers, where 1 is then an article
    context: frozenset[str] = frozenset()  # the keys of hassil's context that it can supply


Pending = str | WholeWords
Bodies = dict[Pending, Body]


@dataclass(frozen=True, eq=False)
class Template:
    """Equal templates are one object, so that they share their rules."""

    kind: Literal["text", "sequence", "choice", "part"]
    value: Any
    parts: tuple["Template", ...]
    goes_on: bool  # whether it may continue the word before it
    may_be_empty: bool
    context: frozenset[str]


class Templates:
    def __init__(self, helpers: Helpers) -> None:
        self.helpers = helpers
        self._interned: dict[tuple[Any, ...], Template] = {}
        self._permutations: dict[tuple[Template, ...], Template] = {}
        self._translated: dict[tuple[Template, Pending, bool, bool], Bodies] = {}
        self._spoken: dict[tuple[str, bool], Body] = {}

    def text(self, text: str) -> Template:
        return self._make("text", text, (), bool(_GOES_ON.match(text)), not text)

    def part(self, part: WholeWords) -> Template:
        return self._make("part", part, (), False, False)

    def sequence(self, parts: Iterable[Template]) -> Template:
        if len(parts := tuple(parts)) <= 1:
            return parts[0] if parts else self.text("")
        solid = next((at for at, part in enumerate(parts) if not part.may_be_empty), len(parts))
        goes_on = any(part.goes_on for part in parts[: solid + 1])
        return self._make("sequence", None, parts, goes_on, solid == len(parts))

    def choice(self, parts: Iterable[Template]) -> Template:
        if len(parts := tuple(dict.fromkeys(parts))) == 1:
            return parts[0]
        goes_on = any(part.goes_on for part in parts)
        return self._make("choice", None, parts, goes_on, any(p.may_be_empty for p in parts))

    def optional(self, inner: Template) -> Template:
        return self.choice([*(inner.parts if inner.kind == "choice" else [inner]), self.text("")])

    def permutation(self, parts: tuple[Template, ...]) -> Template:
        """The parts in any order, with blanks around each."""
        if len(parts) > MAX_PERMUTED:
            raise self.helpers.place.error(f"a permutation has at most {MAX_PERMUTED} parts")
        blank = self.text(" ")
        if parts and parts not in self._permutations:
            self._permutations[parts] = self.choice(
                self.sequence([blank, first, self.permutation(parts[:at] + parts[at + 1 :])])
                for at, first in enumerate(parts)
            )
        return self._permutations.get(parts, blank)

    def body(self, template: Template, *, said: bool = False) -> Body:
        """`template` on its own. With `said`, its words also mean their text, for a slot."""
        ends = self._translate(template, "", True, said)
        return self.helpers.choice([body + self._flush(end, said) for end, body in ends.items()])

    def _make(
        self, kind: Any, value: Any, parts: tuple[Template, ...], goes_on: bool, empty: bool
    ) -> Template:
        if (key := (kind, value, parts)) not in self._interned:
            own = value.context if kind == "part" else frozenset()
            context = own.union(*(part.context for part in parts))
            self._interned[key] = Template(kind, value, parts, goes_on, empty, context)
        return self._interned[key]

    def _translate(self, template: Template, pending: Pending, ends: bool, said: bool) -> Bodies:
        """`ends` says that whatever follows `template` begins a new word."""
        if (key := (template, pending, ends, said)) not in self._translated:
            translate = getattr(self, f"_translate_{template.kind}")
            self._translated[key] = translate(template, pending, ends, said)
        return self._translated[key]

    def _translate_choice(
        self, choice: Template, pending: Pending, ends: bool, said: bool
    ) -> Bodies:
        each = (self._translate(part, pending, ends, said) for part in choice.parts)
        return self._merged(pair for bodies in each for pair in bodies.items())

    def _translate_sequence(
        self, whole: Template, pending: Pending, ends: bool, said: bool
    ) -> Bodies:
        endings = [ends]
        for part in reversed(whole.parts[1:]):
            endings.append(not part.goes_on and (endings[-1] or not part.may_be_empty))
        bodies: Bodies = {pending: ()}
        for part, part_ends in zip(whole.parts, reversed(endings), strict=True):
            bodies = self._merged(
                (after, self._short(body) + more)
                for before, body in bodies.items()
                for after, more in self._translate(part, before, part_ends, said).items()
            )
        return bodies

    def _translate_part(self, whole: Template, pending: Pending, ends: bool, said: bool) -> Bodies:
        part, before = whole.value, self._flush(pending, said)
        if part.before_noun or (part.with_ending and not ends):
            return {part: before}
        return {"": before + part.body}

    def _translate_text(self, whole: Template, pending: Pending, ends: bool, said: bool) -> Bodies:
        text: str = whole.value
        before: Body = ()
        if isinstance(pending, WholeWords):
            if not (text.strip(" -") if pending.before_noun else text or ends):
                return {pending: ()}
            before, text = _settled(pending, text)
            pending = ""
        done, _, begun = (pending + text + " " * ends).rpartition(" ")
        if len(begun) > MAX_WORD_LETTERS:
            raise self.helpers.place.error(f"a word has at most {MAX_WORD_LETTERS} letters")
        return {begun: before + self._flush(done, said)}

    def _flush(self, pending: Pending, said: bool) -> Body:
        if isinstance(pending, WholeWords):
            return pending.body
        if (key := (pending.strip(), said)) not in self._spoken:
            self._spoken[key] = self._words(*key)
        return self._spoken[key]

    def _words(self, text: str, said: bool) -> Body:
        bodies = [
            word_daughters(way, text) for way in ways_to_say(text, self.helpers.draft.language)
        ]
        if not bodies[0] or (len(bodies) == 1 and not said):
            return bodies[0]
        meaning = Constant({SAID: [text]}) if said else None
        ranked = enumerate(bodies)
        return (
            self.helpers.group(Branch(b, meaning, UNUSUAL_WEIGHT * bool(n)) for n, b in ranked),
        )

    def _merged(self, pairs: Iterable[tuple[Pending, Body]]) -> Bodies:
        found: dict[Pending, list[Body]] = defaultdict(list)
        for pending, body in pairs:
            found[pending].append(body)
            if len(found) > _MOST_PENDING:
                cause = f"pieces here make one word in more than {_MOST_PENDING:,} ways"
                raise self.helpers.place.error(cause)
        return {pending: self.helpers.choice(bodies) for pending, bodies in found.items()}

    def _short(self, body: Body) -> Body:
        return body if len(body) <= _LONGEST_BODY else (self.helpers.group([Branch(body)]),)


def _settled(part: WholeWords, text: str) -> tuple[Body, str]:
    """The form that `part` takes before `text`, and what is left of that."""
    if part.before_noun:
        return part.before_noun if _is_noun(text.strip(" -").split(" ")[0]) else part.body, text
    if part.with_ending and (ending := _ENDING.match(text)):
        return part.with_ending(ending[0].lower()), text[ending.end() :]
    return part.body, text


def _is_noun(word: str) -> bool:
    """Before anything else, "Licht ein" would set the light to 1."""
    if word[0].isupper() or word[0] in "%°€" or _UNIT.match(word):
        return True
    is_closed = word in load_lexicon("de").function_words
    return word.isalpha() and not is_closed and not word.endswith("en")
