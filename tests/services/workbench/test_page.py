"""The page in a real Chromium, against `hybrid workbench` as a user starts it."""

import base64
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
import pytest
import soundfile
from support.cli import hybrid
from support.speech import DIGITS, DIGITS_TEXT, LIGHT, pcm

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

CHROMIUM = shutil.which("chromium")
# A first run compiles the search, and the machine may be busy.
PATIENCE_MS = 240_000
RULES = """\
:- language(de).
command --> [schalte], thing:T, place?:P, state:S ==> {device: T, room: P, on: S}.
thing --> [das, 'Licht'] ==> light.
place --> [in, der, 'Küche'] ==> kitchen.
state --> [ein] ==> true ; [aus] ==> false.
"""

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs chromium")


@contextmanager
def workbench(folder, *arguments, **environment):
    command = [sys.executable, "-m", "hybrid", "workbench", *arguments]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGTERM)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workbench")


@pytest.fixture(scope="module")
def address(folder):
    (folder / "lamps.dcg").write_text(RULES, encoding="utf-8")
    with workbench(folder, "--grammar", "lamps.dcg", "--no-browser") as printed:
        yield printed


@pytest.fixture(scope="module")
def browser(folder):
    """Its microphone hears the command for the light, between two pauses."""
    microphone = folder / "microphone.wav"
    soundfile.write(microphone, np.frombuffer(pcm(1, LIGHT, 3), "<i2"), 16000)
    flags = [
        "--disable-gpu",
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={microphone}%noloop",
    ]
    expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture
def page(browser, address, folder):
    """No test may raise an error in the page, or make it load anything from elsewhere."""
    (folder / "lamps.dcg").write_text(RULES, encoding="utf-8")
    (folder / "lamps.tests").unlink(missing_ok=True)
    page = browser.new_page(viewport={"width": 1280, "height": 800}, reduced_motion="reduce")
    page.set_default_timeout(PATIENCE_MS)
    errors, hosts = [], set()
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    page.goto(address)
    settle(page)
    yield page
    page.close()
    assert not errors and hosts - {""} == {urlsplit(address).netloc}


def settle(page):
    page.wait_for_selector('body[aria-busy="false"]')


def enter(page, sentence):
    page.get_by_label("Sentence", exact=True).fill(sentence)
    page.keyboard.press("Enter")
    settle(page)


