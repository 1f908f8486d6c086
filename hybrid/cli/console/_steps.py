"""A recorded search, shown one step at a time."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from hybrid.cli._output import print_trimmed, printable
from hybrid.cli.views._results_view import time_bar

Event = dict[str, Any]

_KEYS = "Enter: next step, r: next request, a: all steps, q: result "
_STYLES = {"word": "blue", "edge": "cyan", "request": "magenta", "sentence": "green"}
_BAR_CELLS = 16
_MOST_NAMED = 6


def step_through(
    console: Console, events: Sequence[Event], result: dict[str, Any], ask: Callable[[str], str]
) -> None:
    steps, key = list(_steps(events)), ""
    for number, step in enumerate(steps, 1):
        if key == "r" and step[0]["event"] != "request":
            continue
        print_trimmed(console, _table(number, step, result))
        if key != "a" and number < len(steps):
            key = ask(f"{number}/{len(steps)}  {_KEYS}").strip().lower()
        if key == "q":
            return
    if key == "r" and steps[-1][0]["event"] != "request":
        console.print(Text("There is no further request.", "dim"))


def _steps(events: Sequence[Event]) -> Iterator[list[Event]]:
    """Words that enter the chart together make one step."""
    for kind, run in groupby(events, key=lambda event: event["event"]):
        if kind == "word":
            yield sorted(run, key=lambda word: -word["confidence"])
        else:
            yield from ([event] for event in run)


def _table(number: int, step: list[Event], result: dict[str, Any]) -> Table:
    kind = step[0]["event"]
    style = _STYLES.get(kind, "")
    table = Table.grid(padding=(0, 1))
    table.add_column(justify="right", style="dim", width=5)
    table.add_column(style=style, width=9)
    table.add_column(width=_BAR_CELLS + 1)
    table.add_column(overflow="fold")
    heading = (str(number), kind)
    for event in step[:_MOST_NAMED]:
        start = event.get("start", event.get("time"))
        end = event.get("end", start)
        bar = "" if start is None else time_bar(start, end or start, result, _BAR_CELLS, style)
        table.add_row(*heading, bar, Text(printable(_describe(event))))
        heading = ("", "")
    if len(step) > _MOST_NAMED:
        table.add_row("", "", "", Text(f"and {len(step) - _MOST_NAMED} more", "dim"))
    return table


def _describe(event: Event) -> str:
    words = " ".join(event.get("words", ()))
    match event["event"]:
        case "word":
            return f"{event['word']}  {event['confidence']:.2f}"
        case "edge":
            return f"{event['label']}{'' if event['complete'] else ' (unfinished)'}: {words}"
        case "request":
            return _describe_request(event, words)
        case "sentence":
            return f"{words}  {event['score']:.1f}"
    return ", ".join(f"{key} {value}" for key, value in event.items() if key != "event")


def _describe_request(event: Event, words: str) -> str:
    wanted = _some(event["wanted"])
    if event.get("kind") == "stems":
        wish = f"stems; spots {_some(event['stems'])}; tries {wanted}"
    else:
        wish = f"other endings, {wanted}" if event.get("kind") == "endings" else wanted
    return f'{event["side"]} of "{words}": wants {wish}; gets {_some(event["found"])}'


def _some(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    rest = len(names) - _MOST_NAMED
    return (", ".join(names[:_MOST_NAMED]) or "nothing") + (f" and {rest} more" if rest > 0 else "")
