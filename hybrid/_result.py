"""The answer to one utterance, as plain data."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from hybrid._stack import deep_stack

if TYPE_CHECKING:
    import nltk

Status = Literal["understood", "partial", "rejected", "error", "interim"]


@dataclass(frozen=True, slots=True)
class Word:
    """A word and its times in seconds. Typed words have no times."""

    word: str
    start: float | None = None
    end: float | None = None
    confidence: float | None = None


@dataclass(frozen=True, slots=True)
class Phrase:
    """A run of words: an alternative, an island, or speech that was skipped."""

    text: str
    start: float | None = None
    end: float | None = None
    meaning: Any = None
    tree: Any = None
    score: float | None = None

    def to_nltk(self, *, features: bool = False) -> "nltk.Tree | None":
        """`tree` as an `nltk.Tree`, if there is one. With `features`, the labels show them."""
        from hybrid._result_forms import nltk_tree

        return nltk_tree(self.tree, features) if self.tree else None


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """What was heard and what it means. Act on `meaning`, which is None unless understood."""

    status: Status
    text: str = ""
    meaning: Any = None
    confidence: float = 0.0
    reason: str | None = None
    start: float | None = None
    end: float | None = None
    words: tuple[Word, ...] = field(default=(), repr=False)
    tree: Any = field(default=None, repr=False)
    alternatives: tuple[Phrase, ...] = field(default=(), repr=False)
    islands: tuple[Phrase, ...] = field(default=(), repr=False)
    skipped: tuple[Phrase, ...] = field(default=(), repr=False)
    stats: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @deep_stack()
    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints, as dicts and lists."""
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in asdict(self).items()
        }

    def to_nltk(self, *, features: bool = False) -> "nltk.Tree | None":
        """`tree` as an `nltk.Tree`, if there is one. With `features`, the labels show them."""
        from hybrid._result_forms import nltk_tree

        return nltk_tree(self.tree, features) if self.tree else None

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        from hybrid._result_forms import result_html

        return result_html(self.to_json())
