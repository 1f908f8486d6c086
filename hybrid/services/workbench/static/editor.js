// A text area over a coloured copy of its text, in which lines and places can be marked.

import { element } from "./dom.js";

export class Editor {
  #lines = element("div", "lines");
  #drawn = [];
  #marks = new Map();

  /** `syntax` is a pattern whose named groups give the classes of a line's pieces. */
  constructor(root, label, onInput) {
    this.root = root;
    this.syntax = null;
    this.area = element("textarea", "");
    Object.assign(this.area, { spellcheck: false, ariaLabel: label, autocapitalize: "off" });
    this.area.wrap = "off";
    this.area.addEventListener("input", () => {
      this.#draw();
      onInput(this.area.value);
    });
    this.#lines.ariaHidden = "true";
    root.append(element("div", "sheet", this.#lines, this.area));
  }

  set text(text) {
    if (text !== this.area.value) this.area.value = text;
    this.#draw();
  }

  get lineAtCursor() {
    const number = this.area.value.slice(0, this.area.selectionStart).split("\n").length;
    return this.area.value.split("\n")[number - 1];
  }

  /** Each mark has a `line`, a `kind`, and perhaps a `column`. Of two on a line, the first counts. */
  set marks(marks) {
    this.#marks = new Map([...marks].reverse().map((mark) => [mark.line, mark]));
    this.#draw();
  }

  goTo(line, column) {
    const before = this.area.value.split("\n").slice(0, line - 1);
    const offset = before.reduce((sum, text) => sum + text.length + 1, (column ?? 1) - 1);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(offset, offset);
    const row = this.#lines.children[line - 1];
    if (row) this.root.scrollTop = row.offsetTop - this.root.clientHeight / 3;
    this.root.scrollIntoView({ block: "nearest" });
  }

  /** Only the lines between an unchanged beginning and an unchanged end are made again. */
  #draw() {
    const texts = this.area.value.split("\n");
    const keys = texts.map((text, at) => {
      const mark = this.#marks.get(at + 1);
      return `${mark?.kind} ${mark?.column} ${this.syntax?.source.length} ${text}`;
    });
    const old = this.#drawn;
    const shared = Math.min(keys.length, old.length);
    let [head, tail] = [0, 0];
    while (head < shared && keys[head] === old[head]) head++;
    while (head + tail < shared && keys.at(-1 - tail) === old.at(-1 - tail)) tail++;
    const rows = [...this.#lines.children];
    for (const row of rows.slice(head, old.length - tail)) row.remove();
    for (let at = head; at < keys.length - tail; at++) {
      const row = this.#row(texts[at], this.#marks.get(at + 1));
      this.#lines.insertBefore(row, rows[old.length - tail] ?? null);
    }
    this.#drawn = keys;
  }

  #row(text, mark) {
    if (!mark?.column) return element("div", mark?.kind ?? "", ...this.#coloured(text));
    const start = Math.max(Math.min(mark.column, text.length) - 1, 0);
    const [place] = text.slice(start).match(/^[\p{L}\p{N}_]+|^.?/u);
    const [before, after] = [text.slice(0, start), text.slice(start + place.length)];
    const pieces = [...this.#coloured(before), element("u", "", place), ...this.#coloured(after)];
    return element("div", mark.kind, ...pieces);
  }

  #coloured(text) {
    const pieces = [];
    let done = 0;
    for (const match of this.syntax ? text.matchAll(this.syntax) : []) {
      const kind = Object.keys(match.groups).find((name) => match.groups[name]);
      pieces.push(text.slice(done, match.index), element("span", kind, match[0]));
      done = match.index + match[0].length;
    }
    return [...pieces, text.slice(done)];
  }
}
