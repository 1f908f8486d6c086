// Building the page. Users' text enters it only as text nodes and attribute values.

export const byId = (id) => document.getElementById(id);

/** An element with these classes. A child is an element or a text; one that is false is left out. */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

export function button(classes, onClick, ...children) {
  const made = element("button", classes, ...children);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Fills an element, and hides it if there is nothing to show. */
export function show(target, ...children) {
  const shown = children.filter(Boolean);
  target.replaceChildren(...shown);
  target.hidden = !shown.length;
}

/** Lays an element over a stretch of a time line that lasts `seconds`. */
export function placed(target, { start, end }, seconds) {
  target.style.left = `${(100 * start) / seconds}%`;
  target.style.width = `${(100 * (end - start)) / seconds}%`;
  return target;
}

export const counted = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
