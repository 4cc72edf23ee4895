// What the map shows for each choice. A scene is plain data, which map.js draws.

const EMPTY_SCENE = {
  load: null, // "working" or "spare" if the spans' widths show their units
  strokes: [], // {arc, style, width, arrow, aside}: a class of page.css, and pixels to the right
  inside: null, // a closed path to tint
  failedSpans: [],
  failedNode: null,
  numbered: false, // whether the failed spans show the order in which they were cut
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

/** A cycle with all that it protects, or with one route picked out. */
function cycleScene(index, picked) {
  const cycle = design.cycles[index];
  // A route may run along the cycle that protects it. It is then drawn beside the cycle.
  const own = new Set(arcsAlong(closed(cycle.nodes)).map((arc) => spanBetween(...arc)));
  const dashed = (picked?.route.map(spanOf) ?? cycle.offCycle).map((span) => ({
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

/** A failure with all that it does, or with one restoration or one loss picked out. */
function failureScene(outcome, picked) {
  const { spans, node, hasTwoCuts } = outcome.aftermath;
  let scene;
  if (picked === null) scene = wholeOutcome(outcome);
  else scene = picked.cause ? oneLoss(picked) : oneRestoration(picked);
  const failedEnds = picked === null ? spans.flatMap((span) => design.spans[span].ends) : [];
  return {
    ...EMPTY_SCENE,
    ...scene,
    failedSpans: spans,
    failedNode: node,
    numbered: hasTwoCuts,
    involved: new Set([...failedEnds, ...scene.strokes.flatMap(({ arc }) => arc)]),
    legend: [["failed", "failed"], ...scene.legend],
  };
}

/** The units that some paths put on each span, as {arc, units, oneWay}. */
function flowsOf(paths) {
  const flows = new Map();
  for (const [arcs, units] of paths) {
    for (const arc of arcs) {
      if (!flows.has(spanOf(arc))) flows.set(spanOf(arc), { arc, units: 0, oneWay: true });
      const flow = flows.get(spanOf(arc));
      flow.units += units;
      flow.oneWay &&= flow.arc === arc;
    }
  }
  return flows;
}

/**
 * Each span is as wide as the restored units on it, and has an arrow if they all go one way.
 * Beside that runs a dashed line as wide as the lost lightpaths.
 */
function wholeOutcome({ aftermath, restorations, losses }) {
  const restored = flowsOf(restorations.map(({ path, units }) => [path, units]));
  const lost = flowsOf(losses.map(({ route, units }) => [route.arcs, units]));
  for (const span of aftermath.spans) lost.delete(span);
  const [mostRestored, mostLost] = [restored, lost].map((flows) =>
    largest([...flows.values()].map(({ units }) => units)),
  );
  const width = (units) => 0.7 + (5.3 * units) / Math.max(mostRestored, mostLost, 2);
  const strokes = [];
  for (const { arc, units, oneWay } of restored.values()) {
    strokes.push({ arc: nodesAlong([arc]), style: "path", width: width(units), arrow: oneWay });
  }
  for (const [span, { units }] of lost) {
    const beside = restored.get(span);
    const aside = beside ? (width(beside.units) + width(units)) / 2 + 1.5 : 0;
    strokes.push({ arc: design.spans[span].ends, style: "lost", width: width(units), aside });
  }
  const legend = [
    ["path", "restored", mostRestored],
    ["lost", "lost", mostLost],
  ]
    .filter(([, , most]) => most)
    .map(([style, text, most]) => [style, `${text}, up to ${number(most)} on a span`, width(most)]);
  const isOneCut = aftermath.spans.length === 1 && aftermath.node === null;
  return { strokes, legend, ends: isOneCut ? design.spans[aftermath.spans[0]].ends : [] };
}

const strokesOver = (arcs, look) => arcs.map((arc) => ({ arc: nodesAlong([arc]), ...look }));

/** A working route. Where it shares a span with one of the arcs `taken`, it runs beside that. */
function routeStrokes(route, taken) {
  const spans = new Set(taken.map(spanOf));
  const aside = (arc) => (spans.has(spanOf(arc)) ? 6 : 0);
  return route.flatMap((arc) => strokesOver([arc], { style: "working", aside: aside(arc) }));
}

function oneRestoration({ path, route, cycle }) {
  const ends = [tailOf(path[0]), headOf(path.at(-1))];
  const scene = { strokes: [], ends, legend: [["path", design.words.path]] };
  if (cycle !== null) {
    scene.strokes.push(...strokesAlong(closed(design.cycles[cycle].nodes), { style: "band" }));
    scene.legend.push(["band", cycleName(cycle).toLowerCase()]);
  }
  scene.strokes.push(...strokesOver(path, { style: "path", arrow: true }));
  if (route.length > 1) {
    scene.strokes.push(...routeStrokes(route, path));
    scene.legend.push(["working", "working route"]);
  }
  return scene;
}

/** A lost route, with the paths that should have saved it and the arcs that lack spare units. */
function oneLoss({ route, cause, attempts }) {
  const planned = [...new Set(attempts.flatMap(({ step }) => step.arcs))];
  const full = cause === "spareTaken" ? [...new Set(attempts.map(({ arc }) => arc))] : [];
  const legend = [["working", "working route"]];
  if (planned.length) legend.push(["path", `planned ${design.words.path}`, 2]);
  if (full.length) legend.push(["full", "spare units taken"]);
  const strokes = [
    ...strokesOver(full, { style: "full" }),
    ...strokesOver(planned, { style: "path", width: 2, arrow: true }),
    ...routeStrokes(route.arcs, planned),
  ];
  return { strokes, legend, ends: [route.start, route.end] };
}
