"""Imports the XML form of the W3C's Speech Recognition Grammar Specification."""

import math
import os
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from hybrid._files import read_bytes
from hybrid.language.grammar._draft import MAX_DAUGHTERS, MAX_GRAMMAR_BYTES, GrammarDraft
from hybrid.language.grammar._helpers import Body, Branch, Helpers
from hybrid.language.grammar._meanings import Constant
from hybrid.language.grammar._rules import Daughter, Kind, Place, nonterminal
from hybrid.language.grammar._terms import Compound
from hybrid.language.grammar.importers._xml import XML_NAMESPACE, Element, read_xml
from hybrid.language.grammar.words._language import settle_language

_NAMESPACE = "http://www.w3.org/2001/06/grammar"
_MEDIA_TYPE = "application/srgs+xml"
_LANGUAGE, _BASE = f"{XML_NAMESPACE} lang", f"{XML_NAMESPACE} base"
_SPECIAL = ("NULL", "VOID", "GARBAGE")
_START = "<public>"
_MOST_FILES = 200
_REPEAT = re.compile(r"([0-9]{1,9})(?:(-)([0-9]{1,9})?)?")
_URL = re.compile(r"[A-Za-z][\w+.-]*:|[/\\]{2}")


class _File(NamedTuple):
    path: Path
    grammar: Element
    rules: dict[str, Element]

    @property
    def mode(self) -> str:
        return self.grammar.attributes.get("mode", "voice")

    def is_public(self, name: str) -> bool:
        return name in self.rules and self.rules[name].attributes.get("scope") == "public"


def read(path: Path, draft: GrammarDraft) -> None:
    """A sentence is the root rule, or without one any public rule. It means `{"tags": [...]}`."""
    importer = _Importer(draft, path)
    main, helpers = importer.main, importer.helpers
    root = main.grammar.attributes.get("root")
    names = [root] if root else list(filter(main.is_public, main.rules))
    if not names:
        raise main.grammar.place.error("the grammar has neither a root nor a public rule")
    heads = [importer.head(main, name) for name in names]
    draft.start = heads[0] if len(heads) == 1 else nonterminal(_START)
    if len(heads) > 1:
        helpers.define(draft.start, [Branch((Daughter(head),)) for head in heads])
    importer.translate()
    language = main.grammar.attributes.get(_LANGUAGE)
    words = (part.spelling for rule in draft.productions for part in rule.body if part.spelling)
    stated = (language, main.grammar.place) if language else None
    settle_language(draft, words, stated, how_to_state='xml:lang="{}"')


def _read_file(path: Path, draft: GrammarDraft) -> _File:
    grammar = read_xml(path, draft)
    _check_header(grammar, draft)
    rules: dict[str, Element] = {}
    for element in grammar.children:
        name = element.attributes.get("id", "").strip()
        if (element.namespace, element.name) == (_NAMESPACE, "lexicon"):
            cause = "a lexicon is not read; write <!-- pronounce: WORD = SOUND --> instead"
            draft.warn(element.place, "pronunciation", cause)
        elif (element.namespace, element.name) != (_NAMESPACE, "rule"):
            continue
        elif not re.fullmatch(r"\w[\w.-]*", name) or name in _SPECIAL:
            raise element.place.error(
                f"a rule needs a name as its id, other than {', '.join(_SPECIAL)}"
            )
        elif rules.setdefault(name, element) is not element:
            raise element.place.error(f"the rule {name} is defined twice")
    if (root := grammar.attributes.get("root")) and root not in rules:
        raise grammar.place.error(f"there is no rule for the root {root}")
    return _File(path, grammar, rules)


def _check_header(grammar: Element, draft: GrammarDraft) -> None:
    if grammar.name != "grammar":
        raise grammar.place.error(f"an SRGS grammar is a <grammar>, not a <{grammar.name}>")
    given = grammar.attributes
    lacking = [f'xmlns="{_NAMESPACE}"'] * (grammar.namespace != _NAMESPACE)
    lacking += ['version="1.0"'] * (given.get("version") != "1.0")
    if not (given.get(_LANGUAGE) or given.get("mode") == "dtmf" or draft.asked_language):
        lacking.append('a language, like xml:lang="de"')
    if lacking:
        raise grammar.place.error(f"an SRGS <grammar> needs {' and '.join(lacking)}")


