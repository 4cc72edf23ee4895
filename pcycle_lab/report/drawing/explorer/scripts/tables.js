// The sortable tables of spans, cycles, nodes and groups, each under its tab.

const byName = new Intl.Collator("en", { numeric: true }).compare;
const namesOf = (nodes) => nodes.map((node) => design.nodes[node].name);

function failureColumns(kind) {
  return [
    ["Restored", (index) => failureOf({ kind, index }).restored],
    ["Lost", (index) => failureOf({ kind, index }).lost],
  ];
}

/**
 * For each table: `name` heads a row and `sortName` orders it, `nodes` are what the filter
 * searches, and each column is a heading, a function from the row's index to a number, and
 * perhaps a function that formats the number.
 */
function tableDescriptions() {
  const { spans, cycles, failures, words } = design;
  const spanColumns = [
    ["km", (span) => spans[span].km, lengthName],
    ["Working", (span) => totalLoad(spans[span], "working")],
    ["Spare", (span) => totalLoad(spans[span], "spare")],
  ];
  const cycleColumns = [
    ["Copies", (cycle) => cycles[cycle].copies],
    ["Spans", (cycle) => cycles[cycle].nodes.length],
    ["km", (cycle) => cycles[cycle].km, lengthName],
    ["Spare", (cycle) => cycles[cycle].spare],
  ];
  const tables = [
    {
      kind: "span",
      tab: "Spans",
      heading: "Span",
      count: spans.length,
      columns: spanColumns,
      name: (span) => [
        spanName(span),
        spans[span].bridge ? html("span", { class: "note" }, " (bridge)") : null,
      ],
      sortName: (span) => namesOf(spans[span].ends).join(" "),
      nodes: (span) => spans[span].ends,
      note: "Units are summed over both directions.",
    },
    {
      kind: "cycle",
      tab: "Cycles",
      heading: "Cycle",
      count: cycles.length,
      columns: cycleColumns,
      name: cycleName,
      sortName: cycleName,
      nodes: (cycle) => cycles[cycle].nodes,
      note: `The ${words.cycle}s are numbered by the spare units that they hold.`,
    },
    {
      kind: "node",
      tab: "Nodes",
      heading: "Node",
      count: failures.node.length,
      columns: [["Spans", (node) => spansAtNode[node].length], ...failureColumns("node")],
      name: nodeName,
      sortName: (node) => design.nodes[node].name,
      nodes: (node) => [node],
      note: "The units that are restored and lost when the node fails.",
    },
    {
      kind: "group",
      tab: "Groups",
      heading: "Shared-risk group",
      count: failures.group.length,
      columns: [
        ["Spans", (group) => failures.group[group].spans.length],
        ...failureColumns("group"),
      ],
      name: groupName,
      sortName: (group) => failures.group[group].name,
      nodes: (group) => failures.group[group].spans.flatMap((span) => spans[span].ends),
      note: "The units that are restored and lost when all the group's spans are cut.",
    },
  ];
  return tables.filter(({ kind, count }) => count > 0 || kind === "span");
}

class SortableTable {
  constructor(description, { choose, pointAt }) {
    const { kind, count, name, heading, sortName, note } = description;
    const indices = [...Array(count).keys()];
    // A column with no known value, such as km without lengths, is left out.
    const columns = description.columns.filter(([, value]) =>
      indices.some((i) => value(i) !== null),
    );
    Object.assign(this, { description, order: indices, wanted: null });
    this.rows = indices.map((index) =>
      html(
        "tr",
        {
          click: () => choose({ kind, index }),
          mouseenter: () => pointAt({ kind, index }),
          mouseleave: () => pointAt(null),
        },
        html("th", { scope: "row" }, html("button", {}, name(index))),
        columns.map(([, value, format = number]) => html("td", {}, format(value(index)))),
      ),
    );
    this.headings = [[heading, sortName], ...columns].map(([text, value], column) =>
      html(
        "th",
        { scope: "col" },
        html("button", { click: () => this.sortBy(column, value) }, text),
      ),
    );
    this.body = html("tbody");
    this.note = html("p", { class: "note" }, note);
    const table = html("table", {}, html("thead", {}, html("tr", {}, this.headings)), this.body);
    const roles = { role: "tabpanel", id: `${kind}-table`, "aria-labelledby": `${kind}-tab` };
    this.element = html("div", roles, table, this.note);
    this.sortBy(0, sortName);
    moveByArrows(this.body, "button");
  }

