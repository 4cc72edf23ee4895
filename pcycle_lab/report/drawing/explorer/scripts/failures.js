// Playing a failure on the planned paths. Nothing is planned anew.
// The tests hold one failure to Verification.play, and two cuts to PlainCuts.losses.

/** The spans that a subject takes down: with two cuts, the earlier one first. */
function spansDownIn({ kind, index, second }) {
  if (kind === "node") return spansAtNode[index];
  if (kind === "group") return design.groups[index].spans;
  return second === undefined ? [index] : [index, second];
}

/** A number for each arc of each pool of spare units. A ring is a pool, and so is null. */
class Ledger {
  #pools = new Map();

  of({ ring }) {
    if (!this.#pools.has(ring)) this.#pools.set(ring, new Float64Array(ARC_COUNT));
    return this.#pools.get(ring);
  }

  add(step, units) {
    const pool = this.of(step);
    for (const arc of step.arcs) pool[arc] += units;
  }
}

const spareOnArc = design.spans.flatMap(({ spare }) => spare);
const spareFor = ({ ring }, arc) => (ring ? ring.copies : spareOnArc[arc]);

/** The first of a path's arcs at which `value` is least. */
function tightestArc(arcs, value) {
  let [tightest, least] = [arcs[0], Infinity];
  for (const arc of arcs) {
    const here = value(arc);
    if (here < least) [tightest, least] = [arc, here];
  }
  return tightest;
}

/**
 * What a failure breaks, and what becomes of each planned step.
 *
 * `attempts` maps each broken load to a list of {step, carried, cause, arc}. If fewer units are
 * `carried` than the step has, the `cause` is "pathDown" or "spareTaken", at that `arc`.
 */
class Aftermath {
  constructor(subject) {
    this.spans = spansDownIn(subject);
    this.node = subject.kind === "node" ? subject.index : null;
    this.hasTwoCuts = subject.second !== undefined;
    this.down = new Uint8Array(ARC_COUNT);
    for (const arc of this.spans.flatMap(bothArcs)) this.down[arc] = 1;
    this.attempts = new Map();
    this.taken = new Ledger();
    if (this.hasTwoCuts) this.spans.forEach((span) => this.shareOut(span));
    else this.serveInOrder();
  }

  get brokenUnits() {
    return sum([...this.attempts.keys()].map(({ units }) => units));
  }

  get restoredUnits() {
    return sum([...this.attempts.values()].flat().map(({ carried }) => carried));
  }

  /** Break the loads over some arcs, if they are still whole. Returns the attempts with a path. */
  breakLoads(arcs, plan) {
    const withPath = [];
    for (const arc of arcs) {
      for (const load of loadsOverArc[arc]) {
        if (this.attempts.has(load)) continue;
        const attempts = (plan.get(load) ?? []).map((step) => {
          const cut = step.arcs.find((arc) => this.down[arc]);
          const attempt = { step, carried: 0, cause: "pathDown", arc: cut };
          if (cut === undefined) withPath.push(attempt);
          return attempt;
        });
        this.attempts.set(load, attempts);
      }
    }
    return withPath;
  }

  /** One failure: the steps start in the verifier's order, each with the spare units still free. */
  serveInOrder() {
    const arcs = this.spans.flatMap(bothArcs);
    arcs.sort((one, other) => tailOf(one) - tailOf(other) || headOf(one) - headOf(other));
    for (const attempt of this.breakLoads(arcs, verifiedPlan)) {
      const { step } = attempt;
      const taken = this.taken.of(step);
      const free = (arc) => spareFor(step, arc) - taken[arc];
      attempt.cause = "spareTaken";
      attempt.arc = tightestArc(step.arcs, free);
      attempt.carried = Math.min(step.units, free(attempt.arc));
      this.taken.add(step, attempt.carried);
    }
  }

  /**
   * One of two cuts: its paths share what an earlier cut has left. Each is served by the smallest
   * share, over its arcs, of the spare units left to the units asked for.
   */
  shareOut(span) {
    const attempts = this.breakLoads(bothArcs(span), planForTwoCuts);
    const allAsked = new Ledger();
    for (const { step } of attempts) allAsked.add(step, step.units);
    for (const attempt of attempts) {
      const { step } = attempt;
      const [taken, asked] = [this.taken.of(step), allAsked.of(step)];
      const share = (arc) => (spareFor(step, arc) - taken[arc]) / asked[arc];
      attempt.cause = "spareTaken";
      attempt.arc = tightestArc(step.arcs, share);
      attempt.carried = step.units * Math.min(1, share(attempt.arc));
    }
    for (const { step } of attempts) this.taken.add(step, step.units);
  }

  /**
   * The paths that carry something, shortest first, as {units, route, path, km, cycle,
   * wavelengths}. Those that differ only in their wavelength are one.
   */
  restorations() {
    const cycleOf = ({ ring }) => ring?.cycle ?? null;
    const found = [...this.attempts.values()].flatMap((attempts) => {
      const carrying = attempts.filter(({ carried }) => carried > 0);
      return [...groupedBy(carrying, ({ step }) => `${cycleOf(step)} ${step.arcs}`).values()];
    });
    const restorations = found.map((alike) => {
      const [{ step }] = alike;
      const lengths = step.arcs.map((arc) => design.spans[spanOf(arc)].km);
      return {
        units: sum(alike.map(({ carried }) => carried)),
        route: step.load.arcs,
        path: step.arcs,
        km: lengths.includes(null) ? null : sum(lengths),
        cycle: cycleOf(step),
        wavelengths: distinctWavelengths(alike.map(({ step }) => step.wavelength)),
      };
    });
    return restorations.sort(
      (one, other) => one.path.length - other.path.length || one.km - other.km,
    );
  }
}

function distinctWavelengths(wavelengths) {
  return [...new Set(wavelengths)].filter((one) => one !== null).sort((one, other) => one - other);
}
