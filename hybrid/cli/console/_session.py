"""What the console does with each line. A failure leaves its state as it was."""

import os
import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from hybrid._errors import HybridError, InputError
from hybrid._files import bundled, file_stamps
from hybrid.audio._endpointing import Endpointer
from hybrid.audio._microphone import microphone
from hybrid.audio._reading import AUDIO_SUFFIXES, Samples
from hybrid.audio._utterances import read_utterance, sample_utterances
from hybrid.cli._output import print_trimmed, printable
from hybrid.cli.console._steps import step_through
from hybrid.cli.views._interim_view import InterimLine
from hybrid.cli.views._results_view import show_fully
from hybrid.parsing._parser import parse
from hybrid.parsing.generating._generation import generate
from hybrid.pipeline._listening import InterimResults
from hybrid.pipeline._pipeline import Settings
from hybrid.pipeline._without_audio import trace_text

COMMANDS = {
    ":speak": ("", "understand one utterance from the microphone"),
    ":again": ("", "try the last sentence or recording again"),
    ":step": ("[FILE or SENTENCE]", "step through its search, or through the last one"),
    ":generate": ("[N]", "make N random sentences of the grammar"),
    ":grammar": ("G", "switch the grammar; its files are reloaded when you edit them"),
    ":model": ("[M]", "switch the model, or go back to the default"),
    ":strategy": ("[S]", "switch the island decoder's strategy"),
    ":decoder": ("D", "switch the decoder"),
    ":lists": ("[FILE]", "fill the grammar's open lists"),
    ":vocabulary": ("[FILE]", "allow only these word forms"),
    ":threshold": ("[P]", "set the least confidence that counts as understood"),
    ":help": ("", "show this"),
    ":quit": ("", "leave, as Ctrl-D does"),
}

_ALTERNATIVES = 3
_GENERATED, _MOST_GENERATED = 10, 1000


