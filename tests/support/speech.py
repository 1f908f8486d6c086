"""The bundled recordings, and what is said in them."""

import numpy as np
import soundfile

from hybrid._files import bundled

FOLDER = bundled("demos", "synthetic")
DIGITS, LIGHT, FOREIGN = (FOLDER / f"{name}.flac" for name in ("ziffern", "licht", "fremd"))
DIGITS_TEXT, DIGITS_MEANING = "vier sieben eins neun", "4719"


def pcm(*parts) -> bytes:
    """16-bit samples at 16 kHz. A part is a recording, or the seconds of a pause."""
    pieces = [
        np.zeros(round(16000 * part)) if isinstance(part, int | float) else soundfile.read(part)[0]
        for part in parts
    ]
    return (np.concatenate(pieces) * 32767).astype("<i2").tobytes()
