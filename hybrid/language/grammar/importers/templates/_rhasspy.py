"""Imports Rhasspy's sentences.ini, with the folders `intents` and `slots` beside it."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from hybrid.language.grammar._draft import GrammarDraft, OpenList, files_below
from hybrid.language.grammar._helpers import Branch, Helpers
from hybrid.language.grammar._meanings import Call, Constant, Name
from hybrid.language.grammar._rules import Daughter, Place, nonterminal
from hybrid.language.grammar._syntax import MAX_NESTING
from hybrid.language.grammar.importers.templates._intents import (
    CONVERTERS,
    IntentSentence,
    add_sentences,
    rewritten,
    said,
)
from hybrid.language.grammar.importers.templates._templates import Template, Templates, WholeWords
from hybrid.language.grammar.words._language import settle_language
from hybrid.language.grammar.words._ranges import NumberRules, numbers_between
from hybrid.language.text._figures import MONTHS
from hybrid.language.text._words import tokenize

_HEADING = re.compile(r"\[([^\[\]|()]+)\]")
_RULE = re.compile(r"([\w-]+)\s*=\s*(.*)")
_PLAIN = r"[^\s()\[\]{}<>|:!]"
_TOKEN = re.compile(
    rf"(?P<blank>\s+)|<(?P<rule>[^<>]+)>|\$(?P<slot>{_PLAIN}+)|\{{(?P<tag>[^{{}}]+)\}}"
    rf"|(?P<range>-?\d{{1,12}}\.\.-?\d{{1,12}}(?:,\d{{1,12}})?)(?!{_PLAIN})"
    rf"|:(?P<substitution>\([^()]*\)|{_PLAIN}*)|!(?P<converter>\w{_PLAIN}*)"
    rf"|(?P<word>{_PLAIN}+|!)|(?P<mark>.)"
)
_MARKUP = re.compile(r"[()\[\]{}<>|:!$]|\d\.\.")
_LATE_COMMENT = re.compile(r"\S\s+[#;]")
_NUMBER_SLOT = re.compile(r"rhasspy/number,(-?\d{1,12},-?\d{1,12}(?:,\d{1,12})?)")
_DAYS = {
    "de": "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag",
    "en": "Monday Tuesday Wednesday Thursday Friday Saturday Sunday",
}
_CLOSING = {"(": ")", "[": "]"}


class _Line(NamedTuple):
    intent: str
    text: str
    place: Place


class _Item(NamedTuple):
    template: Template
    is_piece: bool  # of the word before it


def read(path: Path, draft: GrammarDraft) -> None:
    files = [path]
    if os.path.isdir(path):
        more = [file for file in files_below(path / "intents") if file.suffix == ".ini"]
        files = [path / "sentences.ini", *more]
    rules: dict[tuple[str, str], _Line] = {}
    sentences = []
    for line in (line for file in files for line in _intent_lines(file, draft)):
        if rule := _RULE.fullmatch(line.text):
            if (
                rules.setdefault((line.intent, rule[1]), line._replace(text=rule[2])).place
                != line.place
            ):
                raise line.place.error(f"the rule {rule[1]} is defined twice")
        else:
            sentences.append(line)
    texts = (line.text for line in (*sentences, *rules.values()))
    settle_language(draft, (re.sub(r"<.*?>|\{.*?\}|[$:!]\S*", " ", text) for text in texts))
    reader = _Reader(draft, files[0].parent / "slots", rules)
    add_sentences(reader.helpers, [reader.sentence(line) for line in sentences])


def _lines(path: Path, draft: GrammarDraft) -> Iterator[tuple[str, Place]]:
    for number, line in enumerate(draft.read(path).split("\n"), 1):
        if line.strip() and not line.lstrip().startswith(("#", ";")):
            place = Place(str(path), number)
            if _LATE_COMMENT.search(line):
                cause = "a comment needs a line of its own: here its words must be spoken"
                draft.warn(place, "template", cause)
            yield line.strip(), place


def _intent_lines(path: Path, draft: GrammarDraft) -> Iterator[_Line]:
    intent = None
    for line, place in _lines(path, draft):
        if heading := _HEADING.fullmatch(line):
            intent = heading[1].strip()
        elif intent is None:
            raise place.error("Rhasspy's sentences begin with an intent's name, like [GetTime]")
        else:
            yield _Line(intent, line.removeprefix("\\"), place)


class _Reader:
    def __init__(
        self, draft: GrammarDraft, slots: Path, rules: dict[tuple[str, str], _Line]
    ) -> None:
        self.helpers = Helpers(draft, Place(draft.path))
        self._draft, self._slots, self._rules = draft, slots, rules
        self._templates = Templates(self.helpers)
        self._numbers = NumberRules(self.helpers)
        self._parsed: dict[object, Template | None] = {}  # None while it is being read

    def sentence(self, line: _Line) -> IntentSentence:
        if not (body := self._templates.body(self._parse(line))):
            raise line.place.error("this sentence has no word to say")
        return IntentSentence(line.intent, body, line.place)

    def _parse(self, line: _Line) -> Template:
        templates = self._templates
        groups: list[tuple[str, list[list[_Item]]]] = [("", [[]])]  # each with its closing bracket
        touching = ""  # the kind of the token before, if no blank follows it
        for found in _TOKEN.finditer(line.text):
            kind = found.lastgroup or ""
            text, (closing, branches) = found[kind], groups[-1]
            self.helpers.place = line.place
            if kind in ("tag", "substitution", "converter"):
                self._rewrite(branches[-1], kind, text, stands_alone=not touching)
            elif kind == "mark" and text == "|":
                branches.append([])
            elif kind == "mark" and text in _CLOSING and len(groups) <= MAX_NESTING:
                # Only a word and a bracket that touch are pieces of one word: Licht[er].
                branches[-1].append(_Item(templates.text(""), touching == "word"))
                groups.append((_CLOSING[text], [[]]))
            elif kind == "mark" and text == closing:
                inner = self._choice(groups.pop()[1])
                items = groups[-1][1][-1]
                inner = templates.optional(inner) if closing == "]" else inner
                items[-1] = items[-1]._replace(template=inner)
            elif kind == "mark":
                too_deep = f"brackets nest deeper than {MAX_NESTING}"
                raise line.place.error(too_deep if text in _CLOSING else f"{text} has no partner")
            elif kind != "blank":
                is_piece = (kind, touching) == ("word", "mark")
                branches[-1].append(_Item(self._item(kind, text, line), is_piece))
            touching = "" if kind == "blank" or (kind == "mark" and text in "([|") else kind
        if len(groups) > 1:
            raise line.place.error(f"{groups[-1][0]} is missing")
        self.helpers.place = line.place
        return self._choice(groups[0][1])

    def _choice(self, branches: list[list[_Item]]) -> Template:
        return self._templates.choice(map(self._sequence, branches))

    def _sequence(self, items: list[_Item]) -> Template:
        """Words in a row become one text, since a number is read by its neighbours."""
        templates = self._templates
        parts: list[Template] = []
        for template, is_piece in items:
            gap = templates.text("" if is_piece or not parts else " ")
            if parts and parts[-1].kind == template.kind == "text":
                parts[-1] = templates.text(parts[-1].value + gap.value + template.value)
            else:
                parts += [gap, template]
        return templates.sequence(parts)

    def _item(self, kind: str, text: str, line: _Line) -> Template:
        if kind == "word":
            return self._templates.text(text)
        if kind == "range":
            return self._once(("range", text), lambda: self._range(text), line.place)
        if kind == "slot":
            return self._once(f"${text}", lambda: self._slot(text, line), line.place)
        intent, _, name = text.strip().rpartition(".")
        if not (rule := self._rules.get((intent or line.intent, name))):
            raise line.place.error(f"there is no rule <{text}>")
        return self._once(f"<{rule.intent}.{name}>", lambda: self._parse(rule), line.place)

    def _once(self, key: object, read: Callable[[], Template], place: Place) -> Template:
        if key not in self._parsed:
            self._parsed[key] = None
            self._parsed[key] = read()
        if not (template := self._parsed[key]):
            raise place.error(f"{key} refers to itself")
        return template

    def _rewrite(self, items: list[_Item], kind: str, text: str, *, stands_alone: bool) -> None:
        """Apply `{slot:value!converter}`, `:substitution` or `!converter` to the last item."""
        pieces: list[_Item] = []
        if not (kind == "substitution" and stands_alone):
            while items and (not pieces or pieces[0].is_piece):
                pieces.insert(0, items.pop())
        slot, replacement, converters = None, None, [text]
        if kind == "substitution":
            replacement, converters = text.strip("()").strip(), []
        elif kind == "tag":
            named, *converters = (part.strip() for part in text.split("!"))
            slot, colon, value = (part.strip() for part in named.partition(":"))
            replacement = value if colon else None
        for name in set(converters) - set(CONVERTERS):
            self._draft.warn(self.helpers.place, "template", f"the converter {name} is not run")
        known = [name for name in converters if name in CONVERTERS]
        inner = self.helpers.single(self._templates.body(self._sequence(pieces), said=True), "S")
        meaning = Call(rewritten, (Name("S"), *map(Constant, (slot, replacement, known))))
        items.append(_Item(self._meaning(inner, meaning), False))

    def _meaning(self, daughter: Daughter, meaning: Call) -> Template:
        return self._templates.part(
            WholeWords((self.helpers.group([Branch((daughter,), meaning)]),))
        )

    def _said(self, daughter: Daughter) -> Template:
        return self._meaning(daughter._replace(name="V"), Call(said, (Name("V"),)))

    def _range(self, limits: str) -> Template:
        try:
            numbers = numbers_between(*map(int, re.split(r"\.\.|,", limits)))
        except ValueError as error:
            raise self.helpers.place.error(str(error)) from None
        return self._said(self._numbers.any_of(numbers, counted=True))

    def _slot(self, name: str, line: _Line) -> Template:
        """A slot's file; or an open list, if it has none or only plain words."""
        if limits := _NUMBER_SLOT.fullmatch(name):
            return self._range(limits[1])
        built_in = {"rhasspy/days": _DAYS, "rhasspy/months": MONTHS}.get(name, {})
        entries = built_in.get(self._draft.language, "").title().split()
        is_inside = ".." not in Path(name).parts and not Path(name).is_absolute()
        if file := self._draft.first_file([self._slots / name] if is_inside else []):
            lines = [_Line(line.intent, *each) for each in _lines(file, self._draft)]
            entries = [each.text for each in lines]
            if any(_MARKUP.search(text) or not tokenize(text) for text in entries):
                return self._templates.choice([self._parse(each) for each in lines])
        self._draft.lists.append(OpenList(name, (), entries, line.place))
        return self._said(Daughter(nonterminal(name)))