class Session:
    def __init__(
        self,
        settings: Settings,
        console: Console,
        ask: Callable[[str], str],
        *,
        device: str | None = None,
        interim: bool = False,
    ) -> None:
        self._console, self._ask = console, ask
        self._device, self._interim = device, interim
        self._pipeline = settings.load()
        self._watched = file_stamps(self._pipeline.grammar.files)
        self._stale = False
        self._last: str | Samples | None = None
        self._seeds = count()

    def words(self) -> Sequence[str]:
        return self._pipeline.grammar.vocabulary()

    def run(self, ask: Callable[[str], str]) -> None:
        self._say("Type a sentence, name a recording (try licht.flac) or :speak. :help says more.")
        while True:
            try:
                self._handle(ask(f"{Path(self._pipeline.grammar.name).stem}> ").strip())
            except HybridError as error:
                self._say(error, "red")
            except KeyboardInterrupt:
                self._say("interrupted")
            except EOFError:
                return

    def _handle(self, line: str) -> None:
        name, _, argument = line.partition(" ")
        argument = argument.strip()
        if name in (":quit", ":q"):
            raise EOFError
        if name in COMMANDS and name[1:] in vars(self._pipeline.settings):
            self._switch(name[1:], argument)
            return
        self._reload_if_edited()
        match name:
            case ":help":
                self._help()
            case ":speak":
                self._try(self._record())
            case ":again":
                self._try(self._last)
            case ":step":
                self._step(_utterance(argument) if argument else self._last)
            case ":generate":
                self._generate(argument)
            case _ if name.startswith(":"):
                raise HybridError(f"there is no command {name}: see :help")
            case _ if line:
                self._try(_utterance(line))

    def _try(self, utterance: str | Samples | None) -> None:
        if utterance is None:
            raise HybridError("there is nothing to try again yet")
        self._last = utterance
        if isinstance(utterance, str):
            result = self._pipeline.parse(utterance)
        else:
            result = self._pipeline.understand(utterance, nbest=_ALTERNATIVES)
        show_fully(self._console, result.to_json())

    def _record(self) -> Samples:
        endpointer, interims = Endpointer(), InterimResults(self._pipeline.sketch)
        with microphone(self._device) as chunks, InterimLine(self._console) as line:
            if self._interim:
                # What the first sketch has to build must not keep the speaker waiting.
                self._pipeline.sketch(sample_utterances()[0])
            self._say("Speak now. Ctrl-C gives up.")
            while not (ended := endpointer.feed(next(chunks))):
                for result in interims.due(endpointer) if self._interim else ():
                    line.show(result.text)
            return ended[0].samples

    def _step(self, utterance: str | Samples | None) -> None:
        if utterance is None:
            raise HybridError("name a recording or give a sentence, as in :step licht.flac")
        self._last, pipeline = utterance, self._pipeline
        events: list[dict[str, Any]] = []
        if isinstance(utterance, str):
            words = trace_text(
                pipeline.grammar, utterance, pipeline.settings.strategy, events.append
            )
            result = pipeline.parse(utterance).to_json()
            extent = {"start": 0, "end": len(words)}
        else:
            result = extent = pipeline.understand(utterance, trace=events.append).to_json()
        if not events:
            self._say("There are no steps: only the island decoder has them, and only in speech.")
        step_through(self._console, events, extent, self._ask)
        show_fully(self._console, result)

    def _generate(self, how_many: str) -> None:
        """Each call gives other sentences, the first those of `hybrid generate`."""
        wanted = _number(how_many) if how_many else _GENERATED
        if wanted not in range(1, _MOST_GENERATED + 1):
            raise HybridError(f":generate takes a whole number from 1 to {_MOST_GENERATED}")
        grammar = self._pipeline.grammar
        for words in islice(generate(grammar, next(self._seeds)), int(wanted)):
            best = parse(grammar, words)
            self._say(best.text if best else " ".join(words), "")

    def _switch(self, setting: str, value: str) -> None:
        if not value and setting in ("grammar", "decoder"):
            raise HybridError(f":{setting} needs a name; Tab completes it")
        changes: dict[str, Any] = {setting: _unquoted(value) or None}
        if setting == "decoder":
            changes["strategy"] = None
        if setting == "threshold":
            self._pipeline = self._pipeline.variant(threshold=_number(value) if value else None)
        else:
            self._load(replace(self._pipeline.settings, **changes))
        self._say(self._describe_settings())

    def _load(self, settings: Settings) -> None:
        self._pipeline = settings.load()
        self._watched, self._stale = file_stamps(self._pipeline.grammar.files), False

    def _reload_if_edited(self) -> None:
        present = file_stamps(list(self._watched))
        if present != self._watched:
            self._watched = present
            try:
                self._load(self._pipeline.settings)
                self._say(f"Reloaded {self._pipeline.grammar.name}.")
            except HybridError as error:
                self._say(error, "red")
                self._stale = True
                if isinstance(error, InputError) and error.path:
                    # The slip may be in a file that the last good grammar did not include.
                    self._watched |= file_stamps([Path(error.path)])
        if self._stale:
            self._say("The grammar has a slip, so the last good one is in use.", "yellow")

    def _describe_settings(self) -> str:
        chosen = vars(self._pipeline.settings).items()
        given = ((name, value) for name, value in chosen if value or type(value) is float)
        return ", ".join(f"{name} {value}" for name, value in given)

    def _help(self) -> None:
        table = Table.grid(padding=(0, 2))
        table.add_column(style="cyan", no_wrap=True)
        table.add_row("SENTENCE", "parse it")
        table.add_row("FILE", "understand the recording")
        for name, (argument, summary) in COMMANDS.items():
            table.add_row(f"{name} {argument}", summary)
        print_trimmed(self._console, table)
        self._say(f"Synthetic recordings: {', '.join(bundled_recordings())}")
        self._say(f"In use: {self._describe_settings()}")

    def _say(self, message: object, style: str = "dim") -> None:
        for line in printable(message).split("\n"):
            # An error's caret stands under its column only if the quoted line is not wrapped.
            self._console.print(Text(line, style), no_wrap=line.startswith("  "), overflow="fold")


def bundled_recordings() -> list[str]:
    return sorted(path.name for path in bundled("demos", "synthetic").glob("*.flac"))


def _utterance(line: str) -> str | Samples:
    return read_utterance(_path(line)) if _names_a_recording(line) else line


def _number(written: str) -> float:
    try:
        return float(written.replace(",", "."))
    except ValueError:
        raise HybridError(f"{written} is not a number") from None


def _names_a_recording(line: str) -> bool:
    """A word that happens to be a file's name too is still a word."""
    name = _unquoted(line)
    if name.lower().endswith(AUDIO_SUFFIXES):
        return True
    return os.path.isfile(name) and ("." in name or os.sep in name)


def _path(written: str) -> str | Path:
    name = _unquoted(written)
    if not os.path.exists(name) and name in bundled_recordings():
        return bundled("demos", "synthetic", name)
    return name


def _unquoted(written: str) -> str:
    """A name as typed, or as a terminal quotes a file that is dropped on it."""
    if not os.path.exists(written):
        with suppress(ValueError):
            (written,) = shlex.split(written)
    return os.path.expanduser(written)
