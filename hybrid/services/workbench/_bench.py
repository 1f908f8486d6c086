"""What the page asks about one grammar: its slips and tests, and what it makes of an utterance."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hybrid._errors import HybridError, InputError
from hybrid._files import file_stamps
from hybrid._result import Result
from hybrid.audio._reading import Samples
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Place
from hybrid.language.grammar.checks._checks import Finding, check
from hybrid.parsing._sound_alikes import sound_alikes
from hybrid.parsing.explaining._diagnosis import diagnose_text
from hybrid.pipeline._pipeline import Pipeline, Settings
from hybrid.pipeline._results import typed_result
from hybrid.pipeline._without_audio import trace_text
from hybrid.search.island._strategy import Strategy
from hybrid.services.workbench._grammar_folder import Edits, GrammarFolder
from hybrid.services.workbench._marks import marked_words
from hybrid.services.workbench._test_sentences import run_tests

Json = dict[str, Any]

_MOST_STEPS = 20_000
_MOST_SLIPS = 200
_PIPELINES_KEPT = 3


@dataclass(frozen=True)
class _Loaded(Settings):
    """Settings whose grammar is not read again, since its files lack the edits."""

    loaded: Grammar | None = None

    def load_grammar(self, *_: Any, **__: Any) -> Grammar:
        assert self.loaded is not None
        return self.loaded


@dataclass
class _Edition:
    """The grammar as the page's editor has it, and what has been built for it."""

    key: object
    grammar: Grammar
    pipelines: dict[type[Strategy], Pipeline] = field(default_factory=dict)

    @cached_property
    def findings(self) -> list[Finding]:
        return check(self.grammar, sound_alikes(self.grammar))


class _Recorder:
    """A trace that keeps the first steps, and the last."""

    def __init__(self) -> None:
        self.steps: list[Json] = []
        self.left_out = 0

    def __call__(self, step: Json) -> None:
        if len(self.steps) < _MOST_STEPS or step["event"] in ("sentence", "stop"):
            self.steps.append(step)
        else:
            self.left_out += 1


class Bench:
    """The page holds the edits and the recording, and sends them with each question."""

    def __init__(self, settings: Settings, home: Path) -> None:
        self.folder = GrammarFolder(settings, home)
        self._edition: _Edition | None = None
        self._latest: Pipeline | None = None

    def describe_files(self) -> Json:
        folder, files = self.folder, []
        for name in (*folder.files, folder.tests_name):
            try:
                files.append({"name": name, **folder.read(name)._asdict()})
            except HybridError as error:
                files.append({"name": name, "text": "", "version": "", "error": str(error)})
        place = folder.place_of_copy() if folder.is_bundled else folder.path
        return {
            "files": files,
            "tests_name": folder.tests_name,
            "folder": str(place),
            "is_bundled": folder.is_bundled,
        }

    def check(self, edits: Edits) -> Json:
        """The slips, the outcome of each test sentence, and the files as they are on disk."""
        try:
            edition = self._edition_with(edits)
            slips = [self._finding(each) for each in edition.findings]
            name = self.folder.tests_name
            sentences = edits[name] if name in edits else self.folder.read(name).text
            tests = [outcome._asdict() for outcome in run_tests(edition.grammar, sentences)]
        except HybridError as error:
            return {"slips": [self._error(error)], "tests": None, **self.describe_files()}
        slips.sort(key=lambda slip: not slip["is_error"])
        counts = {"slips_left_out": max(len(slips) - _MOST_SLIPS, 0)}
        return {"slips": slips[:_MOST_SLIPS], **counts, "tests": tests, **self.describe_files()}

    def parse(self, edits: Edits, text: str, strategy: type[Strategy]) -> Json:
        grammar, recorder = self._edition_with(edits).grammar, _Recorder()
        result = typed_result(grammar, text)
        answer = _answer(result, recorder) | {"rules": [*self._clashing(grammar, text, result)]}
        try:
            answer["typed"] = trace_text(grammar, text, strategy, recorder)
        except HybridError as error:
            answer["no_steps"] = str(error)
        return answer | {"steps_left_out": recorder.left_out}

    def understand(self, edits: Edits, samples: Samples, strategy: type[Strategy]) -> Json:
        recorder = _Recorder()
        pipeline = self._pipeline(self._edition_with(edits), strategy)
        return _answer(pipeline.understand(samples, trace=recorder), recorder)

    def _edition_with(self, edits: Edits) -> _Edition:
        rules = {name: text for name, text in edits.items() if name != self.folder.tests_name}
        if self._edition is None or self._edition.key != self._key(rules):
            grammar = self.folder.load(rules)
            self._edition = _Edition(self._key(rules), grammar)
        return self._edition

    def _key(self, rules: Mapping[str, str]) -> object:
        return rules, file_stamps(self.folder.stored_files), self.folder.path

    def _pipeline(self, edition: _Edition, strategy: type[Strategy]) -> Pipeline:
        """All share one model, as long as the grammar keeps its language."""
        kept, grammar = edition.pipelines, edition.grammar
        if strategy in kept:
            self._latest = kept.pop(strategy)
        elif self._latest and self._latest.language == grammar.language:
            self._latest = self._latest.variant(grammar, strategy=strategy)
        else:
            settings = _Loaded(**vars(self.folder.settings), loaded=grammar)
            self._latest = replace(settings, strategy=strategy).load()
        kept[strategy] = self._latest
        for oldest in list(kept)[:-_PIPELINES_KEPT]:
            del kept[oldest]
        return self._latest

    def _clashing(self, grammar: Grammar, text: str, result: Result) -> Iterator[Json]:
        """The rules in which the features of a typed sentence clash."""
        if result.status != "understood" and result.tree is None:
            yield from (self._place(each.place) for each in diagnose_text(grammar, text).clashes)

    def _finding(self, finding: Finding) -> Json:
        return self._place(finding.place) | {
            "message": finding.message,
            "is_error": finding.is_error,
        }

    def _error(self, error: HybridError) -> Json:
        if isinstance(error, InputError) and error.path:
            place = self._place(Place(str(error.path), error.line, error.column))
            return place | {"message": error.cause, "is_error": True}
        return {"file": "", "line": None, "column": None, "message": str(error), "is_error": True}

    def _place(self, place: Place) -> Json:
        name = self.folder.name_of(place.path) or place.path
        return {"file": name, "line": place.line, "column": place.column}


def _answer(result: Result, recorder: _Recorder) -> Json:
    return {
        "result": result.to_json(),
        "marked": marked_words(result.reason, [word.word for word in result.words]),
        "steps": recorder.steps,
        "steps_left_out": recorder.left_out,
    }
