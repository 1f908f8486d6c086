"""Deep grammars and long sentences work, and the host's recursion limit stays as it was."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.speech import DIGITS, DIGITS_TEXT

from hybrid import HybridError, Recognizer, align, analyse, dictate, inflect, spot
from hybrid._stack import deep_stack

HOSTS = 987


@pytest.fixture(autouse=True)
def hosts_limit():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(HOSTS)
    yield
    after = sys.getrecursionlimit()
    sys.setrecursionlimit(before)
    assert after == HOSTS


def test_long_sentences_in_several_threads(tmp_path):
    (tmp_path / "g.dcg").write_text(
        ":- language(de). s --> t:N, [ja] ==> N + 1. t --> s ; [] ==> 0."
    )
    recognizers = [Recognizer(tmp_path / "g.dcg") for _ in range(3)]

    def count(number):
        return recognizers[number].parse("ja " * (490 + number)).to_json()["meaning"]

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(count, range(3))) == [490, 491, 492]


def test_a_deep_grammar_is_spoken_and_a_stream_holds_no_limit(tmp_path):
    chain = "".join(f"n{level} --> n{level + 1}.\n" for level in range(1200))
    (tmp_path / "g.dcg").write_text(f':- language(de).\n{chain}n1200 --> "vier sieben eins neun".')
    stream = Recognizer(tmp_path / "g.dcg", threshold=0).listen(DIGITS)
    result = next(stream)
    assert sys.getrecursionlimit() == HOSTS
    assert result.to_json()["status"] == "understood"


def test_hypotheses_and_the_forms_of_a_deep_result(tmp_path):
    chain = "".join(f"n{level} --> n{level + 1}.\n" for level in range(1200))
    (tmp_path / "g.dcg").write_text(f":- language(de).\n{chain}n1200 --> [ja].")
    result = Recognizer(tmp_path / "g.dcg").parse_hypotheses([("ja", 0, 1)])
    assert result.to_nltk().label() == "n0"
    assert "n1200" in result._repr_html_()


def test_the_parts_leave_the_limit():
    assert spot(DIGITS, "sieben") and align(DIGITS, DIGITS_TEXT)
    assert dictate(DIGITS, vocabulary=DIGITS_TEXT.split()).words
    assert inflect("Haus") and analyse("Häusern")


def test_an_error_leaves_the_limit(tmp_path):
    with pytest.raises(HybridError):
        Recognizer(tmp_path / "none.dcg")


def test_the_limit_stays_raised_until_the_last_thread_is_done():
    entered, done = threading.Event(), threading.Event()

    @deep_stack()
    def work():
        entered.set()
        done.wait(60)
        return sys.getrecursionlimit()

    with ThreadPoolExecutor(1) as pool:
        with deep_stack():
            seen = pool.submit(work)
            entered.wait(60)
        done.set()
    assert seen.result() > HOSTS


def test_a_limit_that_the_host_sets_meanwhile_stays():
    with deep_stack():
        sys.setrecursionlimit(5000)
    assert sys.getrecursionlimit() == 5000
    sys.setrecursionlimit(HOSTS)
