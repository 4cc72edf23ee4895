// The panel that says in words what the map shows. Each function returns the panel's content.

const note = (...content) => html("p", { class: "note" }, content);
const button = (text, click) => html("button", { class: "plain-button", click }, text);

function title(actions, ...content) {
  const clear = button("Clear", () => actions.choose(null));
  return html("div", { class: "title" }, html("h2", { tabindex: -1 }, content), clear);
}

/** A list of buttons. `entry` makes the content of the <li> for one item. */
function choices(items, entry, firstLength) {
  const list = html("ul", { class: "choices" });
  const pages = new PagedList(list, ".choice", (item) => html("li", {}, entry(item)), firstLength);
  pages.show(items);
  return [list, pages.more];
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
  if (design.groups.length)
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
    const entry = ([place, units]) => {
      const route = routes[place].arcs;
      const names = [pathName(nodesAlong(route)), ` (${unitsName(units)})`];
      return pickable({ route }, actions, names);
    };
    return [
      html("h3", {}, `It protects ${counted(cycle.routes.length, "working route")}`),
      choices(cycle.routes, entry),
    ];
  }
  if (!design.protectsStraddling) return note("It protects only its own spans.");
  return [
    html("h3", {}, counted(cycle.offCycle.length, "straddling span")),
    spanChoices(cycle.offCycle, actions),
  ];
}
