// Making elements and words. Text enters the page only as text nodes, and never as markup.

const byId = (id) => document.getElementById(id);

/** Set attributes (a function becomes a listener), and append children (a string stays text). */
function filled(element, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
    else element.setAttribute(key, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child !== null) element.append(child);
  }
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);
}

function replaceContent(element, ...children) {
  element.replaceChildren();
  filled(element, {}, children);
}

const NUMBERS = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 });

/** A count. With two cuts it can be a fraction, which is never rounded to nothing. */
function number(value) {
  if (value === null) return "–";
  return value > 1e-9 && value < 0.005 ? "<0.01" : NUMBERS.format(value);
}

const counted = (count, one) => `${number(count)} ${number(count) === "1" ? one : `${one}s`}`;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const joined = (items, between) => items.map((item, place) => (place ? [between, item] : item));

const addTo = (totals, key, amount) => totals.set(key, (totals.get(key) ?? 0) + amount);

/** A map from each key to the items that have it. */
function groupedBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The entries of a <dl>, from [label, value] pairs. */
function terms(pairs) {
  return pairs.map(([label, value]) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, value)),
  );
}

/**
 * Make a list one stop for the Tab key, within which the arrow keys, Home and End move.
 * `selector` finds its items.
 */
function moveByArrows(list, selector, [back, forth] = ["ArrowUp", "ArrowDown"]) {
  const items = () => [...list.querySelectorAll(selector)];
  list.addEventListener("focusin", ({ target }) => {
    if (target.matches(selector)) makeTabStop(items(), target);
  });
  list.addEventListener("keydown", (event) => {
    const all = items();
    const here = all.indexOf(event.target);
    const there = { [back]: here - 1, [forth]: here + 1, Home: 0, End: all.length - 1 }[event.key];
    if (here < 0 || there === undefined) return;
    event.preventDefault();
    all[there]?.focus();
  });
  makeTabStop(items());
}

function makeTabStop(items, stop = items[0]) {
  for (const item of items) item.tabIndex = item === stop ? 0 : -1;
}
