// What is chosen, and keeping the map, the details, the tables and the address in step with it.

const state = {
  subject: null, // {kind: "span" | "node" | "group" | "cycle", index}, or null for the overview
  picked: null, // the restoration that was clicked
  previewed: null, // the restoration under the mouse or the keyboard's focus
  load: "working", // what the spans' widths show in the overview
};

const actions = {
  choose(subject) {
    const hadFocus = byId("details").contains(document.activeElement);
    Object.assign(state, { subject, picked: null, previewed: null, load: "working" });
    replaceContent(byId("details"), currentDetails());
    byId("details").scrollTop = 0;
    if (hadFocus) byId("details").querySelector("h2").focus({ preventScroll: true });
    if (subject) map.reveal(subject);
    map.show(currentScene());
    tables.mark(subject);
    const said = byId("details").querySelectorAll("h2, .verdict");
    byId("announcement").textContent = [...said].map((part) => part.textContent).join(". ");
    history.replaceState(null, "", subject ? `#${subject.kind}-${subject.index + 1}` : "#");
  },

  pick(restoration) {
    state.picked = state.picked === restoration ? null : restoration;
    for (const entry of byId("details").querySelectorAll("[data-restoration]")) {
      entry.setAttribute("aria-pressed", Number(entry.dataset.restoration) === state.picked);
    }
    actions.preview(null);
  },

  preview(restoration) {
    state.previewed = restoration;
    map.show(currentScene());
  },

  showLoad(load) {
    state.load = load;
    map.show(currentScene());
  },
};

function currentScene() {
  const { subject } = state;
  if (subject === null) return overviewScene(state.load);
  if (subject.kind === "cycle") return cycleScene(subject.index);
  return failureScene(failureOf(subject), state.previewed ?? state.picked);
}

function currentDetails() {
  const { subject } = state;
  if (subject === null) return overviewDetails(actions);
  if (subject.kind === "cycle") return cycleDetails(subject.index, actions);
  return failureDetails(subject, actions);
}

/** The subject that an address such as "#span-3" names, or null if the design has none such. */
function subjectAt(address) {
  const [, kind, place] = /^#(span|node|cycle|group)-(\d+)$/.exec(address) ?? []; // As "#span-3".
  const lists = {
    span: design.spans,
    node: design.nodes,
    cycle: design.cycles,
    group: design.failures.group,
  };
  return lists[kind]?.[place - 1] ? { kind, index: place - 1 } : null;
}

/** On a phone the details lie above the tables, and so out of sight of the row that was tapped. */
function chooseFromTable(subject) {
  actions.choose(subject);
  if (!document.activeElement.matches(":focus-visible")) {
    byId("details").scrollIntoView({ block: "nearest" });
  }
}

function onShortcut(event) {
  if (event.target === byId("filter") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { n: 1, p: -1 }[event.key.toLowerCase()];
  if (step) actions.choose(tables.next(state.subject, step));
  if (event.key === "Escape") actions.choose(null);
}

byId("name").textContent = design.name;
byId("kind").textContent = design.kind;
replaceContent(byId("totals"), terms(design.totals));

const map = new NetworkMap(actions.choose);
const tables = new Tables({ choose: chooseFromTable, pointAt: (subject) => map.pointAt(subject) });

document.addEventListener("keydown", onShortcut);
window.addEventListener("hashchange", () => actions.choose(subjectAt(location.hash)));
actions.choose(subjectAt(location.hash || design.start));
