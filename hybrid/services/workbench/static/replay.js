// One strategy's search on a slider.

import { byId, counted, element, placed } from "./dom.js";
import { Steps, describe } from "./steps.js";

const ROW = 21;
const PIXELS_PER_WORD = 36;
const MOST_REQUESTS_DRAWN = 40;

export class Replay {
  #steps = new Steps([]);
  #axis;

  constructor(strategies, onChoice) {
    this.root = byId("replay-panel").content.firstElementChild.cloneNode(true);
    this.choice = this.#part("select");
    // A strategy of one's own is named FILE.py:Class.
    this.choice.append(...strategies.map((name) => new Option(name.split(":").at(-1), name)));
    this.choice.addEventListener("change", onChoice);
    this.slider = this.#part("input");
    this.slider.addEventListener("input", () => this.goTo(this.step));
    this.#part(".back").addEventListener("click", () => this.goTo(this.step - 1));
    this.#part(".on").addEventListener("click", () => this.goTo(this.step + 1));
    this.#part(".request").addEventListener("click", () => this.goTo(this.#nextRequest()));
  }

  #part(selector) {
    return this.root.querySelector(selector);
  }

  get step() {
    return Number(this.slider.value);
  }

  get isAtEnd() {
    return this.step >= Number(this.slider.max);
  }

  /** Shows the end of the search in an answer. A typed word counts as one second. */
  load({ result, steps, steps_left_out, no_steps, typed }) {
    this.#steps = new Steps(steps);
    const timed = steps.filter((step) => step.end !== undefined);
    const start = timed.reduce((least, step) => Math.min(least, step.start), Infinity);
    const end = timed.reduce((most, step) => Math.max(most, step.end), 0);
    this.#axis = typed ? { start: 0, end: typed.length } : { start, end };
    const requests = steps.filter((step) => step.event === "request").length;
    const work = [counted(steps.length + steps_left_out, "step"), counted(requests, "request")];
    if (steps_left_out) work.push(`${steps_left_out.toLocaleString("en")} steps are not shown`);
    this.#part(".work").textContent = this.#part(".work").title = steps.length ? work.join(" · ") : "";
    const skipped = result.skipped.map((each) => ` (skipped: ${each.text || "a sound"})`);
    const status = element("b", result.status, result.status);
    this.#part(".outcome").replaceChildren(status, ` ${result.text}`, ...skipped);
    this.#part(".request").disabled = !requests;
    this.#part(".controls").hidden = this.#part(".scroller").hidden = !steps.length;
    this.#part(".caption").textContent = no_steps ?? "There was nothing to search.";
    const chart = this.#part(".chart");
    chart.style.height = `${(this.#steps.levels + this.#steps.lanes) * ROW + 16}px`;
    chart.style.minWidth = `${result.words.length * PIXELS_PER_WORD}px`;
    this.slider.max = Math.max(steps.length - 1, 0);
    this.goTo(steps.length);
  }

  #nextRequest() {
    const numbers = this.#steps.all.flatMap((step, at) => (step.event === "request" ? [at] : []));
    return numbers.find((number) => number > this.step) ?? numbers[0];
  }

  goTo(number) {
    if (!this.#steps.all.length) return;
    this.slider.value = number;
    const { step, words, grown, requests } = this.#steps.chartAt(this.step);
    const isShown = step.event !== "word" || words.some((word) => word.number === step.number);
    // A word for which no lane has room lies over the last one for this step.
    if (!isShown) words.push({ ...step, row: this.#steps.lanes - 1 });
    this.#part(".chart").replaceChildren(
      ...requests.slice(-MOST_REQUESTS_DRAWN).map((each) => this.#request(each, step)),
      ...grown.map((edge) => this.#island(edge, step)),
      ...words.map((word) => this.#word(word, step)),
    );
    const caption = this.#part(".caption");
    const text = describe(this.#steps.all[this.step]);
    caption.replaceChildren(element("b", "", `Step ${this.step + 1}`), ` ${text}`);
    caption.dataset.event = step.requested ? "request" : step.event;
    caption.title = this.slider.ariaValueText = text;
  }

  #box(classes, { start, end }, top, ...children) {
    const { start: first, end: last } = this.#axis;
    const box = element("div", classes, ...children);
    box.style.top = `${top}px`;
    return placed(box, { start: start - first, end: end - first }, last - first);
  }

  #word(word, step) {
    const classes = `box hypothesis ${word.requested ? "requested" : ""} ${current(word, step)}`;
    const box = this.#box(classes, word, (this.#steps.levels + word.row) * ROW + 12, word.word);
    box.style.setProperty("--confidence", word.confidence);
    box.title = `${word.word}, confidence ${word.confidence.toFixed(2)}`;
    return box;
  }

  #island(edge, step) {
    const kind = edge.event === "sentence" ? "sentence" : "island";
    const classes = `box ${kind} grew-${edge.grew ?? "not"} ${current(edge, step)}`;
    const top = (this.#steps.levels - 1 - edge.level) * ROW + 4;
    const box = this.#box(classes, edge, top, edge.words.join(" "));
    box.title = edge.label ?? edge.words.join(" ");
    return box;
  }

  #request(request, step) {
    const place = request.side === "instead" ? request : { start: request.time, end: request.time };
    const answer = element("span", "", request.found.slice(0, 3).join(", ") || "nothing found");
    const isLate = place.start > (this.#axis.start + this.#axis.end) / 2;
    const classes = `asking ${request.side} ${isLate ? "late" : ""} ${current(request, step)}`;
    return this.#box(classes, place, 0, request.number === step.number && answer);
  }
}

const current = (drawn, step) => (drawn.number === step.number ? "current" : "");

/** Plays all searches at one pace, which starts slowly and grows. Gives a function that stops. */
export function playAll(replays, onEnd) {
  const began = performance.now();
  const timer = setInterval(() => {
    const seconds = (performance.now() - began) / 1000;
    const step = Math.floor(5 * seconds + Math.expm1(seconds / 1.5) / 4);
    for (const replay of replays) replay.goTo(step);
    if (replays.every((replay) => replay.isAtEnd)) stop();
  }, 50);
  const stop = () => {
    clearInterval(timer);
    onEnd();
  };
  return stop;
}
