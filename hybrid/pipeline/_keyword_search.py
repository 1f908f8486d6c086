"""Keywords in a recording of any length, with the confidences of the model's calibration."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from hybrid.acoustic._model import AcousticModel
from hybrid.audio._reading import Samples
from hybrid.confidence._calibration import load_calibration
from hybrid.confidence._keyword_confidence import keyword_confidence
from hybrid.spotting._keywords import Hit, keyword_pronunciations, keywords_in_pieces
from hybrid.spotting._long_scores import scored_pieces


def find_keywords(
    model: AcousticModel,
    model_file: Path,
    audio: Iterable[Samples],
    keywords: Iterable[str],
    threshold: float,
) -> list[Hit]:
    weigh = partial(keyword_confidence, load_calibration(model_file).keywords)
    wanted = {keyword: keyword_pronunciations(keyword, model.language) for keyword in keywords}
    return list(keywords_in_pieces(scored_pieces(model, audio), wanted, threshold, weigh))
