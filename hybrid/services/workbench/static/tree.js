// Parse trees as SVG, with all words on one line at the bottom.

import { shape } from "./dom.js";

const ROW = 27;
const GAP = 10;
const LABEL_FONT = 11.5;
const WORD_FONT = 13.5;
const LEAST_SCALE = 0.8;

const ruler = document.createElement("canvas").getContext("2d");

/** `onWord` is given each word's element and text, from left to right. */
export function drawTrees(trees, withFeatures, onWord) {
  const roots = trees.map((tree) => measured(tree, withFeatures));
  const levels = Math.max(...roots.map((root) => root.height));
  const width = roots.reduce((sum, root) => sum + root.width, 0);
  const svg = shape("svg", { viewBox: `0 0 ${width} ${levels * ROW + 22}`, role: "img" });
  svg.ariaLabel = "Parse tree";
  svg.style.maxWidth = `${width}px`;
  svg.style.minWidth = `${width * LEAST_SCALE}px`;

  const draw = (node, left, level) => {
    const y = 14 + ROW * (node.isWord ? levels : level);
    let next = left + (node.width - node.inner) / 2;
    const ends = node.children.map((child) => draw(child, (next += child.width) - child.width, level + 1));
    const middle = ends.length ? (ends[0].x + ends.at(-1).x) / 2 : left + node.width / 2;
    const x = Math.min(Math.max(middle, left + node.own / 2), left + node.width - node.own / 2);
    for (const end of ends) {
      svg.append(shape("path", { d: `M${x} ${y + 4}V${y + 9}H${end.x}V${end.y - 12}` }));
    }
    const style = { "font-size": node.size, class: node.isWord ? "word" : "" };
    const text = shape("text", { x, y, ...style }, node.text, shape("title", {}, node.title));
    svg.append(text);
    if (node.isWord) onWord(text, node.text);
    return { x, y };
  };
  roots.reduce((left, root) => (draw(root, left, levels - root.height), left + root.width), 0);
  return svg;
}

function measured(node, withFeatures) {
  const isWord = typeof node === "string";
  const features = isWord || !node.features.length ? "" : `(${node.features.join(", ")})`;
  const title = isWord ? node : node.label + features;
  const text = isWord || withFeatures ? title : node.label;
  const size = isWord ? WORD_FONT : LABEL_FONT;
  ruler.font = `${isWord ? 600 : 400} ${size}px ${getComputedStyle(document.body).fontFamily}`;
  const own = ruler.measureText(text).width + GAP;
  const children = isWord ? [] : node.children.map((child) => measured(child, withFeatures));
  const inner = children.reduce((sum, child) => sum + child.width, 0);
  const height = isWord ? 0 : 1 + Math.max(0, ...children.map((child) => child.height));
  return { isWord, text, title, size, own, inner, width: Math.max(own, inner), height, children };
}
