"""Finds and merges hassil's files: one file, a folder, or Home Assistant's whole tree."""

import os
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from hybrid._errors import InputError
from hybrid.language.grammar._draft import LANGUAGES, GrammarDraft, files_below
from hybrid.language.grammar._rules import Place
from hybrid.language.grammar.importers.templates._yaml import Yaml, read_yaml
from hybrid.language.grammar.words._language import language_code

_FILE_KEYS = (
    *("language", "intents", "data", "lists", "expansion_rules", "skip_words"),
    *("settings", "responses"),
)
_BLOCK_KEYS = (
    *("sentences", "slots", "requires_context", "excludes_context", "expansion_rules", "lists"),
    *("inferred_domain", "name_domains", "required_keywords"),
    *("response", "metadata", "settings", "example", "speech_to_phrase"),
)


class SentenceBlock(NamedTuple):
    """Sentences of one intent with what they share, and their slot combination in the tree."""

    intent: str
    fields: dict[str, Yaml]
    combination: dict[str, Yaml]


@dataclass
class HassilFiles:
    language: tuple[str, Place] | None = None
    blocks: list[SentenceBlock] = field(default_factory=list)
    rules: dict[str, Yaml] = field(default_factory=dict)
    lists: dict[str, list[Yaml]] = field(default_factory=dict)  # each definition of the list
    skip_words: list[str] = field(default_factory=list)


def read_sources(path: Path, draft: GrammarDraft) -> HassilFiles:
    files, root = _find_files(path, draft) if os.path.isdir(path) else ([path], None)
    index = root and draft.first_file([root / "intents.yaml"])
    documents = read_yaml(index, draft) if index else []
    reader = _Reader(draft, {k: v for each in documents for k, v in each.pairs("intents")})
    for file in files:
        for document in read_yaml(file, draft):
            reader.add(document, file)
    return reader.sources


def _find_files(folder: Path, draft: GrammarDraft) -> tuple[list[Path], Path | None]:
    """The files for one language, and the root of the tree if they are from one."""
    if os.path.isdir(folder / "sentences"):
        root, language = folder, _language_folder(folder / "sentences", draft)
    elif folder.absolute().parent.name == "sentences":
        root, language = Path(os.path.normpath(folder / "../..")), folder
    else:
        files = _yaml_files(_language_folder(folder, draft))
        if not files:
            raise InputError("is a folder with neither YAML files nor a sentences.ini", folder)
        return files, None
    name = language.absolute().name
    for shared in ("lists", "rules"):
        draft.note_folder(root / shared)
    files = [file for file in _yaml_files(root / "lists") if file.parent == root / "lists"]
    files += _yaml_files(root / "lists" / name) + _yaml_files(root / "rules" / name)
    return files + _yaml_files(language), root


def _language_folder(folder: Path, draft: GrammarDraft) -> Path:
    """The subfolder for the grammar's language, or `folder` itself if it has none for any."""
    found = [code for code in LANGUAGES if os.path.isdir(folder / code)]
    wanted = draft.asked_language or draft.model_language
    if not found or wanted in found:
        return folder / (wanted or "") if found else folder
    if draft.asked_language:
        raise InputError(f"has no folder {wanted}, only {' and '.join(found)}", folder)
    if len(found) > 1:
        cause = f"has {' and '.join(found)}; {found[0]} is taken, and --language chooses another"
        draft.warn(Place(str(folder)), "language", cause, level="note")
    return folder / found[0]


def _yaml_files(folder: Path) -> list[Path]:
    return [file for file in files_below(folder) if file.suffix.lower() in (".yaml", ".yml")]


class _Reader:
    def __init__(self, draft: GrammarDraft, index: dict[str, Yaml]) -> None:
        self.sources = HassilFiles()
        self._draft, self._index = draft, index

    def add(self, document: Yaml, file: Path) -> None:
        for key, value in self._known(document, _FILE_KEYS, "intents, lists or expansion_rules"):
            if key == "language":
                self._add_language(value)
            elif key == "intents":
                for intent, body in value.pairs("intents by their names"):
                    for _, data in self._known(body, ("data",), "data"):
                        self._add_blocks(intent, data, {})
            elif key == "data":
                # In the tree, the folder names the intent and the file the slot combination.
                intent = file.absolute().parent.name
                self._add_blocks(intent, value, self._combination(intent, file.stem))
            elif key == "lists":
                for name, definition in value.pairs("lists by their names"):
                    self.sources.lists.setdefault(name, []).append(definition)
            elif key == "expansion_rules":
                self._add_rules(value)
            elif key == "skip_words":
                self.sources.skip_words += [w.text("a word") for w in value.items("skip words")]

    def _known(self, node: Yaml, keys: tuple[str, ...], what: str) -> list[tuple[str, Yaml]]:
        pairs = node.pairs(what)
        for key, value in pairs:
            if key not in keys:
                hint = "".join(f'; is it "{each}"?' for each in get_close_matches(key, keys, 1))
                self._draft.warn(value.place, "unknown key", f'"{key}" has no effect here{hint}')
        return [(key, value) for key, value in pairs if key in keys]

    def _add_language(self, value: Yaml) -> None:
        written, earlier = value.text("a language, like de"), self.sources.language
        if earlier and language_code(earlier[0]) != language_code(written):
            raise value.place.error(
                f"this file is for {written}, but {earlier[1]} for {earlier[0]}"
            )
        self.sources.language = earlier or (written, value.place)

    def _add_rules(self, rules: Yaml) -> None:
        for name, rule in rules.pairs("rules by their names"):
            earlier = self.sources.rules.get(name)
            if earlier and earlier.text("a template") != rule.text("a template"):
                self._draft.warn(
                    rule.place, "repeated", f"<{name}> replaces that at {earlier.place}"
                )
            self.sources.rules[name] = rule

    def _add_blocks(self, intent: str, data: Yaml, combination: dict[str, Yaml]) -> None:
        for block in data.items("blocks of sentences"):
            pairs = self._known(block, _BLOCK_KEYS, "sentences")
            if len(fields := dict(pairs)) < len(pairs):
                raise block.place.error(
                    "a key is repeated in this block: is a - missing before it?"
                )
            if "sentences" not in fields:
                raise block.place.error("this block has no sentences")
            self.sources.blocks.append(SentenceBlock(intent, fields, combination))

    def _combination(self, intent: str, name: str) -> dict[str, Yaml]:
        found = self._index
        for key in (intent, "slot_combinations", name):
            found = found[key].mapping(key) if key in found else {}
        return found
