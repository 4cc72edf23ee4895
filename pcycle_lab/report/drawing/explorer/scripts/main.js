// What is chosen, and keeping the map, the details, the tables and the address in step with it.

const PANELS = ["details", "lists"];

const state = {
  // {kind: "span" | "node" | "group" | "cycle", index}, or null for the overview. The cut of a
  // span may have the index of a `second` one.
  subject: null,
  outcome: null, // what the subject does, if it is a failure
  keepsFirstCut: false, // whether the next span that is picked becomes the second cut
  picked: null, // the restoration, loss or route that was clicked
  previewed: null, // that under the mouse or the keyboard's focus
  load: "working", // what the spans' widths show in the overview
};

const actions = {
  choose(subject, stepping = false) {
    remember(subject, stepping);
    show(subject);
  },

  toggleSecondCut() {
    state.keepsFirstCut = !state.keepsFirstCut;
    if (state.keepsFirstCut) tables.open("span");
    return state.keepsFirstCut;
  },

  pick(item, entry) {
    const pressed = byId("details").querySelector(".choice[aria-pressed=true]");
    pressed?.setAttribute("aria-pressed", false);
    state.picked = state.picked === item ? null : item;
    entry.setAttribute("aria-pressed", state.picked === item);
    actions.preview(null);
  },

  preview(item) {
    state.previewed = item;
    map.show(currentScene());
  },

  showLoad(load) {
    state.load = load;
    map.show(currentScene());
  },
};

/** Choose what was picked on the map or in a table. With Shift, a span is cut as the second. */
function choosePicked(picked, { shiftKey = false, stepping = false }) {
  const { subject, keepsFirstCut } = state;
  const addsCut = keepsFirstCut || (shiftKey && subject?.kind === "span" && design.hasRoutes);
  if (!addsCut || (picked && picked.kind !== "span")) actions.choose(picked, stepping);
  // A click beside a span, or on the first one, does not throw the first cut away.
  else if (picked && picked.index !== subject.index) {
    actions.choose({ ...subject, second: picked.index }, stepping);
  }
}

/** Go to the next or the previous row of the open table. A second cut passes over the first. */
function stepThroughTable(step) {
  const { subject, keepsFirstCut } = state;
  let row = tables.next(subject, step);
  if (keepsFirstCut && row?.kind === "span" && row.index === subject.index) {
    row = tables.next(row, step);
  }
  if (row) choosePicked(row, { stepping: true });
}

function show(subject) {
  const focused = document.activeElement;
  Object.assign(state, { subject, picked: null, previewed: null, load: "working" });
  state.outcome = subject && subject.kind !== "cycle" ? outcomeOf(subject) : null;
  state.keepsFirstCut = subject?.second !== undefined;
  replaceContent(byId("details"), currentDetails());
  byId("details").scrollTop = 0;
  if (subject) showPanel("details");
  // The focus would be lost with the old details, or with the table that a phone has just hidden.
  if (!focused.isConnected || getComputedStyle(focused).visibility === "hidden") {
    byId("details").querySelector("h2").focus({ preventScroll: true });
  }
  map.follow(subject);
  map.show(currentScene());
  tables.mark(subject);
  const said = byId("details").querySelectorAll("h2, .verdict");
  byId("announcement").textContent = [...said].map((part) => part.textContent).join(". ");
}

/** A phone has room for either the "details" or the "lists". Larger screens show both. */
function showPanel(shown) {
  document.querySelector("main").dataset.panel = shown;
  for (const panel of PANELS) byId(`show-${panel}`).setAttribute("aria-pressed", panel === shown);
}

function currentScene() {
  const { subject } = state;
  if (subject === null) return overviewScene(state.load);
  const picked = state.previewed ?? state.picked;
  if (subject.kind === "cycle") return cycleScene(subject.index, picked);
  return failureScene(state.outcome, picked);
}

function currentDetails() {
  const { subject } = state;
  if (subject === null) return overviewDetails(actions);
  if (subject.kind === "cycle") return cycleDetails(subject.index, actions);
  return failureDetails(subject, state.outcome, actions);
}

function onSearch(text) {
  const found = findNodes(text);
  tables.filter(found?.all ?? null);
  if (!found) map.follow(state.subject);
  map.showFound(found?.best ?? []);
}

/** Enter fails the node, if just one was found. */
function onSearchKey({ key, target }) {
  const best = findNodes(target.value)?.best;
  if (key === "Enter" && best?.length === 1) actions.choose({ kind: "node", index: best[0] });
}

function onShortcut(event) {
  if (event.target.matches("input") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { n: 1, p: -1 }[event.key.toLowerCase()];
  if (step) stepThroughTable(step);
  if (event.key === "Escape") actions.choose(null);
}

byId("name").textContent = design.name;
byId("kind").textContent = design.kind;
replaceContent(byId("totals"), terms(design.totals));

const map = new NetworkMap(choosePicked);
const tables = new Tables({ chooseRow: choosePicked, pointAt: (subject) => map.pointAt(subject) });

for (const panel of PANELS) byId(`show-${panel}`).addEventListener("click", () => showPanel(panel));
byId("list-bar").append(searchField({ id: "filter", placeholder: "Find a node" }, onSearch));
byId("filter").addEventListener("keydown", onSearchKey);
document.addEventListener("keydown", onShortcut);
window.addEventListener("hashchange", () => show(subjectInAddress()));
showPanel("details");
show(subjectInAddress());
