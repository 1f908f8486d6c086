"""YAML as data that knows its places, and keeps `on` and `no` as words where words are expected."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import yaml

from hybrid._errors import InputError
from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._meanings import Json, MeaningError, check_size
from hybrid.language.grammar._rules import Place
from hybrid.language.grammar._syntax import MAX_NESTING

T = TypeVar("T")

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULL = "tag:yaml.org,2002:null"
# Aliases can make a small file stand for a huge one.
_MOST_NODES = 3_000_000


@dataclass(frozen=True, eq=False)
class Yaml:
    node: Any
    path: str

    @property
    def place(self) -> Place:
        return Place(self.path, self.node.start_mark.line + 1, self.node.start_mark.column + 1)

    @property
    def is_text(self) -> bool:
        return isinstance(self.node, yaml.ScalarNode) and self.node.tag != _NULL

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    def text(self, what: str) -> str:
        if not self.is_text:
            is_bare = isinstance(self.node, yaml.CollectionNode) and self.node.flow_style
            hint = "; put it in quotes if it begins with [ or {" if is_bare else ""
            raise self.place.error(f"expected {what}{hint}")
        return self.node.value

    def pairs(self, what: str) -> list[tuple[str, "Yaml"]]:
        """The keys and values of a mapping, with any that are repeated."""
        if self.node.tag == _NULL:
            return []
        if not self.is_mapping:
            raise self.place.error(f"expected {what}, as lines like key: value")
        self._attempt(lambda: yaml.constructor.SafeConstructor().flatten_mapping(self.node))
        return [(Yaml(k, self.path).text("a key"), Yaml(v, self.path)) for k, v in self.node.value]

    def mapping(self, what: str) -> dict[str, "Yaml"]:
        return dict(self.pairs(what))

    def items(self, what: str) -> list["Yaml"]:
        if self.node.tag == _NULL:
            return []
        if not isinstance(self.node, yaml.SequenceNode):
            raise self.place.error(f"expected {what}, as lines that begin with -")
        return [Yaml(item, self.path) for item in self.node.value]

    def value(self) -> Json:
        """As JSON; a date becomes text."""
        if self.is_text and self.node.tag.endswith(":str"):
            return self.node.value

        def convert() -> Json:
            value = check_size(yaml.constructor.SafeConstructor().construct_document(self.node))
            return json.loads(json.dumps(value, default=str, allow_nan=False))

        return self._attempt(convert)

    def _attempt(self, work: Callable[[], T]) -> T:
        try:
            return work()
        except (
            yaml.YAMLError,
            MeaningError,
            ValueError,
            TypeError,
            LookupError,
            AttributeError,
        ) as error:
            cause = getattr(error, "problem", None) or error
            raise self.place.error(f"this value cannot be read: {cause}") from None


def read_yaml(path: Path, draft: GrammarDraft) -> list[Yaml]:
    """The documents of a file."""
    text = draft.read(path)
    try:
        _check_size(text, path)
        return [Yaml(node, str(path)) for node in yaml.compose_all(text, _LOADER)]
    except yaml.YAMLError as error:
        cause = f"not YAML: {getattr(error, 'problem', None) or str(error).splitlines()[0]}"
        if not (mark := getattr(error, "problem_mark", None)):
            raise InputError(cause, path) from None
        line = [*text.split("\n")[mark.line :], ""][0]
        if line.lstrip(" -").startswith(("[", "{")):
            cause += "; put a template in quotes if it begins with [ or {"
        elif "\t" in line[: mark.column + 1]:
            cause += "; indent with spaces, not tabs"
        raise InputError(cause, path, mark.line + 1, mark.column + 1, line) from None


def _check_size(text: str, path: Path) -> None:
    """Before the nodes are built, which is recursive and may be done in C."""
    sizes: dict[str | None, int] = {}  # of what has an anchor
    opened: list[tuple[str | None, int]] = []
    count = 0
    for event in yaml.parse(text, _LOADER):
        count += 1
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
            sizes[event.anchor] = _MOST_NODES
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = count - before
        elif isinstance(event, yaml.AliasEvent):
            count += sizes.get(event.anchor, 0)
        if len(opened) > MAX_NESTING or count > _MOST_NODES:
            cause = "the YAML nests too deeply, or its aliases make it too large"
            raise InputError(cause, path, event.start_mark.line + 1 if event.start_mark else None)
