// A recorded search: what the chart holds after each step, and that step in words.

import { counted } from "./dom.js";

const MOST_LANES = 5;
const MOST_LEVELS = 7;
const MOST_NAMED = 6;
// Edges of a spotter's words overlap a little, and are still neighbours.
const SLACK_SECONDS = 0.05;

const overlap = (one, other) =>
  one.start < other.end - SLACK_SECONDS && other.start < one.end - SLACK_SECONDS;

export class Steps {
  /** Each pass of the search has a chart of its own. What comes before the first belongs to it. */
  constructor(steps) {
    this.all = steps;
    let pass = new Pass();
    this.passes = steps.map((step, number) => {
      if (step.event === "pass" && step.number > 1) pass = new Pass();
      pass.add({ ...step, number });
      return pass;
    });
    const most = (count) => Math.max(1, ...[...new Set(this.passes)].map(count));
    this.lanes = most((each) => each.lanes.length);
    this.levels = Math.min(MOST_LEVELS, most((each) => each.longest));
  }

  /** The words, requests and islands to draw once step `number` is done. */
  chartAt(number) {
    const pass = this.passes[number];
    const step = { ...this.all[number], number };
    const known = (each) => each.number <= number;
    const words = pass.lanes.flatMap((lane, row) => lane.filter(known).map((w) => ({ ...w, row })));
    const sentences = pass.sentences.filter(known).sort((one, other) => other.score - one.score);
    const isEdge = step.words?.length && step.side !== "instead";
    const islands = [];
    for (const edge of [...(isEdge ? [step] : []), ...sentences, ...pass.largestFirst()]) {
      if (known(edge) && !islands.some((other) => overlap(edge, other))) islands.push(edge);
    }
    const grown = islands.flatMap((edge) => pass.growthOf(edge, this.levels));
    return { step, words, grown, requests: pass.requests.filter(known) };
  }
}

class Pass {
  lanes = [];
  sentences = [];
  requests = [];
  longest = 0;
  #edges = [];
  #sorted;
  // The first edge with some words, by its start and by its end.
  #from = new Map();
  #to = new Map();

  add(step) {
    if (step.event === "word") this.#addWord(step);
    if (step.event === "sentence") this.sentences.push(step);
    if (step.event === "request") this.requests.push(step);
    if (step.event !== "edge") return;
    const [from, to] = [step.start, step.end].map((time) => `${time} ${step.words}`);
    if (!this.#from.has(from) || step.complete) this.#edges.push(step);
    if (!this.#from.has(from)) this.#from.set(from, step);
    if (!this.#to.has(to)) this.#to.set(to, step);
    this.longest = Math.max(this.longest, step.words.length);
  }

  /** A word is drawn once at a place, and not at all if no lane has room. */
  #addWord(word) {
    const rivals = this.lanes.map((lane) => lane.filter((other) => overlap(word, other)));
    if (rivals.flat().some((other) => other.word === word.word)) return;
    const free = rivals.findIndex((found) => !found.length);
    if (free >= 0) this.lanes[free].push(word);
    else if (this.lanes.length < MOST_LANES) this.lanes.push([word]);
  }

  largestFirst() {
    const order = (one, other) => other.words.length - one.words.length || one.number - other.number;
    return (this.#sorted ??= [...this.#edges].sort(order));
  }

  /** An edge and the smaller ones that it grew from, each with its `level`. The lowest may be cut. */
  growthOf(edge, levels) {
    const all = this.#withParts(edge);
    const cut = Math.max(all[0].level + 1 - levels, 0);
    return all.map((each) => ({ ...each, level: each.level - cut })).filter((each) => each.level >= 0);
  }

  /** An edge grew away from its older part. A single word that it took in is drawn below anyway. */
  #withParts(edge) {
    const parts = this.#partsOf(edge).filter((part, rank) => !rank || part.words.length > 1);
    const below = parts.flatMap((part) => this.#withParts(part));
    const level = 1 + Math.max(-1, ...below.map((each) => each.level));
    const grew = parts[0] && (parts[0].start === edge.start ? "right" : "left");
    return [{ ...edge, level, grew }, ...below];
  }

  /** The trace names no daughters, so they are the largest earlier edges at its ends, older first. */
  #partsOf({ words, start, end, number }) {
    const splits = words.slice(1).map((_, at) => {
      const first = this.#from.get(`${start} ${words.slice(0, at + 1)}`);
      const rest = this.#to.get(`${end} ${words.slice(at + 1)}`);
      return [first, rest].filter((part) => part?.number < number);
    });
    const size = (parts) => parts.reduce((sum, part) => sum + part.words.length, 0);
    const [largest = []] = splits.sort((one, other) => size(other) - size(one));
    return largest.sort((one, other) => one.number - other.number);
  }
}

export function describe(step) {
  const words = `“${step.words?.join(" ")}”`;
  switch (step.event) {
    case "pass":
      return `Pass ${step.number} begins with an empty chart.`;
    case "word": {
      const who = step.requested ? "The spotter answers with" : "The parser gets";
      return `${who} “${step.word}”, confidence ${step.confidence.toFixed(2)}.`;
    }
    case "edge":
      return `${words} ${step.complete ? "is" : "is part of"} ${step.label}`;
    case "request":
      return describeRequest(step, words);
    case "sentence":
      return `${words} is a whole sentence, with the score ${step.score?.toFixed(1)}.`;
    case "stop": {
      const how = step.reason === "finished" ? "is finished" : "runs out of budget";
      return `The search ${how} after ${counted(step.edges, "edge")}.`;
    }
    default:
      return step.event;
  }
}

function describeRequest({ side, kind, stems, wanted, found }, words) {
  const place = side === "instead" ? `In place of ${words}` : `To the ${side} of ${words}`;
  const wish = kind === "stems" ? `stems (it spots ${some(stems)})` : some(wanted);
  return `${place}, the spotter is asked for ${wish}. It finds ${some(found)}.`;
}

function some(names) {
  const rest = names.length - MOST_NAMED;
  return (names.slice(0, MOST_NAMED).join(", ") || "nothing") + (rest > 0 ? ` and ${rest} more` : "");
}
