// The page's address names what is chosen, so that a link, a reload and Back all return to it.

function addressOf(subject) {
  if (!subject) return "#overview";
  const then = subject.second === undefined ? "" : `-then-${subject.second + 1}`;
  return `#${subject.kind}-${subject.index + 1}${then}`;
}

/** The subject that an address names, or null if the design has none such. */
function subjectAt(address) {
  // Matches "#node-3" and "#span-3-then-7".
  const pattern = /^#(span|node|cycle|group)-(\d+)(?:-then-(\d+))?$/;
  const [, kind, ...places] = pattern.exec(address) ?? [];
  const [index, second] = places.map((place) => place - 1);
  if (!design[`${kind}s`]?.[index]) return null;
  const hasSecond = kind === "span" && design.hasRoutes && design.spans[second] && second !== index;
  return hasSecond ? { kind, index, second } : { kind, index };
}

const subjectInAddress = () => subjectAt(location.hash || design.start);

/** Add a choice to the browser's history. A run of `stepping` through a table is one entry. */
function remember(subject, stepping) {
  if (addressOf(subject) === addressOf(subjectInAddress())) return;
  const write = stepping && history.state?.stepping ? "replaceState" : "pushState";
  history[write]({ stepping }, "", addressOf(subject));
}
