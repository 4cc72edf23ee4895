// What the map shows for each choice. A scene is plain data, which map.js draws.

const EMPTY_SCENE = {
  load: null, // "working" or "spare" if the spans' widths show their units
  strokes: [], // {arc, style, width, arrow, aside}: a class of page.css, and pixels to the right
  inside: null, // a closed path to tint
  failedSpans: [],
  failedNode: null,
  ends: [], // nodes to ring
  involved: null, // if a set of nodes, the others fade
  legend: [], // [style, text, width]
};

const strokesAlong = (path, look) => arcsAlong(path).map((arc) => ({ arc, ...look }));
const totalLoad = (span, load) => sum(span[load]);
const loadWidth = (units, most) => 1 + (5.5 * units) / (most || 1);

function overviewScene(load) {
  const units = design.spans.map((span) => totalLoad(span, load));
  const most = largest(units);
  const least = units.reduce((low, count) => Math.min(low, count), most);
  const legend = [...new Set([least, most])].map((count) => [
    "line",
    counted(count, `${load} unit`),
    loadWidth(count, most),
  ]);
  if (design.spans.some((span) => span.bridge)) legend.push(["line bridge", "unprotected bridge"]);
  return { ...EMPTY_SCENE, load, legend };
}

function cycleScene(index) {
  const cycle = design.cycles[index];
  // A route may run along the cycle that protects it. It is then drawn beside the cycle.
  const own = new Set(arcsAlong(closed(cycle.nodes)).map((arc) => spanBetween(...arc)));
  const dashed = cycle.offCycle.map((span) => ({
    arc: design.spans[span].ends,
    style: "working",
    aside: own.has(span) ? 6 : 0,
  }));
  const around = strokesAlong(closed(cycle.nodes), { style: "path", arrow: !design.bothWays });
  const legend = [["path", design.bothWays ? "the cycle, both ways" : "the cycle"]];
  if (dashed.length) legend.push(["working", design.words.offCycle]);
  return {
    ...EMPTY_SCENE,
    strokes: [...dashed, ...around],
    inside: closed(cycle.nodes),
    involved: new Set(cycle.nodes),
    legend,
  };
}

/** A failure with all its restorations, or with one of them picked out. */
function failureScene(failure, picked) {
  const scene = picked === null ? allRestorations(failure) : oneRestoration(picked);
  return {
    ...EMPTY_SCENE,
    ...scene,
    failedSpans: failure.spans,
    failedNode: failure.node,
    legend: [["failed", "failed"], ...scene.legend],
  };
}

/**
 * Each span is as wide as the units that the verifier's paths put on it. It has an arrow if they
 * all go one way.
 */
function allRestorations(failure) {
  const flows = new Map();
  for (const index of failure.restorations) {
    const { path, units } = design.restorations[index];
    for (const arc of arcsAlong(path)) {
      const span = spanBetween(...arc);
      if (!flows.has(span)) flows.set(span, { arc, units: 0, oneWay: true });
      const flow = flows.get(span);
      flow.units += units;
      flow.oneWay &&= flow.arc[0] === arc[0];
    }
  }
  const most = largest([...flows.values()].map(({ units }) => units));
  const width = (units) => 0.7 + (5.3 * units) / Math.max(most, 2);
  const strokes = [...flows.values()].map(({ arc, units, oneWay }) => ({
    arc,
    style: "path",
    width: width(units),
    arrow: oneWay,
  }));
  const failedEnds = failure.spans.flatMap((span) => design.spans[span].ends);
  return {
    strokes,
    ends: failure.spans.length === 1 && failure.node === null ? failedEnds : [],
    involved: new Set([...failedEnds, ...strokes.flatMap(({ arc }) => arc)]),
    legend: most ? [["path", `restored units, up to ${number(most)} on a span`, width(most)]] : [],
  };
}

function oneRestoration(index) {
  const { path, route, cycle } = design.restorations[index];
  const scene = { strokes: [], ends: endsOf(path), legend: [["path", design.words.path]] };
  if (cycle !== null) {
    scene.strokes.push(...strokesAlong(closed(design.cycles[cycle].nodes), { style: "band" }));
    scene.legend.push(["band", cycleName(cycle).toLowerCase()]);
  }
  scene.strokes.push(...strokesAlong(path, { style: "path", arrow: true }));
  if (route.length > 2) {
    const onPath = new Set(arcsAlong(path).map((arc) => spanBetween(...arc)));
    for (const arc of arcsAlong(route)) {
      scene.strokes.push({ arc, style: "working", aside: onPath.has(spanBetween(...arc)) ? 6 : 0 });
    }
    scene.legend.push(["working", "working route"]);
  }
  return { ...scene, involved: new Set(scene.strokes.flatMap(({ arc }) => arc)) };
}
