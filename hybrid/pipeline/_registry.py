"""The grammar decoders by name. Each is imported only when chosen, to keep start-up short."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hybrid._errors import HybridError

if TYPE_CHECKING:
    from hybrid.acoustic._scores import Topology
    from hybrid.language.grammar._grammar import Grammar
    from hybrid.search._decoding import Decoder

DEFAULT_GRAMMAR = "de/sentences"
DEFAULT_KEYWORD_THRESHOLD = 0.25
MOST_ALTERNATIVES = 100
DEFAULT_DECODER = "island"
DECODERS = {
    "island": ("island._island_decoder", "IslandDecoder"),
    "two-pass": ("two_pass._two_pass_grammar", "TwoPassGrammarDecoder"),
    "glr": ("glr._glr", "GlrDecoder"),
}


def build_decoder(
    name: str,
    grammar: "Grammar",
    topology: "Topology",
    *,
    strategy: Any = None,
) -> "Decoder":
    """The decoder `name` for the words in `grammar.vocabulary()`."""
    if name not in DECODERS:
        raise HybridError(f"there is no decoder {name!r}: choose from {', '.join(DECODERS)}")
    if strategy is not None and name != "island":
        raise HybridError(f"only the island decoder has strategies, {name} has none")
    module, class_name = DECODERS[name]
    decoder = getattr(import_module(f"hybrid.search.{module}"), class_name)
    options = {} if strategy is None else {"strategy": strategy}
    return decoder(grammar, topology, **options)


def check_threshold(threshold: float | None) -> None:
    if threshold is not None and not 0 <= threshold <= 1:
        raise HybridError(f"the threshold {threshold} is not between 0 and 1")
