// The design as contents.py wrote it, and ways to look things up in it and to name them.
// Nodes, spans, cycles and routes refer to each other by their places in these lists.

const design = JSON.parse(byId("design").textContent);

const arcKey = (from, to) => `${from}>${to}`;

const spanOfArc = new Map();
design.spans.forEach(({ ends: [one, other] }, span) => {
  spanOfArc.set(arcKey(one, other), span).set(arcKey(other, one), span);
});

const spanBetween = (from, to) => spanOfArc.get(arcKey(from, to));
const arcsAlong = (path) => path.slice(1).map((node, place) => [path[place], node]);
const closed = (nodes) => [...nodes, nodes[0]];

const spansAtNode = design.nodes.map(() => []);
design.spans.forEach(({ ends }, span) => ends.forEach((node) => spansAtNode[node].push(span)));

// <bdi> keeps a right-to-left name from reversing the arrows and names around it.
const nodeName = (node) => html("bdi", {}, design.nodes[node].name);
const pathName = (path) => joined(path.map(nodeName), "\u00a0→ ");
const spanName = (span) => joined(design.spans[span].ends.map(nodeName), "–");
const cycleName = (cycle) => `Cycle ${cycle + 1}`;
const groupName = (group) => html("bdi", {}, design.groups[group].name);
const unitsName = (units) => counted(units, design.words.unit);

// Lengths are whole kilometres, unless the spans are so short that this would hide them.
const hasShortSpans = design.spans.some(({ km }) => km > 0 && km < 10);

function lengthName(km) {
  if (km === null) return number(km);
  return hasShortSpans ? km.toFixed(2) : number(Math.round(km));
}

function wavelengthsName(wavelengths) {
  return `${wavelengths.length === 1 ? "wavelength" : "wavelengths"} ${wavelengths.join(", ")}`;
}
