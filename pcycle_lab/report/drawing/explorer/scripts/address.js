// The page's address names what is chosen, so that a link, a reload and Back all return to it.

function addressOf(subject) {
  return subject ? `#${subject.kind}-${subject.index + 1}` : "#overview";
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

const subjectInAddress = () => subjectAt(location.hash || design.start);

/** Add a choice to the browser's history. A run of `stepping` through a table is one entry. */
function remember(subject, stepping) {
  if (addressOf(subject) === addressOf(subjectInAddress())) return;
  const write = stepping && history.state?.stepping ? "replaceState" : "pushState";
  history[write]({ stepping }, "", addressOf(subject));
}
