"""Parse trees for the terminal."""

from collections.abc import Mapping
from typing import Any

from rich.text import Text
from rich.tree import Tree as RichTree

from hybrid.cli._output import printable
from hybrid.parsing._tree import Tree


def rich_tree(tree: Tree | Mapping[str, Any]) -> RichTree:
    """A drawing of a tree or of its JSON. A node with only words below it takes one line."""
    node = tree.to_json() if isinstance(tree, Tree) else tree
    title = Text(printable(node["label"]), style="cyan")
    if node["features"]:
        title.append(printable(f"({', '.join(node['features'])})"), style="dim")
    if all(isinstance(child, str) for child in node["children"]):
        return RichTree(Text.assemble(title, " ", _word(" ".join(node["children"]))))
    drawing = RichTree(title, guide_style="dim")
    drawing.children = [
        RichTree(_word(child)) if isinstance(child, str) else rich_tree(child)
        for child in node["children"]
    ]
    return drawing


def _word(text: str) -> Text:
    return Text(printable(text), style="bold")
