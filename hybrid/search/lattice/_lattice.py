"""Word lattices: the part of a word trellis index that lies on good whole paths."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from hybrid.acoustic._scores import Seconds

if TYPE_CHECKING:
    from hybrid.search.beam._first_pass import Trellis


class Link(NamedTuple):
    """A word, or None for a pause or a bare join. Scores are unweighted natural logs."""

    source: int
    target: int
    word: str | None
    acoustic: float = 0.0
    language: float = 0.0


@dataclass(frozen=True)
class Lattice:
    """Links lead to higher nodes, from the start, 0, to the end, the last. Each node has a time.

    A path scores acoustic + `language_weight` · language, and `penalty` for each word.
    """

    times: tuple[Seconds, ...]
    links: tuple[Link, ...]
    language_weight: float = 1.0
    penalty: float = 0.0


def trellis_lattice(trellis: "Trellis", beam: float, frame_seconds: Seconds) -> Lattice:
    """The paths of a first pass within `beam` of its best, with their bigram scores.

    A node is the end of one word, so that each link knows the word before it.
    """
    language, items = trellis.network.language, trellis.items
    joins = trellis.joins(beam).tolist()
    last_frame = int(trellis.offsets[-2])
    kept = sorted({0, *(item for _, item in joins)})
    nodes = {item: node for node, item in enumerate(kept)}
    words = trellis.network.words_with_boundary[items["entry"]].tolist()

    def bigram(before: int, word: int) -> float:
        penalty = language.penalty * (word != language.boundary)
        return (language.score((words[before],), word) - penalty) / (language.weight or 1)

    links = []
    for before, item in joins:
        link = Link(nodes[before], nodes[item], None, float(items[item]["acoustic"]))
        if not items[item]["is_pause"]:
            link = link._replace(
                word=language.words[words[item]], language=bigram(before, words[item])
            )
        links.append(link)
    links += [
        Link(nodes[item], len(kept), None, 0.0, bigram(item, language.boundary))
        for item in kept
        if item >= last_frame and trellis.closing_scores[item - last_frame] >= trellis.score - beam
    ]
    frames = [*items["end"][kept].tolist(), trellis.frames]
    times = tuple(round(frame * frame_seconds, 3) for frame in frames)
    # Audio too short for any path still gets a well-formed lattice.
    return Lattice(times, tuple(links or [Link(0, 1, None)]), language.weight, language.penalty)
