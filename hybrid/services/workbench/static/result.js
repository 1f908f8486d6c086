// The verdict on one utterance: its words, its reason, its tree and its meaning.

import { button, byId, element, show } from "./dom.js";
import { play, showSound } from "./sound.js";
import { drawTrees } from "./tree.js";

const PIXELS_PER_LETTER = 7.4;

/** `sound` is undefined for a typed sentence. `goTo` opens a place in the grammar. */
export function showResult({ result, marked, rules = [] }, sound, goTo) {
  byId("welcome").hidden = true;
  byId("result").hidden = false;
  byId("result").dataset.status = byId("status").textContent = result.status;
  byId("confidence").textContent = sound ? `confidence ${result.confidence.toFixed(2)}` : "typed";
  showWords(result, marked, sound);
  const link = (rule) => [" ", button("link", () => goTo(rule), `${rule.file}:${rule.line}`)];
  show(byId("reason"), result.reason, ...rules.flatMap(link));
  byId("sound").hidden = !sound;
  if (sound) showSound(sound, result, marked);
  byId("meaning-part").hidden = result.meaning === null;
  // The meaning gets the room that the tree leaves.
  const showParse = () => {
    showTrees(result, marked, sound);
    const columns = byId("meaning").clientWidth / PIXELS_PER_LETTER - 4;
    byId("meaning").replaceChildren(...coloured(wrapped(result.meaning, columns, 0)));
  };
  byId("features").onchange = window.onresize = showParse;
  showParse();
}

/** The sentence, with what the parse passed over in brackets where it was said. */
function showWords({ words, skipped }, marked, sound) {
  const stretches = words.map((each, number) => ({
    ...each,
    shown: marked.includes(number) ? element("mark", "", each.word) : each.word,
  }));
  for (const each of skipped) {
    stretches.push({ ...each, shown: element("span", "skipped", `(${each.text || "skipped"})`) });
  }
  stretches.sort((one, other) => one.start - other.start);
  const playable = (each) => (sound ? button("plain", () => play(sound, each), each.shown) : each.shown);
  const parts = stretches.flatMap((each) => [playable(each), " "]);
  byId("words").replaceChildren(...(parts.length ? parts : ["no words"]));
}

function showTrees(result, marked, sound) {
  const trees = result.tree ? [result.tree] : result.islands.map((island) => island.tree);
  byId("tree-part").hidden = !trees.length;
  byId("tree-part").querySelector("h3").firstChild.data = result.tree ? "Tree " : "Islands ";
  let next = 0;
  // Islands may leave words out, so each leaf looks for its word from the last one on.
  const onWord = (leaf, text) => {
    const isIt = (word, at) => at >= next && word.word.toLowerCase() === text.toLowerCase();
    const number = result.words.findIndex(isIt);
    if (number < 0) return;
    next = number + 1;
    leaf.classList.toggle("marked", marked.includes(number));
    leaf.classList.toggle("playable", Boolean(sound));
    if (sound) leaf.addEventListener("click", () => play(sound, result.words[number]));
  };
  const drawn = trees.length && drawTrees(trees, byId("features").checked, onWord);
  show(byId("tree"), drawn);
  if (drawn) byId("tree-part").style.flexBasis = drawn.style.minWidth;
}

/** JSON that breaks only the objects and lists which do not fit on their line. */
function wrapped(value, columns, used) {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const [open, close] = isList ? "[]" : "{}";
  const items = Object.entries(value).map(([name, item]) => {
    const key = isList ? "" : `${JSON.stringify(name)}: `;
    return key + wrapped(item, columns - 2, key.length);
  });
  const flat = open + items.join(", ") + close;
  if (!items.length || (used + flat.length <= columns && !flat.includes("\n"))) return flat;
  return `${open}\n  ${items.join(",\n").replaceAll("\n", "\n  ")}\n${close}`;
}

function coloured(json) {
  const pieces = json.split(/("(?:[^"\\]|\\.)*":?)/);
  return pieces.map((piece, number) =>
    number % 2 ? element("span", piece.endsWith(":") ? "key" : "string", piece) : piece,
  );
}
