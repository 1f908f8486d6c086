"""A picture of one utterance: the spectrogram, the word hypotheses over it, the tree on top."""

import json
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hybrid._errors import InputError, missing_extra
from hybrid._files import atomic_write
from hybrid.audio._features import power_spectrum
from hybrid.audio._reading import SAMPLE_RATE, Samples
from hybrid.cli._output import printable
from hybrid.cli.views._results_view import skipped_speech

try:
    from matplotlib import rc_context
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError as error:
    raise missing_extra("matplotlib", "plot", "--plot") from error

Json = dict[str, Any]

_FORMATS = ("png", "svg", "pdf")
_LANES = 6
_REQUEST_LANE = -0.7
_CHOSEN, _RIVAL, _REQUESTED, _INK = "#1b7f5c", "#7d8fa6", "#d9822b", "#222222"
# Users' words are never formulas.
_STYLE = {"text.parse_math": False, "font.size": 9, "svg.fonttype": "none"}


def plot_format(path: str) -> str:
    suffix = Path(path).suffix.lower()[1:]
    if suffix not in _FORMATS:
        raise InputError(f"the name of a plot must end in .{', .'.join(_FORMATS)}", path)
    return suffix


def save_plot(path: str, samples: Samples, result: Json, events: Sequence[Json]) -> None:
    """`events` is the trace of the search, of which words and requests are drawn."""
    seconds = len(samples) / SAMPLE_RATE
    parsed = [result] if result["tree"] else result["islands"]
    levels = max((_height(piece["tree"]) for piece in parsed), default=0)
    hypotheses = [event for event in events if event["event"] == "word"]
    lanes = _in_lanes(_rivals(hypotheses, result["words"]))
    heights = (0.2 + 0.4 * levels, 0.42 + 0.27 * len(lanes), 1.7)
    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        size = (min(40, max(10, 3 * seconds)), min(40, sum(heights) + 1))
        figure = Figure(size, dpi=110, layout="constrained")
        top, middle, bottom = figure.subplots(3, sharex=True, height_ratios=heights)
        figure.suptitle(_title(result), x=0.01, ha="left", fontsize=11)
        _draw_trees(top, parsed, result["words"], levels)
        _draw_words(middle, result["words"], lanes, hypotheses)
        _draw_requests(middle, [event for event in events if event["event"] == "request"])
        _draw_spectrogram(bottom, samples, result["words"])
        with atomic_write(path) as file:
            figure.savefig(file, format=plot_format(path))


def _title(result: Json) -> str:
    verdict = f"{result['text']}   ({result['status']}, {result['confidence']:.2f})"
    detail = result["reason"] or json.dumps(result["meaning"], ensure_ascii=False)
    skipped = [f"skipped: {skipped_speech(result)}"] if result.get("skipped") else []
    return printable("\n".join(textwrap.shorten(line, 120) for line in (verdict, detail, *skipped)))


def _draw_spectrogram(axes: Axes, samples: Samples, words: Sequence[Json]) -> None:
    decibels = 10 * np.log10(power_spectrum(samples, hop=80).T + 1e-14)
    extent = (0, max(len(samples), 1) / SAMPLE_RATE, 0, SAMPLE_RATE / 2000)
    loudest = max(decibels.max(), -60)
    shades = (loudest - 65, loudest)
    axes.imshow(
        decibels,
        "Greys",
        origin="lower",
        aspect="auto",
        extent=extent,
        clim=shades,
    )
    for time in {word[side] for word in words for side in ("start", "end")}:
        axes.axvline(time, color=_CHOSEN, linewidth=0.8)
    axes.set(xlabel="seconds", ylabel="kHz")


def _draw_requests(axes: Axes, requests: Sequence[Json]) -> None:
    """Above the words, a line over each stretch searched anew and a mark where an edge asked."""
    for request in requests:
        if request["side"] == "instead":
            axes.hlines(_REQUEST_LANE, request["start"], request["end"], _REQUESTED, linewidth=2)
        else:
            axes.plot(request["time"], _REQUEST_LANE, "v", color=_REQUESTED, markersize=4)


