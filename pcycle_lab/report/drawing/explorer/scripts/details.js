// The panel that says in words what the map shows. Each function returns the panel's content.

const MOST_LISTED = 200; // A longer list gets a button that shows the rest.

const note = (...content) => html("p", { class: "note" }, content);
const button = (text, click) => html("button", { class: "plain-button", click }, text);

function title(actions, ...content) {
  const clear = button("Clear", () => actions.choose(null));
  return html("div", { class: "title" }, html("h2", { tabindex: -1 }, content), clear);
}

/** A list of buttons. `entry` makes the content of the <li> for one item. */
function choices(items, entry) {
  const entries = (some) => some.map((item) => html("li", {}, entry(item)));
  const list = html("ul", { class: "choices" }, entries(items.slice(0, MOST_LISTED)));
  moveByArrows(list, ".choice");
  if (items.length <= MOST_LISTED) return list;
  const more = button(`Show all ${number(items.length)}`, () => {
    filled(list, {}, entries(items.slice(MOST_LISTED)));
    list.children[MOST_LISTED].firstChild.focus();
    more.remove();
  });
  return [list, more];
}

function spanChoices(spans, actions) {
  return choices(spans, (index) =>
    html(
      "button",
      { class: "choice", click: () => actions.choose({ kind: "span", index }) },
      spanName(index),
    ),
  );
}

function overviewDetails(actions) {
  const things = ["Click a span to cut it, or a node to fail it."];
  if (design.failures.group.length)
    things.push("Pick a shared-risk group from its table to cut all its spans.");
  if (design.cycles.length) things.push("Pick a cycle from its table to see what it protects.");
  const loads = ["working", "spare"].map((load) => {
    const toggle = button(`${load} units`, () => {
      loads.forEach((other) => other.setAttribute("aria-pressed", other === toggle));
      actions.showLoad(load);
    });
    return filled(toggle, { "aria-pressed": load === "working" }, []);
  });
  return [
    html("h2", { tabindex: -1 }, "Explore this design"),
    // A phone's header has no room for these.
    html(
      "div",
      { class: "phone-only" },
      note(design.kind),
      html("dl", { class: "facts" }, terms(design.totals)),
    ),
    html("p", {}, things.join(" ")),
    html("p", { class: "verdict" }, design.verdict),
    html("div", { class: "buttons" }, note("Widths show"), loads),
    note("Drag the map to pan it, and scroll or pinch to zoom. More names appear as you zoom in."),
    keyboardHelp(),
  ];
}

function keyboardHelp() {
  const keys = [
    [["N", "P"], "Next or previous row of the table"],
    [["Esc"], "Clear the choice"],
    [["Tab"], "Go to the map, a list or a table"],
    [["↑", "↓"], "Move in a list, or pan the map"],
    [["+", "−", "0"], "Zoom or fit the map"],
  ];
  const entries = keys.map(([names, effect]) => [
    html(
      "dt",
      {},
      names.map((name) => html("kbd", {}, name)),
    ),
    html("dd", {}, effect),
  ]);
  return html(
    "div",
    { class: "keyboard-help" },
    html("h3", {}, "Keys"),
    html("dl", { class: "keys" }, entries),
  );
}

function cycleDetails(index, actions) {
  const cycle = design.cycles[index];
  const facts = [
    ["Copies", number(cycle.copies)],
    ["Spans", number(cycle.nodes.length)],
    ["Spare units", number(cycle.spare)],
  ];
  if (cycle.km !== null) facts.push(["Length", `${lengthName(cycle.km)} km`]);
  const order = joined(
    closed(cycle.nodes).map(nodeName),
    design.bothWays ? "\u00a0↔ " : "\u00a0→ ",
  );
  return [
    title(actions, cycleName(index)),
    html("dl", { class: "facts" }, terms(facts)),
    note(order),
    cycle.wavelengths.length ? note(`On ${wavelengthsName(cycle.wavelengths)}.`) : null,
    protectedByCycle(cycle, actions),
  ];
}

function protectedByCycle(cycle, actions) {
  if (cycle.routes.length) {
    const routes = cycle.routes.map(({ route, units }) =>
      note(pathName(route), ` (${unitsName(units)})`),
    );
    return [html("h3", {}, `It protects ${counted(routes.length, "working route")}`), routes];
  }
  if (!design.protectsStraddling) return note("It protects only its own spans.");
  return [
    html("h3", {}, counted(cycle.offCycle.length, "straddling span")),
    spanChoices(cycle.offCycle, actions),
  ];
}

function failureDetails(subject, actions) {
  const failure = failureOf(subject);
  const heading = {
    span: () => ["Cut of ", spanName(subject.index)],
    node: () => ["Failure of ", nodeName(subject.index)],
    group: () => ["Cut of group ", groupName(subject.index)],
  }[subject.kind]();
  return [
    title(actions, heading),
    subject.kind === "group" ? note(joined(failure.spans.map(spanName), ", ")) : null,
    html("p", { class: failure.lost ? "verdict loss" : "verdict" }, failure.verdict),
    failure.restorations.length
      ? note("Pick a path to see it alone.")
      : null,
    subject.kind === "span"
      ? byDirection(subject.index, failure.restorations, actions)
      : choices(failure.restorations, (index) => restorationEntry(index, actions)),
  ];
}

/** A cut span's restorations, listed by the way in which their units crossed it. */
function byDirection(span, restorations, actions) {
  const { ends, working } = design.spans[span];
  return [ends, [...ends].reverse()].map(([from, to], way) => {
    const crossing = restorations.filter((index) =>
      arcsAlong(design.restorations[index].route).some((arc) => arc[0] === from && arc[1] === to),
    );
    const restored = sum(crossing.map((index) => design.restorations[index].units));
    return [
      html(
        "h3",
        {},
        pathName([from, to]),
        " ",
        html("span", { class: "count" }, `${number(restored)} of ${unitsName(working[way])}`),
      ),
      choices(crossing, (index) => restorationEntry(index, actions)),
    ];
  });
}

function restorationEntry(index, actions) {
  const { units, path, route, km, cycle, wavelengths } = design.restorations[index];
  const carrier = cycle === null ? "" : ` on ${cycleName(cycle).toLowerCase()}`;
  const length = [
    counted(path.length - 1, "hop"),
    ...(km === null ? [] : [`${lengthName(km)} km`]),
  ];
  const listeners = {
    click: () => actions.pick(index),
    pointerenter: (event) => event.pointerType === "mouse" && actions.preview(index),
    pointerleave: () => actions.preview(null),
    focus: (event) => event.target.matches(":focus-visible") && actions.preview(index),
    blur: () => actions.preview(null),
  };
  const line = (...content) => html("span", { class: "note" }, content);
  return [
    html(
      "button",
      { class: "choice", "aria-pressed": false, "data-restoration": index, ...listeners },
      html(
        "span",
        { class: "summary" },
        html("span", {}, html("strong", {}, unitsName(units)), carrier),
        html("span", {}, length.join(", ")),
      ),
      line(pathName(path)),
      route.length > 2 ? line("instead of ", pathName(route)) : null,
      wavelengths.length ? line(`on ${wavelengthsName(wavelengths)}`) : null,
    ),
    cycle === null
      ? null
      : button(`Open ${cycleName(cycle).toLowerCase()}`, () =>
          actions.choose({ kind: "cycle", index: cycle }),
        ),
  ];
}
