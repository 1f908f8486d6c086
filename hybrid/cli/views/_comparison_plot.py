"""A comparison as bars: errors, work and time of each contender."""

from collections.abc import Sequence

from hybrid._files import atomic_write
from hybrid.cli._output import printable
from hybrid.cli.views._plot import Figure, plot_format, rc_context
from hybrid.evaluation._comparison import Row, table

_PANELS = ("word_errors", "search_errors", "edges", "spotter_calls", "real_time_factor")


def draw_comparison(rows: Sequence[Row], path: str) -> None:
    labels = {name.replace(" ", "_"): cells for name, *cells in zip(*table(rows), strict=True)}
    panels = [field for field in ("exact_meanings", *_PANELS) if field in labels]
    with rc_context({"text.parse_math": False, "font.size": 9}):
        figure = Figure((1.5 + 1.9 * len(panels), 0.9 + 0.32 * len(rows)), layout="constrained")
        (axes,) = figure.subplots(1, len(panels), sharey=True, squeeze=False)
        for panel, field in zip(axes, panels, strict=True):
            values = [getattr(row, field) for row in rows]
            panel.bar_label(panel.barh(range(len(rows)), values), labels[field], padding=3)
            panel.set(title=field.replace("_", " "), xlim=(0, 1.5 * max(values) or 1), xticks=[])
            panel.spines[["top", "right", "bottom"]].set_visible(False)
        axes[0].set_yticks(range(len(rows)), [printable(row.name) for row in rows])
        axes[0].invert_yaxis()
        with atomic_write(path) as file:
            figure.savefig(file, format=plot_format(path), dpi=110)
