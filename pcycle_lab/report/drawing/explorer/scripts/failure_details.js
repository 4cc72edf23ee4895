// The details of a failure: its verdict, the lightpaths that are lost, and the paths that restore.

const FIRST_LOSSES = 5; // So few of each cause, that all the causes are seen at a glance.
const FIRST_RESTORATIONS = 25;

const smallLine = (...content) => html("span", { class: "note" }, content);
const summaryLine = (left, right) =>
  html("span", { class: "summary" }, html("span", {}, left), html("span", {}, right));

function countedHeading(text, count, tag = "h3") {
  return html(tag, {}, text, " ", html("span", { class: "count" }, count));
}

function failureDetails(subject, outcome, actions) {
  const { kind, index, second } = subject;
  const heading = {
    span: () => ["Cut of ", joined(outcome.aftermath.spans.map(spanName), ", then ")],
    node: () => ["Failure of ", nodeName(index)],
    group: () => ["Cut of group ", groupName(index)],
  }[kind]();
  const remarks = remarksOn(outcome).map((remark) => html("span", { class: "remark" }, remark));
  return [
    title(actions, heading),
    kind === "group" ? note(joined(outcome.aftermath.spans.map(spanName), ", ")) : null,
    html("p", { class: outcome.lost > NOTHING ? "verdict loss" : "verdict" }, verdictOn(outcome)),
    kind === "span" && design.hasRoutes ? secondCutControls(index, second, actions) : null,
    remarks.length ? note(joined(remarks, " ")) : null,
    outcome.losses.length ? lostLightpaths(outcome, actions) : null,
    outcome.restorations.length ? restoringPaths(kind, outcome, actions) : null,
  ];
}

function secondCutControls(first, second, actions) {
  if (second !== undefined) {
    const swapped = { kind: "span", index: second, second: first };
    const buttons = [
      button("Repair the second", () => actions.choose({ kind: "span", index: first })),
      button("Swap the order", () => actions.choose(swapped)),
    ];
    const hint = note("Pick a span to move the second cut.");
    return html("div", { class: "buttons" }, buttons, hint);
  }
  const prompt = html("span", { class: "note", role: "status" });
  const toggle = button("Cut a second span", () => {
    const waiting = actions.toggleSecondCut();
    toggle.setAttribute("aria-pressed", waiting);
    prompt.textContent = waiting ? "Pick it on the map or in the table." : "";
  });
  filled(toggle, { id: "second-cut", "aria-pressed": false }, []);
  return html("div", { class: "buttons" }, toggle, prompt);
}

/** A line of a list that shows its `item` alone on the map, while it is pointed at or pressed. */
function pickable(item, actions, ...content) {
  const attributes = {
    class: "choice",
    "aria-pressed": false,
    click: (event) => actions.pick(item, event.currentTarget),
    pointerenter: (event) => event.pointerType === "mouse" && actions.preview(item),
    pointerleave: () => actions.preview(null),
    focus: (event) => event.target.matches(":focus-visible") && actions.preview(item),
    blur: () => actions.preview(null),
  };
  return html("button", attributes, content);
}

/** The losses under their causes, the largest first. A long list can be searched. */
function lostLightpaths({ aftermath, losses, lost }, actions) {
  const sorted = [...losses].sort(
    (one, other) =>
      other.units - one.units ||
      one.route.start - other.route.start ||
      one.route.end - other.route.end,
  );
  const lists = html("div");
  const list = (text) => {
    const ends = findNodes(text)?.best;
    const isWanted = ({ route }) => !ends || ends.includes(route.start) || ends.includes(route.end);
    const byCause = groupedBy(sorted.filter(isWanted), ({ cause }) => cause);
    const sections = Object.entries(CAUSES).map(([cause, { heading }]) => {
      const some = byCause.get(cause);
      if (!some) return null;
      return [
        countedHeading(heading, number(sum(some.map(({ units }) => units))), "h4"),
        choices(some, (loss) => lossEntry(loss, aftermath, actions), FIRST_LOSSES),
      ];
    });
    replaceContent(lists, byCause.size ? sections : note("None starts or ends at such a node."));
  };
  list("");
  const search = searchField({ placeholder: "Only those from or to a node" }, list);
  return html(
    "div",
    { id: "losses" },
    countedHeading("Lost", lightpathsName(lost)),
    losses.length > FIRST_LOSSES ? search : null,
    lists,
  );
}

function lossEntry(loss, aftermath, actions) {
  const { route, units, cause } = loss;
  const wavelengths = distinctWavelengths(loss.wavelengths);
  const share = route.units - units > NOTHING ? `${number(units)} of ` : "";
  return pickable(
    loss,
    actions,
    summaryLine(html("strong", {}, pathName([route.start, route.end])), [
      share,
      lightpathsName(route.units),
    ]),
    html("span", { class: "reason" }, CAUSES[cause].reason(loss, aftermath)),
    route.arcs.length > 1 ? smallLine(pathName(nodesAlong(route.arcs))) : null,
    wavelengths.length ? smallLine(`on ${wavelengthsName(wavelengths)}`) : null,
  );
}

/** The restorations. Those of a cut span are listed by the way in which their units crossed it. */
function restoringPaths(kind, { aftermath, restorations }, actions) {
  const list = (some) => choices(some, (one) => restorationEntry(one, actions), FIRST_RESTORATIONS);
  const across = (arc) => {
    const crossing = restorations.filter(({ route }) => route.includes(arc));
    const restored = number(sum(crossing.map(({ units }) => units)));
    const working = design.spans[spanOf(arc)].working[arc % 2];
    return [
      countedHeading(arcName(arc), `${restored} of ${unitsName(working)}`, "h4"),
      list(crossing),
    ];
  };
  return html(
    "div",
    { id: "restorations" },
    countedHeading("Restored", unitsName(aftermath.restoredUnits)),
    note("Pick a path to see it alone."),
    kind === "span" ? aftermath.spans.flatMap(bothArcs).map(across) : list(restorations),
  );
}

function restorationEntry(restoration, actions) {
  const { units, path, route, km, cycle, wavelengths } = restoration;
  const carrier = cycle === null ? "" : ` on ${cycleName(cycle).toLowerCase()}`;
  const length = [counted(path.length, "hop"), ...(km === null ? [] : [`${lengthName(km)} km`])];
  return [
    pickable(
      restoration,
      actions,
      summaryLine([html("strong", {}, unitsName(units)), carrier], length.join(", ")),
      smallLine(pathName(nodesAlong(path))),
      route.length > 1 ? smallLine("instead of ", pathName(nodesAlong(route))) : null,
      wavelengths.length ? smallLine(`on ${wavelengthsName(wavelengths)}`) : null,
    ),
    cycle === null
      ? null
      : button(`Open ${cycleName(cycle).toLowerCase()}`, () =>
          actions.choose({ kind: "cycle", index: cycle }),
        ),
  ];
}
