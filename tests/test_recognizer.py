import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile
import soxr
from support.speech import DIGITS, DIGITS_MEANING, DIGITS_TEXT, FOREIGN, LIGHT, pcm

import hybrid
from hybrid import HybridError, Recognizer


@pytest.fixture(scope="module")
def digits():
    return Recognizer(grammar="de/digits")


def test_a_recording_gives_words_tree_and_meaning(digits):
    result = digits.understand(DIGITS, nbest=3)
    assert (result.status, result.text, result.meaning) == ("understood", DIGITS_TEXT, "4719")
    times = [time for word in result.words for time in (word.start, word.end)]
    assert times == sorted(times) and times[-1] <= result.end
    assert result.end == pytest.approx(soundfile.info(DIGITS).duration, abs=0.03)
    assert [digit["children"] for digit in result.tree["children"]] == [
        [w] for w in result.text.split()
    ]
    assert result.alternatives[0].text == result.text and len(result.alternatives) <= 3
    assert json.loads(json.dumps(result.to_json())) == result.to_json()
    assert pickle.loads(pickle.dumps(result)) == result


def test_samples_in_any_form(digits):
    samples, rate = soundfile.read(DIGITS)
    stereo = soxr.resample(np.column_stack([samples, samples]), rate, 44100)
    calls = [((samples, rate),), (stereo, 44100), (pcm(DIGITS), 16000), (str(DIGITS),)]
    assert [digits.understand(*call).meaning for call in calls] == [DIGITS_MEANING] * 4


@pytest.mark.parametrize("count", [1, 400, 32000])
@pytest.mark.parametrize("hiss", [0, 0.01])
def test_silence_is_rejected(digits, count, hiss):
    result = digits.understand(hiss * np.random.default_rng(0).standard_normal(count), 16000)
    assert (result.status, result.meaning) == ("rejected", None) and result.reason


def test_the_threshold_decides_and_only_what_is_understood_has_a_meaning(digits):
    assert digits.understand(FOREIGN).meaning is None
    strict = Recognizer("de/digits", threshold=1).understand(DIGITS)
    assert strict.status != "understood" and (strict.text, strict.meaning) == (DIGITS_TEXT, None)


def test_chunks_give_timed_utterances(digits):
    data = pcm(1, DIGITS, 2, DIGITS)
    results = list(digits.listen((data[i : i + 999] for i in range(0, len(data), 999)), 16000))
    assert [result.meaning for result in results] == [DIGITS_MEANING] * 2
    first = digits.understand(DIGITS).words[1].start
    expected = [1 + first, 3 + soundfile.info(DIGITS).duration + first]
    assert [result.words[1].start for result in results] == pytest.approx(expected, abs=0.07)


def test_threads_may_share_a_recognizer(digits):
    with ThreadPoolExecutor(3) as pool:
        texts = [result.text for result in pool.map(digits.understand, [DIGITS, LIGHT] * 2)]
    assert texts == [DIGITS_TEXT, digits.understand(LIGHT).text] * 2


def test_typed_text(digits):
    assert digits.parse("Vier, sieben!").meaning == "47"
    unparsed = digits.parse("vier Äpfel")
    assert (unparsed.status, unparsed.meaning) == ("partial", None)
    assert [island.text for island in unparsed.islands] == ["vier"]


def test_a_guessed_pronunciation_is_reported_and_used(tmp_path, caplog):
    (tmp_path / "g.dcg").write_text("s --> [fihr, sieben, eins, neun] ; [hallo].")
    with caplog.at_level("INFO", "hybrid"):
        recognizer = Recognizer(tmp_path / "g.dcg")
    assert recognizer.guessed_words == ("fihr",) and "fihr" in caplog.text
    assert recognizer.understand(DIGITS).text == "fihr sieben eins neun"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("missing.wav",), "missing.wav: no such file"),
        ((np.zeros(100),), "need their rate"),
        ((np.zeros(100), 16), "sample rate"),
        ((np.full(100, np.nan), 16000), "NaN"),
        ((np.zeros(61 * 16000, np.float32), 16000), "listen"),
        ((None, 16000), "array of numbers"),
    ],
)
def test_bad_audio(digits, arguments, message):
    with pytest.raises(HybridError, match=message):
        digits.understand(*arguments)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "en"}, "language 'de'.*'en'"),
        ({"decoder": "magic"}, "choose from island"),
        ({"decoder": "two-pass", "strategy": "paper"}, "only the island decoder"),
        ({"threshold": float("nan")}, "between 0 and 1"),
        ({"vocabulary": ["apfel"]}, "no word"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(HybridError, match=message):
        Recognizer("de/digits", **options)


def test_the_public_names_exist():
    assert all(getattr(hybrid, name).__name__ == name for name in hybrid.__all__)


def test_importing_is_light_and_recognition_needs_no_torch(digits):
    digits.understand(DIGITS)
    program = f"""
import sys, hybrid
assert "numpy" not in sys.modules
assert hybrid.Recognizer("de/digits").understand({str(DIGITS)!r}).meaning
assert not {{"torch", "scipy.linalg", "nltk", "matplotlib"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.fixture
def rooms(tmp_path):
    path = tmp_path / "rooms.dcg"
    path.write_text(':- list(area).\ns --> "schalte das Licht in der", area:A, "ein" ==> A.')
    return Recognizer(path, lists={"area": [{"text": "Küche", "value": 1}]})


def test_new_lists_hold_from_the_next_utterance_of_a_stream(rooms):
    def chunks():
        yield pcm(1, LIGHT, 3)
        rooms.set_lists({"area": [{"text": "Küche", "value": 2}, "Zwurbelei"]})
        yield pcm(LIGHT, 3)

    assert [result.meaning for result in rooms.listen(chunks(), 16000)] == [1, 2]
    assert rooms.guessed_words == ("zwurbelei",)


def test_bad_new_lists_leave_the_old_ones(rooms):
    with pytest.raises(HybridError, match='entry 1 of "area"'):
        rooms.set_lists({"area": [7]})
    assert rooms.understand(LIGHT).meaning == 1


def test_lists_may_change_while_other_threads_understand(rooms):
    with ThreadPoolExecutor(3) as pool:
        heard = [pool.submit(rooms.understand, LIGHT) for _ in range(6)]
        for value in (2, 3, 4):
            rooms.set_lists({"area": [*["Garage", "Bad"][: value - 2], {"text": "Küche"}]})
    assert {each.result().meaning for each in heard} <= {1, "Küche"}
    assert rooms.parse("schalte das Licht in der Garage ein").meaning == "Garage"
