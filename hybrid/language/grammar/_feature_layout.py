"""Shows a term by the names of its features, for grammars that were written with names."""

from dataclasses import dataclass

from hybrid.language.grammar._rules import label
from hybrid.language.grammar._terms import Compound, Term, Var, show

_SLASH = "*slash*"


@dataclass(frozen=True)
class FeatureLayout:
    names: dict[str, tuple[str, ...]]  # by category or functor, one for each argument

    def __call__(self, term: Compound) -> tuple[str, ...]:
        """`NUM=sg` for each feature of a category that has a value."""
        return self._features(label(term[0]), term)

    def _features(self, functor: str, term: Compound) -> tuple[str, ...]:
        return tuple(
            f"{value}{name}" if value in ("+", "-") else f"{name.strip('*')}={self._value(value)}"
            for name, value in zip(self.names[functor], term[1:], strict=True)
            if type(value) is not Var and (name, value) != (_SLASH, "-")
        )

    def _value(self, term: Term) -> str:
        if type(term) is tuple and term[0] in self.names:
            return f"{term[0].partition('[')[0]}[{','.join(self._features(term[0], term))}]"
        return term if isinstance(term, str) else show(term)
