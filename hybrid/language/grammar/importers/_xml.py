"""XML as elements that know their places. No entity is expanded, and nothing is fetched."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from hybrid._errors import InputError
from hybrid._files import declared_encodings, read_bytes
from hybrid.language.grammar._draft import MAX_GRAMMAR_BYTES, GrammarDraft
from hybrid.language.grammar._rules import Place

XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"

_MOST_NESTED = 100
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


@dataclass
class Element:
    namespace: str
    name: str
    attributes: dict[str, str]  # one in a namespace is known as "NAMESPACE name"
    place: Place
    content: list["Element | str"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(part for part in self.content if isinstance(part, str))

    @property
    def children(self) -> list["Element"]:
        return [part for part in self.content if isinstance(part, Element)]


def read_xml(path: Path, draft: GrammarDraft) -> Element:
    declared = _ENCODING.match(read_bytes(path, limit=MAX_GRAMMAR_BYTES))
    text = draft.read(path, legacy=declared_encodings(declared[1] if declared else b""))
    parser = expat.ParserCreate(namespace_separator=" ")
    opened = [Element("", "", {}, Place(str(path)))]

    def place() -> Place:
        return Place(str(path), parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(opened) > _MOST_NESTED:
            raise place().error(f"elements nest deeper than {_MOST_NESTED}")
        namespace, _, local = name.rpartition(" ")
        opened[-1].content.append(element := Element(namespace, local, attributes, place()))
        opened.append(element)

    def characters(more: str) -> None:
        content = opened[-1].content
        if content and isinstance(content[-1], str):
            content[-1] += more
        else:
            content.append(more)

    def refuse_entity(name: str, *_: object) -> None:
        raise place().error(f"the entity {name} is not expanded: write its text in its place")

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda _: opened.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        line = [*text.split("\n")[error.lineno - 1 :], ""][0]
        cause = f"not XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, path, error.lineno, error.offset + 1, line) from None
    return opened[0].children[0]
