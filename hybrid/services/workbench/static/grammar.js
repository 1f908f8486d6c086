// The grammar's files and test sentences: editing, checking while one types, and saving.

import { button, byId, element, show } from "./dom.js";
import { Editor } from "./editor.js";
import { ask } from "./server.js";

const PAUSE_MS = 300;
const DCG =
  /(?<comment>%.*)|(?<string>"[^"]*"|'[^']*')|(?<arrow>-->|==>|:-)|(?<variable>(?<![\p{L}\d_])\p{Lu}[\p{L}\d_]*)/gu;
const OTHER = /(?<comment>^\s*(?:#|\/\/).*)/gu;
const TESTS = /(?<comment>^\s*[#%].*)|(?<arrow>^\s*\*|==>)/gu;

/** What the page knows of one grammar. An edit keeps the version of the file that it began from. */
class Draft {
  files = new Map();
  edits = new Map();
  slips = [];
  tests = null;

  constructor(name) {
    this.name = name;
  }

  textOf(name) {
    return (this.edits.get(name) ?? this.files.get(name))?.text ?? "";
  }

  edit(name, text) {
    const file = this.files.get(name);
    if (text === file.text) this.edits.delete(name);
    else this.edits.set(name, { text, version: (this.edits.get(name) ?? file).version });
  }

  take({ files, ...rest }) {
    Object.assign(this, rest, { files: new Map(files.map((file) => [file.name, file])) });
    this.shown ??= files[0].name === this.tests_name ? undefined : files[0].name;
  }

  /** The text or the version of each edited file. */
  edited(key) {
    return Object.fromEntries([...this.edits].map(([name, edit]) => [name, edit[key]]));
  }
}

export class GrammarPanel {
  #drafts = new Map();
  #draft;
  #timer;
  #queue = Promise.resolve();
  #checkWaits = false;
  #checkedRules;

  /** `onNewRules` is told when the rules have changed and load, `onTry` of a sentence to show. */
  constructor({ onNewRules, onTry }) {
    this.onNewRules = onNewRules;
    this.onTry = onTry;
    const editing = (name) => (text) => this.#edit(this.#draft[name], text);
    this.rules = new Editor(byId("rules-editor"), "Grammar rules", editing("shown"));
    this.tests = new Editor(byId("tests-editor"), "Test sentences", editing("tests_name"));
    this.tests.syntax = TESTS;
    this.tests.area.placeholder = "One sentence a line.\n* A star before one that must be refused.";
    byId("file-name").addEventListener("change", ({ target }) => this.goTo({ file: target.value }));
    byId("save").addEventListener("click", () => this.#inTurn(() => this.#save()));
    byId("try-test").addEventListener("click", () => {
      onTry(this.tests.lineAtCursor.split("==>")[0].replace(/^\s*\*+/, "").trim());
    });
    addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      byId("save").click();
    });
    // Another editor may have changed the files meanwhile.
    addEventListener("focus", () => this.#draft && this.#check());
    addEventListener("beforeunload", (event) => {
      if ([...this.#drafts.values()].some((draft) => draft.edits.size)) event.preventDefault();
    });
  }

  /** What every question about this grammar must say. */
  get question() {
    return { grammar: this.#draft.name, edits: this.#draft.edited("text") };
  }

  async open(name) {
    if (!this.#drafts.has(name)) {
      const draft = new Draft(name);
      draft.take(await ask("files", { grammar: name }));
      this.#drafts.set(name, draft);
    }
    this.#draft = this.#drafts.get(name);
    this.#checkedRules = this.#rulesNow();
    this.rules.root.scrollTop = 0;
    show(byId("save-problem"));
    this.#draw();
    this.#check();
  }

  goTo({ file, line, column }) {
    if (!this.#draft.files.has(file)) return;
    this.#draft.shown = file;
    this.#draw();
    this.rules.goTo(line ?? 1, column);
  }

  #edit(name, text) {
    this.#draft.edit(name, text);
    this.#drawSaving();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), PAUSE_MS);
  }

  /** Checks and saves take turns, so that no older state of the files arrives after a newer. */
  #inTurn(job) {
    this.#queue = this.#queue.then(job).catch((error) => show(byId("save-problem"), error.message));
  }

  #check() {
    if (this.#checkWaits) return;
    this.#checkWaits = true;
    this.#inTurn(async () => {
      this.#checkWaits = false;
      const [draft, question] = [this.#draft, this.question];
      draft.take(await ask("check", question));
      if (JSON.stringify(question) !== JSON.stringify(this.question)) return;
      this.#draw();
      if (!draft.tests || this.#checkedRules === this.#rulesNow()) return;
      this.#checkedRules = this.#rulesNow();
      this.onNewRules();
    });
  }

  #rulesNow() {
    return JSON.stringify(this.#ruleFiles().map((name) => this.#draft.textOf(name)));
  }

  #ruleFiles() {
    return [...this.#draft.files.keys()].filter((name) => name !== this.#draft.tests_name);
  }

  async #save() {
    const [draft, question] = [this.#draft, this.question];
    try {
      draft.take(await ask("save", { ...question, versions: draft.edited("version") }));
    } catch (error) {
      if (error.status !== 409) throw error;
      const giveUp = button("link", () => this.#inTurn(() => this.#reload()), "Drop my edits of it");
      show(byId("save-problem"), `${error.message}. Copy what you want to keep. `, giveUp);
      return;
    }
    // What was typed while the server wrote is an edit of the new version.
    for (const [name, text] of Object.entries(question.edits)) {
      const now = draft.textOf(name);
      draft.edits.delete(name);
      if (now !== text) draft.edit(name, now);
    }
    show(byId("save-problem"));
    this.#draw();
  }

  async #reload() {
    const draft = this.#draft;
    draft.take(await ask("files", this.question));
    for (const [name, { version }] of draft.edits) {
      if (draft.files.get(name).version !== version) draft.edits.delete(name);
    }
    show(byId("save-problem"));
    this.#draw();
    this.#check();
  }

  #draw() {
    const draft = this.#draft;
    byId("file-name").replaceChildren(...this.#ruleFiles().map((name) => new Option(name)));
    byId("file-name").value = draft.shown;
    this.rules.syntax = /\.(dcg|pl)$/.test(draft.shown) ? DCG : OTHER;
    for (const [editor, name] of [[this.rules, draft.shown], [this.tests, draft.tests_name]]) {
      editor.text = draft.textOf(name);
      editor.area.readOnly = !name || "error" in draft.files.get(name);
    }
    this.#drawSaving();
    this.#drawSlips();
    this.#drawTests();
  }

  #drawSaving() {
    const { edits, folder, is_bundled } = this.#draft;
    const place = `${folder.split(/[\\/]/).at(-1)}/`;
    const state = edits.size ? "edited" : is_bundled ? "bundled" : `saved in ${place}`;
    byId("saved").textContent = is_bundled ? `${state}; a copy would go to ${place}` : state;
    byId("saved").title = folder;
    byId("save").textContent = is_bundled ? "Save a copy" : "Save";
    byId("save").disabled = !edits.size && !is_bundled;
    byId("save").classList.toggle("primary", edits.size > 0);
  }

  #drawSlips() {
    const { slips, slips_left_out, shown } = this.#draft;
    const kind = (slip) => (slip.is_error ? "error" : "warning");
    const here = slips.filter((slip) => slip.file === shown);
    this.rules.marks = here.map((slip) => ({ ...slip, kind: kind(slip) }));
    const items = slips.map((slip) => {
      const place = [slip.file, slip.line, slip.column].filter(Boolean).join(":");
      return finding(kind(slip), place, slip.message, () => this.goTo(slip));
    });
    const more = slips_left_out && element("li", "note", `hybrid check lists ${slips_left_out} more.`);
    show(byId("slips"), ...items, more);
  }

  #drawTests() {
    const tests = this.#draft.tests ?? [];
    const failed = tests.filter((test) => test.problem);
    this.tests.marks = tests.map(({ line, problem }) => ({ line, kind: problem ? "fails" : "passes" }));
    const score = tests.length ? `${tests.length - failed.length} of ${tests.length} pass` : "";
    const isStuck = !this.#draft.tests && this.#draft.slips.length;
    byId("score").textContent = isStuck ? "waiting for the grammar" : score;
    byId("score").className = isStuck ? "note" : failed.length ? "rejected" : "understood";
    const item = (test) => finding("error", test.sentence, test.problem, () => this.onTry(test.sentence));
    show(byId("failures"), ...failed.map(item));
  }
}

const finding = (kind, place, message, onClick) =>
  element("li", kind, button("plain", onClick, element("b", "", place), ` ${message}`));