def drop(page, name, content):
    page.evaluate(
        """([name, base64]) => {
          const dataTransfer = new DataTransfer();
          const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
          dataTransfer.items.add(new File([bytes], name));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [name, base64.b64encode(content).decode()],
    )
    settle(page)


def text_of(page, selector):
    return " ".join(page.inner_text(selector).split())


def test_speaking_and_playing_a_word(page):
    page.get_by_role("button", name="Speak").click()
    expect(page.locator("#result")).to_be_visible()
    assert text_of(page, "#words") == "schalte das Licht in der Küche ein"
    assert text_of(page, "#status") == "understood"
    assert '"room": "kitchen"' in text_of(page, "#meaning")
    assert page.locator("#tree .word").count() == page.locator(".timed").count() == 7
    shades = """(canvas) =>
      new Set(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data).size"""
    assert page.locator("#spectrogram").evaluate(shades) > 100

    page.evaluate(
        """() => {
          const start = AudioBufferSourceNode.prototype.start;
          AudioBufferSourceNode.prototype.start = function (...given) {
            window.played = given;
            start.apply(this, given);
          };
        }"""
    )
    word = page.locator(".timed", has_text="Küche")
    word.click()
    start, end = map(float, re.findall(r"\d+\.\d+", word.get_attribute("title")))
    assert page.evaluate("window.played") == pytest.approx([0, start, end - start], abs=0.011)


def test_the_search_is_replayed_for_two_strategies(page):
    page.get_by_label("Demo recording").select_option("licht.flac")
    page.get_by_role("button", name="Compare").click()
    first, second = page.locator(".replay").all()
    assert second.get_by_label("Strategy").input_value() == "left-to-right"
    first.get_by_label("Strategy").select_option("right-to-left")
    settle(page)
    for replay in (first, second):
        assert replay.locator(".box.sentence").inner_text() == "schalte das licht in der küche ein"
    assert first.bounding_box()["y"] == second.bounding_box()["y"]
    assert second.locator(".grew-right").count() and not second.locator(".grew-left").count()
    assert first.locator(".grew-left").count() and not first.locator(".grew-right").count()

    first.get_by_role("slider").fill("0")
    assert first.locator(".box").count() == 0
    first.get_by_label("Next step").click()
    assert first.locator(".box.hypothesis").count() == 1
    assert "The parser gets" in first.locator(".caption").inner_text()
    page.get_by_role("button", name="Replay").click()
    expect(first.locator(".caption")).to_contain_text("The search is finished")

    for width in (1280, 800, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_request_lights_up_with_its_answer(page):
    """The recording is no command, so the parser lacks words and asks for them."""
    page.locator("#grammar").select_option("de/home")
    settle(page)
    page.get_by_label("Demo recording").select_option("satz.flac")
    settle(page)
    assert page.get_by_role("button", name="Next request").is_enabled()
    page.get_by_role("button", name="Next request").click()
    answer = text_of(page, ".asking.current")
    assert "the spotter is asked for" in text_of(page, ".caption")
    assert f"It finds {answer.removesuffix(' found')}" in text_of(page, ".caption")


def test_files_that_are_dropped_or_opened(page):
    page.locator("#file").set_input_files(DIGITS)
    settle(page)
    assert text_of(page, "#status") != "understood" and text_of(page, "#reason")
    assert page.locator("#meaning").is_hidden()
    page.locator("#grammar").select_option("de/digits")
    settle(page)
    assert text_of(page, "#words") == DIGITS_TEXT
    drop(page, "notes.wav", b"no sound at all")
    assert text_of(page, "#problem").startswith("notes.wav: ")
    drop(page, "ziffern.flac", DIGITS.read_bytes())
    assert text_of(page, "#meaning") == '"4719"' and page.locator("#problem").is_hidden()


def test_a_recording_that_is_still_on_its_way_gets_the_grammar_chosen_meanwhile(page):
    held = []
    page.route("**/api/demo", lambda route: held.append(route))
    page.get_by_label("Demo recording").select_option("ziffern.flac")
    page.locator("#grammar").select_option("de/digits")
    expect(page.locator("#score")).to_have_text("3 of 3 pass")
    held[0].continue_()
    settle(page)
    assert text_of(page, "#meaning") == '"4719"'


def test_skipped_speech_shows_in_every_view(page):
    """What a model skips may change, so two stretches are put into the server's answer."""

    def with_skips(route):
        answer = route.fetch(timeout=PATIENCE_MS).json()
        third = answer["result"]["words"][2]
        skips = [("äh", third["end"] - 0.01), ("", answer["result"]["end"] - 0.1)]
        answer["result"]["skipped"] = [{"text": t, "start": at, "end": at + 0.1} for t, at in skips]
        route.fulfill(json=answer)

    page.route("**/api/understand", with_skips)
    page.get_by_label("Demo recording").select_option("licht.flac")
    page.get_by_role("button", name="Compare").click()
    settle(page)
    assert text_of(page, "#words") == "schalte das Licht (äh) in der Küche ein (skipped)"
    assert page.locator(".timed.skipped").all_inner_texts() == ["(äh)", "(skipped)"]
    assert "(skipped: äh) (skipped: a sound)" in page.locator(".outcome").last.inner_text()


def test_a_refusal_is_marked_and_text_stays_text(page):
    enter(page, "schalte das Radio ein")
    assert page.locator("#words mark").all_inner_texts() == ["Radio"]
    assert text_of(page, "#reason") == "not in the grammar: Radio"
    markup = "<i>x</i>"
    page.get_by_label("Grammar rules").fill(f":- language(de).\n'{markup}' --> [x] ==> '{markup}'.")
    page.get_by_label("Test sentences").fill(markup)
    expect(page.locator("#failures")).to_contain_text(markup)
    enter(page, "x")
    assert text_of(page, "#meaning") == f'"{markup}"' and markup in page.text_content("#tree")
    assert page.locator("main i").count() == 0


def test_editing_and_saving(page, folder):
    rules, file = page.get_by_label("Grammar rules"), folder / "lamps.dcg"
    page.get_by_label("Test sentences").fill("schalte das Licht aus\nschalte das Radio aus")
    expect(page.locator("#score")).to_have_text("1 of 2 pass")
    assert page.locator(".lines .fails").inner_text() == "schalte das Radio aus"

    rules.fill(f"{RULES}thing --> [das], raido.\nradio --> ['Radio'].")
    expect(page.locator("#rules .error u")).to_have_text("raido")
    assert "lamps.dcg:6:18" in text_of(page, "#slips")
    mended = f"{RULES}thing --> [das], radio.\nradio --> ['Radio']."
    rules.fill(mended)
    expect(page.locator("#score")).to_have_text("2 of 2 pass")
    assert page.locator("#slips").is_hidden() and file.read_text(encoding="utf-8") == RULES

    page.keyboard.press("Control+s")
    expect(page.locator("#saved")).to_contain_text("saved")
    assert file.read_text(encoding="utf-8") == mended and (folder / "lamps.tests").exists()

    rules.fill(f"{mended}\n% mine")
    file.write_text(f"{RULES}% theirs", encoding="utf-8")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#save-problem")).to_contain_text("has changed on disk")
    assert rules.input_value().endswith("% mine")
    page.get_by_role("button", name="Drop my edits").click()
    expect(rules).to_have_value(f"{RULES}% theirs")


def test_without_the_token_the_page_says_what_to_do(browser, address):
    page = browser.new_page()
    page.goto(address.partition("#")[0])
    expect(page.locator("#problem")).to_contain_text("open the whole address")
    assert page.get_by_label("Grammar rules").input_value() == ""
    page.close()


def test_the_browser_is_led_to_the_page_with_no_token_in_its_command_line(browser, tmp_path):
    opener, told = tmp_path / "opener", tmp_path / "told"
    os.mkfifo(told)
    opener.write_text(f'#!/bin/sh\necho "$@" > "{told}"\n')
    opener.chmod(0o700)
    with workbench(tmp_path, "--grammar", "de/digits", BROWSER=str(opener)) as printed:
        assert printed.startswith("http://127.0.0.1:")
        opened = told.read_text().strip()
        assert urlsplit(printed).fragment not in opened
        page = browser.new_page()
        page.goto(opened, wait_until="commit")
        expect(page.locator("#score")).to_have_text("3 of 3 pass")
        page.close()


def test_a_port_in_use_and_a_lost_grammar_get_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = hybrid("workbench", "-g", "de/digits", "--port", port, "--no-browser")
    assert outcome.status == 1 and f"cannot listen on 127.0.0.1:{port}" in outcome.err
    assert "lost.dcg: no such file" in hybrid("workbench", "-g", "lost.dcg", "--no-browser").err
