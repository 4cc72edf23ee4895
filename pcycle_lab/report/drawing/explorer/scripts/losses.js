// Which lightpaths a failure brings down, and why.

const NOTHING = 1e-9; // Less than this is what rounding leaves of no units at all.

/** For each node, a label that it shares with just the nodes that it can still reach. */
function partsAfter({ down }) {
  const part = design.nodes.map(() => null);
  for (const first of design.nodes.keys()) {
    const waiting = [first];
    while (waiting.length) {
      const node = waiting.pop();
      if (part[node] !== null) continue;
      part[node] = first;
      for (const arc of arcsFromNode[node]) if (!down[arc]) waiting.push(headOf(arc));
    }
  }
  return part;
}

function routesHitIn({ spans }) {
  const hit = new Set();
  for (const arc of spans.flatMap(bothArcs)) routesOverArc[arc].forEach((route) => hit.add(route));
  return [...hit];
}

/**
 * The lost lightpaths, as {route, units, cause, wavelengths, load, attempts}. A route has an entry
 * for each cause. Where protection has failed, `attempts` are those for the `load` that fell short.
 */
function lossesIn(aftermath) {
  const part = partsAfter(aftermath);
  const shortfalls = new Map();
  for (const [load, attempts] of aftermath.attempts) {
    shortfalls.set(load, shortfallsOf(load, attempts));
  }
  return routesHitIn(aftermath).flatMap((route) => {
    const cause = beyondHelp(route, aftermath.node, part);
    if (cause) {
      const wavelengths = route.byWavelength.map(([wavelength]) => wavelength);
      return { route, units: route.units, cause, wavelengths, load: null, attempts: [] };
    }
    if (design.endToEnd) return lossesOn(route, [route], shortfalls);
    const cutLoads = route.arcs.flatMap((arc) => (aftermath.down[arc] ? loadsOverArc[arc] : []));
    return lossesOn(route, cutLoads, shortfalls);
  });
}

/** Why no design of this scheme could save a route, or null if one could. */
function beyondHelp({ start, end }, failedNode, part) {
  if (start === failedNode || end === failedNode) return "endDown";
  if (part[start] !== part[end]) return "parted";
  return failedNode !== null && !design.endToEnd ? "throughNode" : null;
}

/** For each cause, a load's attempts that fell short, and the `shares` lost of each wavelength. */
function shortfallsOf(load, attempts) {
  const short = attempts.filter(({ step, carried }) => step.units - carried > NOTHING);
  const found = [...groupedBy(short, ({ cause }) => cause)].map(([cause, attempts]) => {
    const [shares, unitsOn] = [new Map(), new Map(load.byWavelength)];
    for (const { step, carried } of attempts) {
      addTo(shares, step.wavelength, (step.units - carried) / unitsOn.get(step.wavelength));
    }
    return { cause, attempts, shares };
  });
  const unplanned = load.units - sum(attempts.map(({ step }) => step.units));
  if (design.endToEnd && unplanned > 0) {
    const shares = new Map([[null, unplanned / load.units]]);
    found.push({ cause: "noBackup", attempts: [], shares });
  }
  return found;
}

/** Alike lightpaths share a loss evenly. Those that pass one cut may still be lost at the next. */
function lossesOn(route, brokenLoads, shortfalls) {
  const losses = [];
  let arriving = route.byWavelength;
  for (const load of brokenLoads) {
    const here = shortfalls.get(load);
    for (const { cause, attempts, shares } of here) {
      const hurt = arriving.filter(
        ([wavelength, units]) => units > NOTHING && shares.has(wavelength),
      );
      if (!hurt.length) continue;
      const wavelengths = hurt.map(([wavelength]) => wavelength);
      losses.push({
        route,
        units: sum(hurt.map(([wavelength, units]) => units * shares.get(wavelength))),
        cause,
        wavelengths,
        load,
        attempts: attempts.filter(({ step }) => wavelengths.includes(step.wavelength)),
      });
    }
    const lostShare = (wavelength) => sum(here.map(({ shares }) => shares.get(wavelength) ?? 0));
    arriving = arriving.map(([wavelength, units]) => [
      wavelength,
      units * (1 - lostShare(wavelength)),
    ]);
  }
  return losses;
}

/** How much a failure hits, and how much of that is lost: lightpaths, or without routes, units. */
function tollOf(aftermath, losses) {
  if (!design.hasRoutes) {
    return { hit: aftermath.brokenUnits, lost: aftermath.brokenUnits - aftermath.restoredUnits };
  }
  const unitsOf = (some) => sum(some.map(({ units }) => units));
  return { hit: unitsOf(routesHitIn(aftermath)), lost: unitsOf(losses) };
}

/** All that the map and the details show of a failure. */
function outcomeOf(subject) {
  const aftermath = new Aftermath(subject);
  const [losses, restorations] = [lossesIn(aftermath), aftermath.restorations()];
  return { aftermath, losses, restorations, ...tollOf(aftermath, losses) };
}
