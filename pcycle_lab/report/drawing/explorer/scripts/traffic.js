// The routes and the planned protection paths, read from the rows that traffic.py wrote.
// Here a path is a list of arcs. Arc 2·s runs along span s as that is listed, and 2·s + 1 back.

const ARC_COUNT = 2 * design.spans.length;

const spanOf = (arc) => arc >> 1;
const tailOf = (arc) => design.spans[spanOf(arc)].ends[arc % 2];
const headOf = (arc) => design.spans[spanOf(arc)].ends[1 - (arc % 2)];
const nodesAlong = (arcs) => [tailOf(arcs[0]), ...arcs.map(headOf)];
const bothArcs = (span) => [2 * span, 2 * span + 1];

const arcsFromNode = spansAtNode.map((spans, node) =>
  spans.map((span) => bothArcs(span).find((arc) => tailOf(arc) === node)),
);

/** In `hops`, "a" leaves a node by the first of its spans, "b" by the second, and so on. */
function readPath(start, hops) {
  const arcs = [];
  for (let hop = 0, node = start; hop < hops.length; hop++) {
    arcs.push(arcsFromNode[node][hops.charCodeAt(hop) - "a".charCodeAt(0)]);
    node = headOf(arcs[hop]);
  }
  return arcs;
}

/** The working units along a path. `byWavelength` has pairs [wavelength or null, units]. */
function readLoad([start, hops, units, ...byWavelength]) {
  const arcs = readPath(start, hops);
  if (!byWavelength.length) byWavelength.push([null, units]);
  return { arcs, start, end: headOf(arcs.at(-1)), units, byWavelength };
}

/** For each arc, those of `some` routes or loads that cross it. */
function indexByArc(some) {
  const over = Array.from({ length: ARC_COUNT }, () => []);
  for (const one of some) {
    if (one.units) one.arcs.forEach((arc) => over[arc].push(one));
  }
  return over;
}

const routes = design.routes.map(readLoad);
const routesOverArc = indexByArc(routes);

// A load is what a protection path restores: a whole route, or else the units of one arc.
const loads = design.endToEnd ? routes : design.workingArcs.map(readLoad);
const loadsOverArc = design.endToEnd ? routesOverArc : indexByArc(loads);

const rings = design.rings.map((ring) => ({ ...ring, arcs: readPath(...ring.path) }));

/** Some units of a load, and the path that is planned for them. */
class Step {
  #way;
  #arcs = null;

  constructor([load, units, way]) {
    this.load = loads[load];
    this.units = units;
    this.ring = typeof way === "number" ? rings[way] : null;
    this.#way = way;
  }

  /** The path. It is worked out only when a failure needs it, so that a large page opens fast. */
  get arcs() {
    this.#arcs ??= this.ring ? this.#alongRing() : readPath(this.load.start, this.#way);
    return this.#arcs;
  }

  get wavelength() {
    return this.ring?.wavelength ?? null;
  }

  #alongRing() {
    const { arcs } = this.ring;
    const first = arcs.findIndex((arc) => tailOf(arc) === this.load.start);
    const last = arcs.findIndex((arc) => headOf(arc) === this.load.end);
    if (first <= last) return arcs.slice(first, last + 1);
    return [...arcs.slice(first), ...arcs.slice(0, last + 1)];
  }
}

/** A plan maps each load to its steps. */
const readPlan = (rows) => groupedBy(rows.map((row) => new Step(row)), (step) => step.load);

const verifiedPlan = readPlan(design.plan);
const planForTwoCuts = design.planForTwoCuts ? readPlan(design.planForTwoCuts) : verifiedPlan;
