// Putting the nodes' names where they cover neither a node nor each other.

const LONGEST_NAME = 24; // Longer names are cut short on the map, and whole everywhere else.
const KEPT_START = 9; // A name that loses its middle keeps this many characters before the gap.
const SIDES = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [0.85, -0.85],
  [-0.85, -0.85],
  [0.85, 0.85],
  [-0.85, 0.85],
];
const AMBIGUOUS_PX = 5; // A name this close to another node could be taken for that node's.

/** The names for the map, no two alike. One that cannot be shortened so stays whole. */
function shortNames(names) {
  const spelt = names.map((name) => [...name]);
  const short = spelt.map((name) => {
    if (name.length <= LONGEST_NAME) return name.join("");
    const alike = spelt.map((other) => (other === name ? 0 : commonStart(name, other)));
    return shortened(name, largest(alike));
  });
  const isUnique = (text) => short.indexOf(text) === short.lastIndexOf(text);
  return short.map((text, node) => (isUnique(text) ? text : names[node]));
}

function commonStart(one, other) {
  const differing = one.findIndex((character, place) => character !== other[place]);
  return differing < 0 ? one.length : differing;
}

/** Cut a name's end, or its middle if it differs from the others only at `telling` or later. */
function shortened(characters, telling) {
  const cut = (some, most) => (some.length > most ? [...some.slice(0, most - 1), "…"] : some);
  if (telling < LONGEST_NAME - 1) return cut(characters, LONGEST_NAME).join("");
  const room = LONGEST_NAME - KEPT_START - 1;
  // Take the whole word that tells the name apart, and the one before it if it is only a number.
  const wordStart = characters.lastIndexOf(" ", Math.min(telling, characters.length - 4)) + 1;
  const rest = characters.slice(Math.max(wordStart, telling - room + 2));
  return [...characters.slice(0, KEPT_START), "…", ...cut(rest, room)].join("");
}

/** A box is {x, y, halfWidth, halfHeight}, about its centre. */
const squareAt = ([x, y], half) => ({ x, y, halfWidth: half, halfHeight: half });

function overlap(one, other) {
  return (
    Math.abs(one.x - other.x) < one.halfWidth + other.halfWidth &&
    Math.abs(one.y - other.y) < one.halfHeight + other.halfHeight
  );
}

/**
 * Give each node, in `order`, the free side of it where its name hides least of the `ink`, which
 * is points along the spans. Returns a map from node to box. A node with no free side is left
 * out until a zoom makes room, unless it is `essential`: such a name may cover other nodes.
 */
function placeNames({ order, essential, spots, ink, halfSizes, radius, inSight }) {
  const keptClear = spots.map((spot) => squareAt(spot, radius + AMBIGUOUS_PX));
  const boxes = new Map();
  for (const node of order) {
    const [halfWidth, halfHeight] = halfSizes[node];
    const [x, y] = spots[node];
    const reach = { x, y, halfWidth: 2 * halfWidth + 12, halfHeight: 2 * halfHeight + 12 };
    const nearby = (others) => others.filter((other) => overlap(reach, other));
    const [names, lines] = [nearby([...boxes.values()]), nearby(ink)];
    const nodes = nearby(keptClear).filter((other) => other !== keptClear[node]);
    const met = (box, others) => others.filter((other) => overlap(box, other)).length;
    const harm = (box) => 1000 * met(box, nodes) + (inSight(box) ? 0 : 100) + met(box, lines);

    const [best] = SIDES.map(([right, down]) => ({
      x: x + right * (halfWidth + radius + 3),
      y: y + down * (halfHeight + radius + 3),
      halfWidth,
      halfHeight,
    }))
      .filter((box) => !met(box, names) && (essential.includes(node) || !met(box, nodes)))
      .sort((one, other) => harm(one) - harm(other));
    if (best) boxes.set(node, best);
  }
  return boxes;
}