class _Importer:
    """A body of None is one that can never be said."""

    def __init__(self, draft: GrammarDraft, path: Path) -> None:
        self.main = _read_file(path, draft)
        self.helpers = Helpers(draft, self.main.grammar.place)
        self._draft = draft
        self._files = {os.path.realpath(path): self.main}
        self._heads: dict[tuple[Path, str], Compound] = {}
        self._pending: list[tuple[_File, str]] = []

    def head(self, file: _File, name: str) -> Compound:
        if (file.path, name) not in self._heads:
            shown = name if file is self.main else f"{file.path.stem}#{name}"
            while nonterminal(shown) in self._heads.values() and file is not self.main:
                shown += "'"
            self._heads[file.path, name] = nonterminal(shown.lstrip("#"))
            self._pending.append((file, name))
        return self._heads[file.path, name]

    def translate(self) -> None:
        """All rules of the main file, and those of other files that they need."""
        for name in self.main.rules:
            self.head(self.main, name)
        for file, name in self._pending:
            rule, head = file.rules[name], self.head(file, name)
            if not rule.text.strip() and all(each.name == "example" for each in rule.children):
                raise rule.place.error(f"the rule {name} is empty")
            body = self._sequence(rule, file)
            self.helpers.place = rule.place
            # A rule that needs itself derives nothing.
            self.helpers.define(head, [Branch((Daughter(head),) if body is None else body)])

    def _sequence(self, element: Element, file: _File) -> Body | None:
        parts = [
            _words(part.replace('"', " "), element.place)
            if isinstance(part, str)
            else self._element(part, file)
            for part in element.content
        ]
        return None if None in parts else tuple(each for part in parts for each in part or ())

    def _element(self, element: Element, file: _File) -> Body | None:
        self.helpers.place = element.place
        if element.namespace != _NAMESPACE:
            self._draft.warn(element.place, "unknown key", f"<{element.name}> is passed over")
            return ()
        match element.name:
            case "example":
                return ()
            case "token":
                return _words(element.text, element.place)
            case "tag":
                meaning = Constant({"tags": [element.text.strip()]})
                return (self.helpers.group([Branch((), meaning)]),)
            case "item":
                return self._repeated(self._sequence(element, file), element)
            case "one-of":
                return self._one_of(element, file)
            case "ruleref":
                return self._reference(element, file)
        raise element.place.error(f"a rule cannot hold <{element.name}>")

    def _one_of(self, element: Element, file: _File) -> Body | None:
        """Weights are relative, so each becomes the logarithm of its share."""
        items = element.children
        if not items or element.text.strip() or any(item.name != "item" for item in items):
            raise element.place.error("<one-of> holds one or more <item> and nothing else")
        weights = list(map(_weight, items))
        is_weighted = any("weight" in item.attributes for item in items)
        branches = [
            Branch(body, None, math.log(weight) - math.log(sum(weights)) if is_weighted else 0.0)
            for item, weight in zip(items, weights, strict=True)
            if (body := self._element(item, file)) is not None and weight
        ]
        self.helpers.place = element.place
        return (self.helpers.group(branches),) if branches else None

    def _repeated(self, body: Body | None, item: Element) -> Body | None:
        if (repeat := item.attributes.get("repeat")) is None:
            return body
        least, most = _limits(repeat, item.place)
        if not body or most == 0:
            return None if body is None and least else ()
        if not item.text.strip() and all(each.name == "tag" for each in item.children):
            return body  # tags alone count once, however often they are repeated
        helpers = self.helpers
        helpers.place = item.place
        once = helpers.group([Branch(body)])
        rest: Body = ()
        if most is None:
            rest = (Daughter(helpers.reserve()),)
            helpers.define(rest[0].term, [Branch(()), Branch((*rest, once))], Kind.GROUP)
        for _ in range((most or least) - least):
            rest = (helpers.group([Branch(()), Branch((once, *rest))]),)
        return (once,) * least + rest

    def _reference(self, element: Element, file: _File) -> Body | None:
        special, uri = (element.attributes.get(name) for name in ("special", "uri"))
        if special in _SPECIAL and uri is None:
            if special == "GARBAGE":
                return self.helpers.choice([(), (self.helpers.any_words(),)])
            return () if special == "NULL" else None
        if special is not None or not uri:
            raise element.place.error(f"<ruleref> has a uri, or as special {' or '.join(_SPECIAL)}")
        location, _, name = uri.partition("#")
        other = self._other_file(location, element, file) if location else file
        if location and not name:
            if not (name := other.grammar.attributes.get("root", "")):
                raise element.place.error(f"{location} has no root: name one of its rules after #")
        elif name not in other.rules or (location and not other.is_public(name)):
            what = f"{location} has no public rule" if location else "there is no rule"
            raise element.place.error(f"{what} {name}")
        return (Daughter(self.head(other, name), place=element.place),)

    def _other_file(self, location: str, element: Element, file: _File) -> _File:
        fail, base = element.place.error, _base(file)
        if _URL.match(location) or _URL.match(base):
            raise fail(f"{location} is not fetched: save it beside this file, and name that copy")
        path = file.path.parent / unquote(base[: base.rfind("/") + 1]) / unquote(location)
        if "\0" in str(path) or not self._draft.first_file([path]):
            raise fail(f"there is no file {path}")
        if read_bytes(path, limit=MAX_GRAMMAR_BYTES).lstrip().startswith(b"#ABNF"):
            raise fail(f"{location} is in SRGS's ABNF form; only the XML form is read")
        if element.attributes.get("type", _MEDIA_TYPE) != _MEDIA_TYPE:
            raise fail(f"only grammars of the type {_MEDIA_TYPE} are read")
        if (key := os.path.realpath(path)) not in self._files:
            if len(self._files) > _MOST_FILES:
                raise fail(f"more than {_MOST_FILES} files are referred to")
            self._files[key] = _read_file(path, self._draft)
        if self._files[key].mode != file.mode:
            raise fail(f"{location} has the mode {self._files[key].mode}, not {file.mode}")
        return self._files[key]


def _words(text: str, place: Place) -> Body:
    return tuple(Daughter.word(word, place) for word in text.split())


def _base(file: _File) -> str:
    metas = (each.attributes for each in file.grammar.children if each.name == "meta")
    declared = (meta.get("content", "") for meta in metas if meta.get("name") == "base")
    return file.grammar.attributes.get(_BASE) or next(declared, "")


def _weight(item: Element) -> float:
    written = item.attributes.get("weight", "1").strip()
    if not re.fullmatch(r"[0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20}", written):
        raise item.place.error("a weight is a number that is not negative, like 0.5")
    return float(written)


def _limits(repeat: str, place: Place) -> tuple[int, int | None]:
    """How often an item is said at least and at most; None for no end."""
    if found := _REPEAT.fullmatch(repeat.replace(" ", "")):
        least = int(found[1])
        most = int(found[3]) if found[3] else None if found[2] else least
        if least <= (least if most is None else most) < MAX_DAUGHTERS:
            return least, most
    raise place.error(f'repeat is like "3", "0-1" or "2-", with numbers below {MAX_DAUGHTERS}')
