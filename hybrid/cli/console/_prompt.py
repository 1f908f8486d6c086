"""The console's line editor: history, and completion of commands, names, files and words."""

import os
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from hybrid._cache import cache_folder
from hybrid.acoustic._model import bundled_models
from hybrid.audio._reading import AUDIO_SUFFIXES
from hybrid.cli._output import printable
from hybrid.cli.console._session import COMMANDS, bundled_recordings
from hybrid.language.grammar._loading import bundled_grammars
from hybrid.pipeline._registry import DECODERS
from hybrid.search.island._strategies import STRATEGIES

Ask = Callable[[str], str]

_MOST_WORDS = 200
_NAMES: dict[str, Callable[[], Iterable[str]]] = {
    ":grammar": bundled_grammars,
    ":model": bundled_models,
    ":strategy": lambda: STRATEGIES,
    ":decoder": lambda: DECODERS,
    ":step": bundled_recordings,
}


def prompts(words: Callable[[], Sequence[str]]) -> tuple[Ask, Ask]:
    """The main prompt, and one that leaves no trace on the screen or in the history."""
    main = PromptSession[str](
        history=_history(), completer=LineCompleter(words), complete_while_typing=False
    )
    passing = PromptSession[str](erase_when_done=True)
    return (
        lambda text: main.prompt([("bold", printable(text))]),
        lambda text: passing.prompt([("ansibrightblack", text)]),
    )


class LineCompleter(Completer):
    """`words` gives the grammar's words, sorted."""

    def __init__(self, words: Callable[[], Sequence[str]]) -> None:
        self._words = words

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        line = document.text_before_cursor.lstrip()
        name, space, argument = line.partition(" ")
        if not name.startswith(":"):
            yield from _starting_with(line, bundled_recordings())
            yield from _files(line, event, AUDIO_SUFFIXES)
            yield from self._next_words(line.rpartition(" ")[2])
        elif not space:
            yield from _starting_with(name, COMMANDS)
        else:
            yield from _starting_with(argument, _NAMES.get(name, list)())
            if name not in (":decoder", ":generate", ":threshold"):
                yield from _files(argument, event, ("",))
            if name == ":step" and argument:
                yield from self._next_words(argument.rpartition(" ")[2])

    def _next_words(self, begun: str) -> Iterator[Completion]:
        words = self._words()
        first = bisect_left(words, begun.lower())
        return _starting_with(begun.lower(), words[first : first + _MOST_WORDS])


def _starting_with(begun: str, names: Iterable[str]) -> Iterator[Completion]:
    return (Completion(name, -len(begun)) for name in names if name.startswith(begun))


def _files(begun: str, event: CompleteEvent, suffixes: tuple[str, ...]) -> Iterable[Completion]:
    def wanted(path: str) -> bool:
        return os.path.isdir(path) or path.lower().endswith(suffixes)

    completer = PathCompleter(file_filter=wanted, min_input_len=1, expanduser=True)
    return completer.get_completions(Document(begun), event)


def _history() -> History:
    path = cache_folder() / "console-history"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    except OSError:
        return InMemoryHistory()
    return FileHistory(path) if os.access(path, os.R_OK | os.W_OK) else InMemoryHistory()
