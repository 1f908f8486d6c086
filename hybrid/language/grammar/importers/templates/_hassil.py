"""Imports the YAML of hassil, in which Home Assistant's sentences are written."""

import re
from collections.abc import Iterator
from pathlib import Path

from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._helpers import Branch, Helpers
from hybrid.language.grammar._rules import Daughter, Kind, Place
from hybrid.language.grammar.importers.templates._hassil_context import (
    SPEAKERS_PLACE,
    Demands,
    context_keys,
    is_about_the_speakers_place,
    read_demands,
)
from hybrid.language.grammar.importers.templates._hassil_files import (
    HassilFiles,
    SentenceBlock,
    read_sources,
)
from hybrid.language.grammar.importers.templates._hassil_lists import WORD_WEIGHT, HassilLists
from hybrid.language.grammar.importers.templates._hassil_syntax import parse_template
from hybrid.language.grammar.importers.templates._intents import IntentSentence, add_sentences
from hybrid.language.grammar.importers.templates._templates import Template, Templates, WholeWords
from hybrid.language.grammar.importers.templates._yaml import Yaml
from hybrid.language.grammar.words._language import settle_language
from hybrid.language.text._words import tokenize


def read(path: Path, draft: GrammarDraft) -> None:
    sources = read_sources(path, draft)
    texts = (sentence.text("a sentence") for b in sources.blocks for sentence in _sentences(b))
    words = (re.sub(r"<.*?>|\{.*?\}", " ", text) for text in texts)
    settle_language(draft, words, sources.language, how_to_state='"language: {}"')
    draft.compounds = draft.language == "de"
    draft.courtesy.update(filter(None, (" ".join(tokenize(each)) for each in sources.skip_words)))
    templates = Templates(Helpers(draft, Place(str(path)), WORD_WEIGHT))
    add_sentences(templates.helpers, list(_translate(sources, templates)))


def _sentences(block: SentenceBlock) -> list[Yaml]:
    return block.fields["sentences"].items("sentences")


def _translate(sources: HassilFiles, templates: Templates) -> Iterator[IntentSentence]:
    all_demands = [read_demands(block) for block in sources.blocks]
    lists = HassilLists(templates, context_keys(all_demands))
    scopes: dict[tuple[object, ...], _Scope] = {}
    for block, demands in zip(sources.blocks, all_demands, strict=True):
        key = (demands, block.fields.get("expansion_rules"), block.fields.get("lists"))
        if key not in scopes:
            scopes[key] = _Scope(sources, block, demands, templates, lists)
        yield from _translate_block(block, scopes[key], templates)


def _translate_block(
    block: SentenceBlock, scope: "_Scope", templates: Templates
) -> Iterator[IntentSentence]:
    fields, draft = block.fields, templates.helpers.draft
    given = fields["slots"].pairs("slots") if "slots" in fields else []
    given += [("domain", fields["inferred_domain"])] if "inferred_domain" in fields else []
    fixed = tuple((slot, value.value()) for slot, value in given)
    is_global = not is_about_the_speakers_place(block)
    needed = {key for key, _ in scope.demands.required if key not in SPEAKERS_PLACE}
    if keywords := fields.get("required_keywords"):
        draft.warn(keywords.place, "unknown key", "required_keywords is not obeyed", level="hint")
    for sentence in _sentences(block):
        template = scope.parse(sentence)
        if lacking := sorted(needed - template.context):
            cause = f'this sentence is left out: none of its lists gives the context "{lacking[0]}"'
            draft.warn(sentence.place, "context", cause)
        elif body := templates.body(template):
            yield IntentSentence(block.intent, body, sentence.place, fixed, is_global)
        else:
            raise sentence.place.error("this sentence has no word to say")


class _Scope:
    """The rules and lists as the sentences of a block see them."""

    def __init__(
        self,
        sources: HassilFiles,
        block: SentenceBlock,
        demands: Demands,
        templates: Templates,
        lists: HassilLists,
    ) -> None:
        rules, own_lists = (block.fields.get(name) for name in ("expansion_rules", "lists"))
        self.demands = demands
        self._templates, self._lists = templates, lists
        self._rules = sources.rules | (rules.mapping("rules") if rules else {})
        own = own_lists.pairs("lists") if own_lists else ()
        self._definitions = sources.lists | {name: [definition] for name, definition in own}
        self._parsed: dict[str, Template | None] = {}  # None while the rule is being read
        self._recursive: dict[str, Daughter] = {}
        self._in_value = False

    def parse(self, node: Yaml) -> Template:
        text = node.text("a template")
        return parse_template(text, node.place, self._templates, self._rule, self._slot)

    def _rule(self, name: str, place: Place) -> Template:
        if name not in self._rules:
            raise place.error(f"there is no expansion rule <{name}>")
        helpers = self._templates.helpers
        if name not in self._parsed:
            self._parsed[name] = None
            template = self._parsed[name] = self.parse(self._rules[name])
            if own := self._recursive.get(name):
                helpers.define(own.term, [Branch(self._templates.body(template))], Kind.GROUP)
        if parsed := self._parsed[name]:
            return parsed
        if name not in self._recursive:
            self._recursive[name] = Daughter(helpers.reserve())
        return self._templates.part(WholeWords((self._recursive[name],)))

    def _slot(self, reference: str, place: Place) -> Template:
        if self._in_value:
            raise place.error(f"the value of a list cannot hold another list, {{{reference}}}")
        self._templates.helpers.place = place
        part = self._lists.slot(
            reference, lambda name: self._definitions.get(name, []), self.demands, self._value
        )
        return self._templates.part(part)

    def _value(self, node: Yaml) -> Template:
        self._in_value = True
        template = self.parse(node)
        self._in_value = False
        return template
