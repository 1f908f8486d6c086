"""Results for people: the verdict, the words on a time line, the tree and the meaning."""

import json
from collections.abc import Iterator
from typing import Any

from rich.console import Console, Group, RenderableType
from rich.highlighter import JSONHighlighter
from rich.table import Table
from rich.text import Text

from hybrid.cli._output import print_trimmed, printable
from hybrid.cli.views._trees import rich_tree

Json = dict[str, Any]

STATUS_STYLES = {"understood": "green", "partial": "yellow", "rejected": "red", "error": "red"}

_LABEL_WIDTH = 12
_WIDEST_WORD = 24
_WIDEST_TIME_LINE = 60


def show_briefly(console: Console, label: str, result: Json) -> None:
    """A line for the verdict, one for the meaning or the reason, and one for skipped speech."""
    console.print(Text.assemble((printable(label), "cyan"), "  ", _verdict(result)), soft_wrap=True)
    if result["meaning"] is not None:
        console.print(Text.assemble("  ", _meaning(result["meaning"])), soft_wrap=True)
    elif result["reason"]:
        console.print(Text(f"  {printable(result['reason'])}", "dim"), soft_wrap=True)
    if result.get("skipped"):
        console.print(Text(f"  skipped: {skipped_speech(result)}", "dim"), soft_wrap=True)


def skipped_speech(result: Json) -> str:
    """Each stretch that was passed over, with what was heard there."""
    named = (
        (f'"{each["text"]}"' if each["text"] else "a sound", each) for each in result["skipped"]
    )
    return printable(", ".join(f"{name} at {each['start']:.1f} s" for name, each in named))


def show_fully(console: Console, result: Json) -> None:
    grid = Table.grid()
    grid.add_column(style="dim", width=_LABEL_WIDTH, no_wrap=True)
    grid.add_column(overflow="fold")
    grid.add_row(Text(result["status"], f"not dim bold {_style(result)}"), _sentence(result))
    for label, part in _parts(result, console.width - _LABEL_WIDTH):
        grid.add_row(label, part)
    print_trimmed(console, grid)


def _parts(result: Json, width: int) -> Iterator[tuple[str, RenderableType]]:
    if result["reason"]:
        yield "reason", Text(printable(result["reason"]))
    if result["words"] and result["end"]:
        yield "words", Group(*_time_line(result, width))
    if result["tree"]:
        yield "tree", rich_tree(result["tree"])
    if result["meaning"] is not None:
        yield "meaning", _meaning(result["meaning"], width)
    if result["islands"]:
        yield "islands", Group(*map(_island, result["islands"]))
    if others := result["alternatives"][1:]:
        best = result["alternatives"][0]["score"]
        yield "or else", Group(*(_alternative(other, best) for other in others))


def _style(result: Json) -> str:
    return STATUS_STYLES[result["status"]]


def _verdict(result: Json) -> Text:
    return Text.assemble((f"{result['status']:10}", _style(result)), "  ", _sentence(result))


def _sentence(result: Json) -> Text:
    text = printable(result["text"]) or "(no words)"
    return Text.assemble((text, "bold"), (f"  {result['confidence']:.2f}", "dim"))


def _meaning(value: Any, width: int | None = None) -> Text:
    text = _wrapped(value, width, 0) if width else json.dumps(value, ensure_ascii=False)
    return JSONHighlighter()(printable(text))


def _wrapped(value: Any, width: int, used: int) -> str:
    """JSON that breaks only the objects and lists which do not fit on their line."""
    flat = json.dumps(value, ensure_ascii=False)
    if used + len(flat) < width or not value or not isinstance(value, dict | list):
        return flat
    if isinstance(value, dict):
        keys = [f"{json.dumps(key, ensure_ascii=False)}: " for key in value]
        value = value.values()
    else:
        keys = [""] * len(value)
    items = (k + _wrapped(v, width - 2, len(k)) for k, v in zip(keys, value, strict=True))
    body = ",\n".join(items).replace("\n", "\n  ")
    return f"{flat[0]}\n  {body}\n{flat[-1]}"


def _island(island: Json) -> Text:
    label = island["tree"]["label"]
    line = Text.assemble((printable(label), "cyan"), " ", printable(island["text"]))
    if island["meaning"] is not None:
        line += Text.assemble("  ", _meaning(island["meaning"]))
    return line


def _alternative(alternative: Json, best_score: float) -> Text:
    behind = f"  {alternative['score'] - best_score:+.1f}"
    return Text.assemble(printable(alternative["text"]), (behind, "dim"))


def _time_line(result: Json, width: int) -> Iterator[Text]:
    """A row for each word and skipped stretch. In a partial result, a bracket joins an island."""
    rows = [(w["start"], w["end"], w["word"], w["confidence"]) for w in result["words"]]
    rows += [(s["start"], s["end"], f"({s['text'] or 'skipped'})", None) for s in result["skipped"]]
    rows.sort(key=lambda row: row[0])
    names = [Text(_bracket(*row[:2], result["islands"]) + printable(row[2])) for row in rows]
    name_width = min(_WIDEST_WORD, max(name.cell_len for name in names))
    cells = max(10, min(_WIDEST_TIME_LINE, width - name_width - len("  10.00–10.00 s  1.00")))
    for name, (start, end, _, confidence) in zip(names, rows, strict=True):
        name.truncate(name_width, overflow="ellipsis", pad=True)
        style = _confidence_style(confidence)
        bar = time_bar(start, end, result, cells, style)
        sure = "" if confidence is None else f"  {confidence:.2f}"
        yield Text.assemble(name, " ", bar, (f" {start:.2f}–{end:.2f} s", "dim"), (sure, style))


def _bracket(start: float, end: float, islands: list[Json]) -> str:
    for island in islands:
        if island["start"] <= start and end <= island["end"]:
            return "│└┌["[2 * (start == island["start"]) + (end == island["end"])] + " "
    return "  " if islands else ""


def time_bar(start: float, end: float, result: Json, cells: int, style: str) -> Text:
    """The stretch from `start` to `end`, within the whole utterance of `result`."""
    scale = cells / (result["end"] - result["start"])
    first = min(cells - 1, round((start - result["start"]) * scale))
    length = max(1, round((end - result["start"]) * scale) - first)
    rest = cells - first - length
    return Text.assemble(("·" * first, "dim"), ("█" * length, style), ("·" * rest, "dim"))


def _confidence_style(confidence: float | None) -> str:
    if confidence is None:
        return "dim"
    return "green" if confidence >= 0.7 else "yellow" if confidence >= 0.4 else "red"
