// The words for what a failure does: its verdict, and the reason for each loss.

const arcName = (arc) => pathName(nodesAlong([arc]));
const bridgesOn = (arcs) => arcs.map(spanOf).filter((span) => design.spans[span].bridge);
const lightpathsName = (units) => counted(units, "lightpath");

/** One or two arcs or spans by name, or else the first and how many more there are. */
function someNames(things, name) {
  const distinct = [...new Set(things)];
  if (distinct.length <= 2) return joined(distinct.map(name), " and ");
  return [name(distinct[0]), ` and ${distinct.length - 1} more`];
}

/** What should have saved a load. */
const rescueName = ({ arcs }) =>
  design.endToEnd ? "Its backup" : ["The way round ", arcName(arcs[0])];

/**
 * For each cause of a loss, the `heading` of its list and the `reason` for one route. Those that
 * another design could avoid come first.
 */
const CAUSES = {
  spareTaken: {
    heading: "Spare units are taken",
    reason({ load, attempts }, { hasTwoCuts }) {
      const arcs = someNames(
        attempts.map(({ arc }) => arc),
        arcName,
      );
      const takers = hasTwoCuts ? "The first cut has" : "Other backups have";
      return [rescueName(load), " lacks spare units on ", arcs, `. ${takers} taken them.`];
    },
  },
  pathDown: {
    heading: `The ${design.words.path} is hit too`,
    reason({ load, attempts }, { node }) {
      if (node !== null) return ["Its backup passes through ", nodeName(node), " too."];
      const spans = attempts.map(({ arc }) => spanOf(arc));
      return [rescueName(load), " is cut too, at ", someNames(spans, spanName), "."];
    },
  },
  noBackup: {
    heading: "There is no backup",
    reason({ route }) {
      const [bridge] = bridgesOn(route.arcs);
      if (bridge === undefined || !design.usesCycles) return "The design gives it no backup.";
      return ["It has no backup, since no cycle passes the bridge ", spanName(bridge), "."];
    },
  },
  throughNode: {
    heading: "They pass through the node",
    reason: (_, { node }) => [
      "It passes through ",
      nodeName(node),
      ", and this scheme restores only spans.",
    ],
  },
  parted: {
    heading: "No way is left between the ends",
    reason({ route }, { node, down }) {
      if (node !== null) return ["Every way between its ends passes through ", nodeName(node), "."];
      const [bridge] = bridgesOn(route.arcs.filter((arc) => down[arc]));
      if (bridge === undefined) return "Every way between its ends crosses a cut span.";
      return ["Every way between its ends crosses the bridge ", spanName(bridge), "."];
    },
  },
  endDown: {
    heading: "They start or end at the node",
    reason: ({ route }, { node }) => [
      route.start === node ? "It starts at " : "It ends at ",
      nodeName(node),
      ".",
    ],
  },
};

function verdictOn({ aftermath, hit, lost }) {
  const { brokenUnits, restoredUnits } = aftermath;
  if (!brokenUnits) return "This failure breaks no working unit.";
  const restored = `${number(restoredUnits)} of ${unitsName(brokenUnits)} restored.`;
  if (lost < NOTHING) return restored;
  const areLost = `${number(lost) === "1" ? "is" : "are"} lost.`;
  if (design.endToEnd || !design.hasRoutes) return `${restored} ${number(lost)} ${areLost}`;
  return `${restored} Of ${lightpathsName(hit)} hit, ${number(lost)} ${areLost}`;
}

/** What a reader needs to know to make sense of the verdict, as a list of sentences. */
function remarksOn({ aftermath, losses, lost }) {
  const { spans, node, hasTwoCuts } = aftermath;
  const remarks = [];
  if (node === null) {
    for (const span of spans) if (design.spans[span].bridge) remarks.push(bridgeRemark(span));
  } else if (lost && !design.endToEnd) {
    remarks.push("This scheme restores a span between its two ends, so it cannot avoid a node.");
  } else if (lost && !design.survivesNodes) {
    remarks.push("The design was not made for node failures.");
  }
  if (hasTwoCuts) {
    remarks.push("The first cut keeps its spare units, and the second shares what is left.");
    if (design.planForTwoCuts) {
      remarks.push("With two cuts, each route takes the shortest backups that its cycles offer.");
    }
  }
  if (losses.some(({ units }) => Math.abs(units - Math.round(units)) > NOTHING)) {
    remarks.push("Lightpaths that are alike share a loss evenly, so a count can be a fraction.");
  }
  if (!design.hasRoutes) {
    remarks.push(
      "This design lists no routes, like older files and those of traffic=working. " +
        "Naming the lost lightpaths and cutting a second span both need routes.",
    );
  }
  return remarks;
}

function bridgeRemark(span) {
  let meaning = "Nothing can go round it, so its units are unprotected.";
  if (design.endToEnd && design.usesCycles) {
    meaning =
      "No cycle passes it, so a lightpath that crosses it has no backup, and is lost " +
      "wherever its route is cut.";
  } else if (design.endToEnd) {
    meaning =
      "A backup has to cross it too, so its cut brings down every lightpath on it. " +
      "Their backups protect only the rest of their routes.";
  }
  return [spanName(span), " is a bridge: no other way joins its ends. ", meaning];
}
