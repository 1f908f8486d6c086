"""A result in the forms of other tools: NLTK's trees, and HTML for notebooks."""

import json
from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from hybrid._stack import deep_stack

if TYPE_CHECKING:
    import nltk

Json = Mapping[str, Any]

# Notebooks drop style sheets, and may be light or dark: so styles are inline, in middle tones.
_COLOURS = {"understood": "#1b8a68", "partial": "#b96a0a", "rejected": "#cc3d3d"}
_FAINT = "opacity:.65;font-size:85%"
_ROW = "display:flex;gap:.5em;justify-content:center"


@deep_stack()
def nltk_tree(tree: Json, features: bool) -> "nltk.Tree":
    from nltk import Tree

    def convert(node: Json | str) -> Any:
        if isinstance(node, str):
            return node
        return Tree(_title(node) if features else node["label"], map(convert, node["children"]))

    return convert(tree)


@deep_stack()
def result_html(result: Json) -> str:
    """The verdict, the reason, the words heard and skipped, the tree or islands, the meaning."""
    colour = _COLOURS.get(result["status"], "gray")
    badge = f"background:{colour};color:white;padding:.1em .6em;border-radius:1em"
    verdict = _tag("span", _text(result["status"]), badge) + " " + _tag("b", _text(result["text"]))
    parts = [verdict + " " + _tag("span", f"confidence {result['confidence']:.2f}", _FAINT)]
    if result["reason"]:
        parts.append(_text(result["reason"]))
    if timed := [word for word in result["words"] if word["start"] is not None]:
        parts.append(_tag("div", "".join(map(_word, timed)), "display:flex;gap:1em;flex-wrap:wrap"))
    if result["skipped"]:
        parts.append("skipped: " + _text(", ".join(map(_skipped, result["skipped"]))))
    trees = [result["tree"]] if result["tree"] else [each["tree"] for each in result["islands"]]
    if any(trees):
        drawn = "".join(map(_node, filter(None, trees)))
        parts.append(_tag("div", drawn, "display:flex;gap:1em;overflow-x:auto"))
    if result["meaning"] is not None:
        parts.append(_tag("code", _text(json.dumps(result["meaning"], ensure_ascii=False))))
    return _tag("div", "".join(_tag("div", part, "margin:.5em 0") for part in parts))


def _word(word: Json) -> str:
    details = f"{word['start']:.2f}–{word['end']:.2f} s"
    if word["confidence"] is not None:
        details += f"<br>{word['confidence']:.2f}"
    return _tag("div", _text(word["word"]) + _tag("div", details, _FAINT))


def _skipped(stretch: Json) -> str:
    heard = f"“{stretch['text']}”" if stretch["text"] else "a sound"
    return f"{heard} at {stretch['start']:.1f} s"


def _node(node: Json | str) -> str:
    """A label over a line that spans its daughters."""
    if isinstance(node, str):
        return _tag("b", _text(node))
    label = f'<div title="{escape(_title(node))}" style="{_FAINT}">{_text(node["label"])}</div>'
    below = _tag("div", "".join(map(_node, node["children"])), f"{_ROW};border-top:1px solid gray")
    return _tag("div", label + below, "text-align:center")


def _title(node: Json) -> str:
    return node["label"] + (f"({','.join(node['features'])})" if node["features"] else "")


def _tag(name: str, markup: str, style: str = "") -> str:
    return f'<{name} style="{style}">{markup}</{name}>' if style else f"<{name}>{markup}</{name}>"


def _text(text: str) -> str:
    """A notebook would take what stands between two dollar signs in one text for a formula."""
    return escape(text).replace("$", "<span>$</span>")
