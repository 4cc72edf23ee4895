// The sortable tables of spans, cycles, nodes and groups, each under its tab.

const MOST_NODES_AT_ONCE = 50;

const byName = new Intl.Collator("en", { numeric: true }).compare;
const namesOf = (nodes) => nodes.map((node) => design.nodes[node].name);

function failureColumns(kind) {
  const tolls = new Map();
  const toll = (index) => {
    if (!tolls.has(index)) {
      const aftermath = new Aftermath({ kind, index });
      tolls.set(index, tollOf(aftermath, lossesIn(aftermath)));
    }
    return tolls.get(index);
  };
  return [
    ["Restored", (index) => toll(index).hit - toll(index).lost],
    ["Lost", (index) => toll(index).lost],
  ];
}

/**
 * For each table: `name` heads a row and `sortName` orders it, `nodes` are what the filter
 * searches, and each column is a heading, a function from the row's index to a number, and
 * perhaps a function that formats the number.
 */
function tableDescriptions() {
  const { spans, cycles, groups, words } = design;
  const things = design.hasRoutes ? "lightpaths" : "units";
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
      count: design.nodes.length,
      columns: [["Spans", (node) => spansAtNode[node].length], ...failureColumns("node")],
      playsFailures: true,
      name: nodeName,
      sortName: (node) => design.nodes[node].name,
      nodes: (node) => [node],
      note: `The ${things} that are restored and lost when the node fails.`,
    },
    {
      kind: "group",
      tab: "Groups",
      heading: "Shared-risk group",
      count: groups.length,
      columns: [["Spans", (group) => groups[group].spans.length], ...failureColumns("group")],
      playsFailures: true,
      name: groupName,
      sortName: (group) => groups[group].name,
      nodes: (group) => groups[group].spans.flatMap((span) => spans[span].ends),
      note: `The ${things} that are restored and lost when all the group's spans are cut.`,
    },
  ];
  return tables.filter(({ kind, count }) => count > 0 || kind === "span");
}

class SortableTable {
  constructor(description, actions) {
    const { kind, count, heading, sortName, note } = description;
    const indices = [...Array(count).keys()];
    // A column with no known value, such as km without lengths, is left out.
    const columns = description.columns.filter(([, value]) =>
      indices.some((i) => value(i) !== null),
    );
    Object.assign(this, { description, columns, actions, order: indices });
    Object.assign(this, { wanted: null, marked: [] });
    this.headings = [[heading, sortName], ...columns].map(([text, value], column) =>
      html(
        "th",
        { scope: "col" },
        html("button", { click: () => this.sortBy(column, value) }, text),
      ),
    );
    this.body = html("tbody");
    this.pages = new PagedList(this.body, "button", (index) => this.row(index));
    this.note = html("p", { class: "note" }, note);
    const table = html("table", {}, html("thead", {}, html("tr", {}, this.headings)), this.body);
    const roles = { role: "tabpanel", id: `${kind}-table`, "aria-labelledby": `${kind}-tab` };
    this.element = html("div", roles, table, this.pages.more, this.note);
    this.sortBy(0, sortName);
  }

  row(index) {
    const { kind, name, playsFailures } = this.description;
    const { chooseRow, pointAt } = this.actions;
    const cells = this.columns.map(() => html("td", {}, "…"));
    const fillCells = () => {
      this.columns.forEach(([, value, format = number], column) => {
        cells[column].textContent = format(value(index));
      });
    };
    // Playing the failures of all rows at once would freeze the page of a large design.
    if (playsFailures && design.nodes.length > MOST_NODES_AT_ONCE) setTimeout(fillCells);
    else fillCells();
    return html(
      "tr",
      {
        "aria-current": this.marked.includes(index),
        click: (event) => chooseRow({ kind, index }, event),
        mouseenter: () => pointAt({ kind, index }),
        mouseleave: () => pointAt(null),
      },
      html("th", { scope: "row" }, html("button", {}, name(index))),
      cells,
    );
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
    this.pages.show(this.shown);
    this.note.textContent = this.shown.length || !this.wanted ? note : "No row has such a node.";
    this.element.scrollTop = 0;
  }

  mark(indices) {
    this.marked = indices;
    [...this.body.children].forEach((row, place) => {
      row.setAttribute("aria-current", indices.includes(this.shown[place]));
    });
  }

  /** Scroll to a row, and let Tab enter the table there. */
  scrollTo(index) {
    const position = this.shown.indexOf(index);
    if (position < 0) return;
    this.pages.extendTo(PAGE_LENGTH * Math.ceil((position + 1) / PAGE_LENGTH), position);
    const row = this.body.children[position];
    const [place, frame] = [row, this.element].map((element) => element.getBoundingClientRect());
    if (place.top < frame.top + place.height || place.bottom > frame.bottom) {
      this.element.scrollTop += place.top - frame.top - frame.height / 2;
    }
  }
}

/** The tabs. A table is made when it is first opened, since its figures can take a while. */
class Tables {
  constructor(actions) {
    Object.assign(this, { actions, tables: new Map(), tabs: new Map(), wanted: null });
    this.descriptions = new Map(tableDescriptions().map((one) => [one.kind, one]));
    for (const { kind, tab } of this.descriptions.values()) {
      const open = () => this.open(kind);
      const roles = { role: "tab", id: `${kind}-tab`, "aria-controls": `${kind}-table` };
      this.tabs.set(kind, html("button", { ...roles, click: open, focus: open }, tab));
    }
    replaceContent(byId("tabs"), [...this.tabs.values()]);
    moveByArrows(byId("tabs"), "button", ["ArrowLeft", "ArrowRight"]);
    this.open("span");
  }

  filter(nodes) {
    this.wanted = nodes;
    this.tables.forEach((table) => table.filter(nodes));
  }

  open(opened) {
    this.opened = opened;
    if (!this.tables.has(opened)) {
      const table = new SortableTable(this.descriptions.get(opened), this.actions);
      if (this.wanted) table.filter(this.wanted);
      this.tables.set(opened, table);
      byId("tables").append(table.element);
    }
    this.tables.forEach((table, kind) => (table.element.hidden = kind !== opened));
    this.tabs.forEach((tab, kind) => tab.setAttribute("aria-selected", kind === opened));
    makeTabStop([...this.tabs.values()], this.tabs.get(opened));
  }

  /** Mark the subject's row, or the rows of both its cuts, and open its table there. */
  mark(subject) {
    if (subject) this.open(subject.kind);
    this.tables.forEach((table, kind) => {
      table.mark(kind === subject?.kind ? [subject.index, subject.second] : []);
    });
    if (subject) this.tables.get(subject.kind).scrollTo(subject.second ?? subject.index);
  }

  /** The row `step` places after the subject's in the open table, as it is sorted and filtered. */
  next(subject, step) {
    const { shown } = this.tables.get(this.opened);
    if (!shown.length) return null;
    const isListed = subject?.kind === this.opened;
    const here = isListed ? shown.indexOf(subject.second ?? subject.index) : -1;
    const there = here < 0 ? Math.min(step, 0) : (here + step) % shown.length;
    return { kind: this.opened, index: shown.at(there) };
  }
}