def _came_on_request(word: Json, hypotheses: Sequence[Json]) -> bool:
    same = [h for h in hypotheses if h["word"] == word["word"].lower() and _overlap(h, word)]
    return bool(same) and all(hypothesis["requested"] for hypothesis in same)


def _draw_words(
    axes: Axes, chosen: Sequence[Json], lanes: list[list[Json]], hypotheses: Sequence[Json]
) -> None:
    for word in chosen:
        colour = _REQUESTED if _came_on_request(word, hypotheses) else _CHOSEN
        _draw_word(axes, word, 0, colour, 1.0, color="white", weight="bold")
    for number, lane in enumerate(lanes, 1):
        for word in lane:
            colour = _REQUESTED if word["requested"] else _RIVAL
            _draw_word(axes, word, number, colour, 0.15 + 0.5 * word["confidence"], size=8)
    axes.set(
        ylim=(len(lanes) + 0.6, _REQUEST_LANE - 0.25),
        yticks=[],
        ylabel="hypotheses" if lanes else "",
    )
    axes.spines[:].set_visible(False)
    axes.tick_params(bottom=False)


def _draw_word(axes: Axes, word: Json, lane: int, fill: str, alpha: float, **font: Any) -> None:
    start, end = word["start"], word["end"]
    axes.barh(lane, end - start, 0.86, start, color=fill, alpha=alpha, edgecolor="white")
    axes.text((start + end) / 2, lane, printable(word["word"]), ha="center", va="center", **font)


def _rivals(hypotheses: Sequence[Json], chosen: Sequence[Json]) -> Iterator[Json]:
    """The hypotheses by falling confidence, each word once at a place."""
    places: dict[str, list[Json]] = {}
    for word in chosen:
        places.setdefault(word["word"].lower(), []).append(word)
    for word in sorted(hypotheses, key=lambda word: -word["confidence"]):
        same = places.setdefault(word["word"], [])
        if not any(_overlap(word, other) for other in same):
            same.append(word)
            yield word


def _in_lanes(words: Iterator[Json]) -> list[list[Json]]:
    """Rows of words that do not overlap. A word for which no row has room is left out."""
    lanes: list[list[Json]] = [[] for _ in range(_LANES)]
    for word in words:
        for lane in lanes:
            if not any(_overlap(word, other) for other in lane):
                lane.append(word)
                break
    return [lane for lane in lanes if lane]


def _overlap(one: Json, other: Json) -> bool:
    return one["start"] < other["end"] and other["start"] < one["end"]


def _draw_trees(axes: Axes, parsed: Sequence[Json], words: Sequence[Json], levels: int) -> None:
    for piece in parsed:
        middles = ((word["start"] + word["end"]) / 2 for word in words if _overlap(word, piece))
        _draw_node(axes, piece["tree"], middles)
    axes.set_ylim(0, levels + 0.4)
    axes.axis("off")


def _draw_node(axes: Axes, node: Json | str, times: Iterator[float]) -> tuple[float, int] | None:
    """Draws a node over the middle of its daughters, and gives its place. Empty ones have none."""
    if isinstance(node, str):
        time = next(times, None)
        return None if time is None else (time, 0)
    daughters = [place for child in node["children"] if (place := _draw_node(axes, child, times))]
    if not daughters:
        return None
    x, y = (daughters[0][0] + daughters[-1][0]) / 2, 1 + max(level for _, level in daughters)
    for time, level in daughters:
        axes.plot([x, time, time], [y, y, level], color=_RIVAL, linewidth=1)
    box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": _RIVAL}
    axes.text(x, y, printable(node["label"]), ha="center", va="center", color=_INK, bbox=box)
    return x, y


def _height(node: Json | str) -> int:
    return 0 if isinstance(node, str) else 1 + max(map(_height, node["children"]), default=0)
