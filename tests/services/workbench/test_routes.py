"""What the server admits, reads and writes, through Flask's test client."""

import os
import stat

import pytest
from support.speech import DIGITS

pytest.importorskip("flask")

from hybrid.pipeline._pipeline import Settings
from hybrid.search.island._strategies import STRATEGIES, load_strategy
from hybrid.services.workbench._app import Workbench, create_app
from hybrid.services.workbench._guards import MOST_UPLOAD_BYTES

PORT, TOKEN = 8123, "the-token"
OWN = {"Host": f"127.0.0.1:{PORT}", "Authorization": f"Bearer {TOKEN}"}
MAIN = ":- language(de).\n:- include(part).\n:- start(s).\ns --> thing:T, [an] ==> {on: T}.\n"
PART = "thing --> ['Licht'] ==> light.\n"


class Page:
    """Asks as the page does, about the grammar that the workbench was started with."""

    def __init__(self, grammar, home):
        offered = {name: load_strategy(name) for name in STRATEGIES}
        self.app = create_app(Workbench(Settings(grammar), offered, home), PORT, TOKEN)
        self.client = self.app.test_client()
        self.usual = {"grammar": str(grammar), "strategy": "guided", "edits": {}}

    def ask(self, route, **body):
        return self.client.post(f"/api/{route}", json=self.usual | body, headers=OWN)

    def upload(self, data):
        return self.client.post("/api/upload", data=data, headers=OWN)

    def versions(self):
        return {file["name"]: file["version"] for file in self.ask("files").json["files"]}


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "grammar").mkdir()
    (folder / "main.dcg").write_text(MAIN)
    (folder / "part.dcg").write_text(PART)
    return folder


@pytest.fixture
def page(folder):
    return Page(folder / "main.dcg", folder.parent)


@pytest.mark.parametrize(
    "headers",
    [
        {"Authorization": ""},
        {"Authorization": "Bearer another"},
        {"Host": f"other.test:{PORT}"},
        {"Origin": "http://other.test"},
        {"Origin": f"http://127.0.0.1:{PORT + 1}"},
        {"Origin": "null"},
    ],
)
def test_every_route_answers_only_its_own_page(page, headers):
    routes = [rule.rule for rule in page.app.url_map.iter_rules() if "POST" in rule.methods]
    assert {page.client.post(r, json={}, headers=OWN | headers).status_code for r in routes} == {
        403
    }
    own = OWN | {"Origin": f"http://127.0.0.1:{PORT}"}
    assert 403 not in {page.client.post(r, json={}, headers=own).status_code for r in routes}


def test_the_page_holds_no_token_and_may_not_be_framed(page):
    with page.client.get("/", headers={"Host": OWN["Host"]}) as answer:
        assert answer.status_code == 200 and TOKEN not in answer.text
        assert "frame-ancestors 'none'" in answer.headers["Content-Security-Policy"]


def test_uploads(page):
    assert page.upload(DIGITS.read_bytes()).json["seconds"] > 1
    assert page.upload(b"no sound").status_code == 422
    too_large = page.upload(bytes(MOST_UPLOAD_BYTES + 1))
    assert too_large.status_code == 413 and "limit of 32 MB" in too_large.json["error"]
    assert page.upload(DIGITS.read_bytes()[:9000]).status_code == 422
    assert page.ask("understand", samples="?").status_code == 422


