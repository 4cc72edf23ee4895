// What is chosen, and keeping the map, the details, the tables and the address in step with it.

const PANELS = ["details", "lists"];

const state = {
  subject: null, // {kind: "span" | "node" | "group" | "cycle", index}, or null for the overview
  picked: null, // the restoration that was clicked
  previewed: null, // the restoration under the mouse or the keyboard's focus
  load: "working", // what the spans' widths show in the overview
};

const actions = {
  choose(subject, stepping = false) {
    remember(subject, stepping);
    show(subject);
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

function show(subject) {
  const focused = document.activeElement;
  Object.assign(state, { subject, picked: null, previewed: null, load: "working" });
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
  if (subject.kind === "cycle") return cycleScene(subject.index);
  return failureScene(failureOf(subject), state.previewed ?? state.picked);
}

function currentDetails() {
  const { subject } = state;
  if (subject === null) return overviewDetails(actions);
  if (subject.kind === "cycle") return cycleDetails(subject.index, actions);
  return failureDetails(subject, actions);
}

function onSearch() {
  const found = findNodes(byId("filter").value);
  tables.filter(found?.all ?? null);
  if (!found) map.follow(state.subject);
  map.showFound(found?.best ?? []);
}

/** Enter fails the node if just one was found. Escape empties the field, in every browser. */
function onSearchKey({ key, target }) {
  const best = findNodes(target.value)?.best;
  if (key === "Enter" && best?.length === 1) actions.choose({ kind: "node", index: best[0] });
  if (key !== "Escape") return;
  target.value = "";
  onSearch();
}

function onShortcut(event) {
  if (event.target === byId("filter") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { n: 1, p: -1 }[event.key.toLowerCase()];
  if (step) actions.choose(tables.next(state.subject, step), true);
  if (event.key === "Escape") actions.choose(null);
}

byId("name").textContent = design.name;
byId("kind").textContent = design.kind;
replaceContent(byId("totals"), terms(design.totals));

const map = new NetworkMap(actions.choose);
const tables = new Tables({ choose: actions.choose, pointAt: (subject) => map.pointAt(subject) });

for (const panel of PANELS) byId(`show-${panel}`).addEventListener("click", () => showPanel(panel));
filled(byId("filter"), { input: onSearch, keydown: onSearchKey }, []);
document.addEventListener("keydown", onShortcut);
window.addEventListener("hashchange", () => show(subjectInAddress()));
showPanel("details");
show(subjectInAddress());
