// Putting the nodes' names where they cover neither a node nor each other.

const LONGEST_NAME = 24; // Longer names are cut short on the map, and whole everywhere else.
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

function shortName(name) {
  const characters = [...name];
  return characters.length > LONGEST_NAME
    ? `${characters.slice(0, LONGEST_NAME - 1).join("")}…`
    : name;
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