def test_the_page_names_no_strategy_file_grammar_or_recording_of_its_own(page, folder):
    (folder / "mine.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    assert page.ask("parse", text="a", strategy=f"{folder}/mine.py:Mine").status_code == 400
    assert page.ask("files", grammar=str(folder / "part.dcg")).status_code == 400
    assert page.ask("demo", demo=str(DIGITS)).status_code == 400
    assert not (folder / "ran").exists()


@pytest.mark.parametrize("directive", ["include", "lexicon", "ngram"])
@pytest.mark.parametrize("name", ["../outside.dcg", "{outside}", "link.dcg", ".hidden.dcg"])
def test_an_edit_reads_nothing_beyond_the_folder(page, folder, directive, name):
    outside = folder.parent / "outside.dcg"
    for file in (outside, folder / ".hidden.dcg"):
        file.write_text("thing --> [privat].")
    (folder / "link.dcg").symlink_to(outside)
    edit = f"{MAIN}:- {directive}('{name.format(outside=outside)}').\n"
    answer = page.ask("check", edits={"main.dcg": edit})
    [slip] = answer.json["slips"]
    assert slip["line"] == 5 and "the workbench reads no hidden file, and none" in slip["message"]
    assert "privat" not in answer.text


def test_what_the_grammar_on_disk_includes_stays_readable_but_cannot_be_edited(folder):
    (folder / "part.dcg").rename(folder.parent / "part.dcg")
    (folder / "main.dcg").write_text(MAIN.replace("(part)", "('../part.dcg')"))
    page = Page(folder / "main.dcg", folder)
    assert page.ask("parse", text="Licht an").json["result"]["meaning"] == {"on": "light"}
    assert [*page.versions()] == ["main.dcg", "main.tests"]


@pytest.mark.parametrize("name", ["../new.dcg", "new.dcg", "mine.py"])
def test_only_the_grammars_files_are_written(page, folder, name):
    (folder / "mine.py").write_text("")
    page.ask("check", edits={"main.dcg": f"{MAIN}:- include('mine.py').\n"})
    before = sorted(folder.parent.rglob("*"))
    answer = page.ask("save", edits={name: "x"}, versions={name: ""})
    assert "no file of this grammar" in answer.json["error"]
    assert sorted(folder.parent.rglob("*")) == before and not (folder / "mine.py").read_text()


def test_edits_count_at_once_and_reach_the_disk_only_by_saving(page, folder):
    part = folder / "part.dcg"
    part.write_bytes(PART.replace("\n", "\r\n").encode())
    part.chmod(0o640)
    edits = {"part.dcg": "thing --> ['Tür'] ==> door.\n", "main.tests": "Tür an\n"}
    versions = page.versions()
    assert page.ask("parse", text="Tür an", edits=edits).json["result"]["meaning"] == {"on": "door"}
    assert page.versions() == versions
    assert page.ask("save", edits=edits, versions=versions).status_code == 200
    assert part.read_bytes() == "thing --> ['Tür'] ==> door.\r\n".encode()
    assert stat.S_IMODE(part.stat().st_mode) == 0o640
    assert sorted(os.listdir(folder)) == ["main.dcg", "main.tests", "part.dcg"]


@pytest.mark.parametrize("changed", ["part.dcg", "main.tests"])
def test_nothing_is_saved_if_one_file_has_changed_on_disk(page, folder, changed):
    versions = page.versions()
    (folder / changed).write_text("% from elsewhere")
    answer = page.ask("save", edits=dict.fromkeys(versions, "% mine"), versions=versions)
    assert answer.status_code == 409 and changed in answer.json["error"]
    assert not any(file.read_text() == "% mine" for file in folder.iterdir())


def test_a_failed_write_leaves_the_file_whole(page, folder, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    versions = page.versions()
    monkeypatch.setattr(os, "replace", full)
    answer = page.ask("save", edits={"part.dcg": "% mine"}, versions=versions)
    assert "no space left" in answer.json["error"].lower()
    assert (folder / "part.dcg").read_text() == PART and len(os.listdir(folder)) == 2


def test_a_bundled_grammar_is_saved_as_a_copy(tmp_path):
    (tmp_path / "my-digits").mkdir()
    page = Page("de/digits", tmp_path)
    before = page.versions()
    edits = {"digits.dcg": ":- language(de).\ns --> [ja] ==> yes.\n"}
    assert not page.ask("save", edits=edits, versions=before).json["is_bundled"]
    assert (tmp_path / "my-digits-2" / "digits.dcg").read_text() == edits["digits.dcg"]
    assert page.ask("parse", text="ja").json["result"]["meaning"] == "yes"
    assert Page("de/digits", tmp_path).versions() == before


def test_a_grammar_with_a_slip_opens_to_be_mended(folder):
    (folder / "part.dcg").write_text("thing --> [licht.\n")
    page = Page(folder / "main.dcg", folder)
    [slip] = page.ask("check").json["slips"]
    assert (slip["file"], slip["line"], slip["is_error"]) == ("part.dcg", 1, True)
    assert page.ask("check", edits={"part.dcg": PART}).json["slips"] == []


def test_test_sentences(page):
    lines = {
        "Licht an": None,
        "* an Licht": None,
        'Licht an ==> {"on": "light"}': None,
        "* Licht an": "it is understood, but should be refused",
        "Licht aus": "not in the grammar: aus",
        'Licht an ==> {"on": 1}': 'it means {"on": "light"}',
        "Licht an ==> {on: light}": "what follows ==> is not JSON",
    }
    tests = page.ask("check", edits={"main.tests": "\n".join(["# No test.", "", *lines])}).json
    outcomes = [(each["line"], each["problem"]) for each in tests["tests"]]
    assert outcomes == [*enumerate(lines.values(), 3)]


@pytest.mark.parametrize("name", ["de/basic", "de/digits", "de/home", "en/coffee"])
def test_the_bundled_test_sentences_pass(name, tmp_path):
    answer = Page(name, tmp_path).ask("check").json
    assert answer["tests"] and [each for each in answer["tests"] if each["problem"]] == []
    assert not any(slip["is_error"] for slip in answer["slips"])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.jsgf", "#JSGF V1.0 UTF-8 de;\ngrammar g;\npublic <s> = licht an;\n"),
        ("g.yaml", "language: de\nintents:\n  On:\n    data:\n      - sentences: [licht an]\n"),
    ],
)
def test_an_imported_grammar_can_be_edited(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    page = Page(tmp_path / name, tmp_path)
    answer = page.ask("parse", text="licht aus", edits={name: text.replace(" an", " aus")})
    assert answer.json["result"]["status"] == "understood"
