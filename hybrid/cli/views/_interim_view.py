"""The words so far, while someone speaks."""

from rich.console import Console
from rich.control import Control
from rich.segment import ControlType
from rich.text import Text

from hybrid.cli._output import printable


class InterimLine:
    """One line that a terminal rewrites and finally erases. Elsewhere each state is a line."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._is_shown = False

    def __enter__(self) -> "InterimLine":
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()

    def show(self, text: str, label: str = "") -> None:
        console, words = self._console, f"{printable(text)} …".strip()
        prefix = f"{label}  {'interim':10}  ".lstrip()
        if not console.is_terminal or console.is_dumb_terminal:
            console.print(Text(prefix + words), soft_wrap=True)
            return
        self.clear()
        # A line that wraps could not be erased, so the oldest words give way.
        room = max(1, console.width - len(prefix) - 1)
        line = Text(prefix + words[-room:], "dim")
        line.truncate(console.width - 1)
        console.print(line, end="", soft_wrap=True)
        self._is_shown = True

    def clear(self) -> None:
        if self._is_shown:
            self._console.control(
                Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, 2))
            )
        self._is_shown = False