  /** Names start from A and numbers from the largest. A second click turns the order round. */
  sortBy(column, value) {
    const before = this.headings[column].getAttribute("aria-sort");
    const ascending = before ? before === "descending" : column === 0;
    const compare = column === 0 ? byName : (one, other) => one - other;
    this.headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    this.headings[column].setAttribute("aria-sort", ascending ? "ascending" : "descending");
    this.order.sort((i, j) => {
      const [one, other] = [value(i), value(j)];
      if (one === null || other === null) return (one === null) - (other === null); // unknown last
      return ascending ? compare(one, other) : compare(other, one);
    });
    this.fill();
  }

  /** Show only the rows with one of a set of nodes, or all rows for null. */
  filter(nodes) {
    this.wanted = nodes;
    this.fill();
  }

  fill() {
    const { nodes, note } = this.description;
    this.shown = this.order.filter(
      (index) => !this.wanted || nodes(index).some((node) => this.wanted.has(node)),
    );
    replaceContent(
      this.body,
      this.shown.map((index) => this.rows[index]),
    );
    this.note.textContent = this.shown.length || !this.wanted ? note : "No row has such a node.";
    makeTabStop([...this.body.querySelectorAll("button")]);
    this.element.scrollTop = 0;
  }

  mark(chosen) {
    this.rows.forEach((row, index) => row.setAttribute("aria-current", index === chosen));
  }

  /** Scroll to a row, and let Tab enter the table there. */
  scrollTo(index) {
    const row = this.rows[index];
    if (!row.isConnected) return;
    makeTabStop([...this.body.querySelectorAll("button")], row.querySelector("button"));
    const [place, frame] = [row, this.element].map((element) => element.getBoundingClientRect());
    if (place.top < frame.top + place.height || place.bottom > frame.bottom) {
      this.element.scrollTop += place.top - frame.top - frame.height / 2;
    }
  }
}

class Tables {
  constructor(actions) {
    this.tables = new Map();
    this.tabs = new Map();
    for (const description of tableDescriptions()) {
      const { kind, tab } = description;
      const open = () => this.open(kind);
      const roles = { role: "tab", id: `${kind}-tab`, "aria-controls": `${kind}-table` };
      this.tables.set(kind, new SortableTable(description, actions));
      this.tabs.set(kind, html("button", { ...roles, click: open, focus: open }, tab));
    }
    replaceContent(byId("tabs"), [...this.tabs.values()]);
    replaceContent(
      byId("tables"),
      [...this.tables.values()].map(({ element }) => element),
    );
    moveByArrows(byId("tabs"), "button", ["ArrowLeft", "ArrowRight"]);
    this.open("span");
  }

  filter(nodes) {
    this.tables.forEach((table) => table.filter(nodes));
  }

  open(opened) {
    this.opened = opened;
    this.tables.forEach((table, kind) => {
      table.element.hidden = kind !== opened;
      this.tabs.get(kind).setAttribute("aria-selected", kind === opened);
    });
    makeTabStop([...this.tabs.values()], this.tabs.get(opened));
  }

  /** Mark the subject's row, and open its table there. */
  mark(subject) {
    this.tables.forEach((table, kind) => table.mark(kind === subject?.kind ? subject.index : null));
    if (!this.tables.has(subject?.kind)) return;
    this.open(subject.kind);
    this.tables.get(subject.kind).scrollTo(subject.index);
  }

  /** The row `step` places after the subject's in the open table, as it is sorted and filtered. */
  next(subject, step) {
    const { shown } = this.tables.get(this.opened);
    if (!shown.length) return subject;
    const here = subject?.kind === this.opened ? shown.indexOf(subject.index) : -1;
    const there = here < 0 ? Math.min(step, 0) : (here + step) % shown.length;
    return { kind: this.opened, index: shown.at(there) };
  }
}
