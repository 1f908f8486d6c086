"""The semantic features of an NLTK grammar, which NLTK evaluates on the chosen tree."""

from typing import Any, NamedTuple

from nltk.featstruct import FeatDict, FeatStruct
from nltk.sem.logic import Expression, LogicalExpressionException

from hybrid.language.grammar._meanings import Environment, MeaningError


class NltkMeaning(NamedTuple):
    """With one semantic feature the meaning is its value; with several, an object of them."""

    head: dict[str, Any]
    taken: tuple[tuple[str, str, Any], ...]  # daughter, feature, and the variable that takes it
    shared: tuple[Any, ...]  # the rule's other variables

    def evaluate(self, environment: Environment) -> Any:
        several = len(self.head) > 1
        bindings = {variable: environment.values.get(variable.name) for variable in self.shared}
        for daughter, feature, variable in self.taken:
            value = environment.values.get(daughter)
            bindings[variable] = value[feature] if several and value else value
        known = {variable: value for variable, value in bindings.items() if value is not None}
        try:
            filled = FeatDict({"meaning": FeatDict(self.head)}).substitute_bindings(known)
        except (ValueError, TypeError, AssertionError, LogicalExpressionException) as error:
            raise MeaningError(str(error)) from None
        values = {name: _simplified(value) for name, value in filled["meaning"].items()}
        return values if several else next(iter(values.values()))


def _simplified(value: Any) -> Any:
    if isinstance(value, FeatStruct) and isinstance(value, dict):
        return FeatDict({name: _simplified(each) for name, each in value.items()})
    return value.simplify() if isinstance(value, Expression) else value
