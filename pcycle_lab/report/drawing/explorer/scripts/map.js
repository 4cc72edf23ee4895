// Drawing a scene on the map, and telling what was clicked there.

const NAME_PX = 12;
const MOST_FOUND_NAMED = 10; // The names of more found nodes than this must find room like any.
const STROKE_PX = { path: 3.5, band: 11, full: 11, working: 2 };

/** A quadratic Bézier curve [start, control, end] in pixels, as SVG path data. */
const curveData = ([start, control, end]) => `M${start}Q${control} ${end}`;

function pointOnCurve([start, control, end], t) {
  return start.map(
    (_, axis) => (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * end[axis],
  );
}

/** The unit vector from a curve's start to its end, which is also its heading at the middle. */
function headingOf([start, , end]) {
  const length = distance(start, end) || 1;
  return [(end[0] - start[0]) / length, (end[1] - start[1]) / length];
}

function movedRight(curve, pixels) {
  const [x, y] = headingOf(curve);
  return curve.map((point) => [point[0] - y * pixels, point[1] + x * pixels]);
}

/** An arrowhead on the curve, or null if the curve is too short to carry one. */
function arrowhead(curve, lineWidth) {
  const size = 3.2 + 0.8 * lineWidth;
  if (distance(curve[0], curve[2]) < 2 * size + 12) return null;
  const [x, y] = pointOnCurve(curve, 0.5);
  const [right, down] = headingOf(curve);
  const degrees = (Math.atan2(down, right) * 180) / Math.PI;
  return svg("path", {
    class: "head",
    d: `M${1.2 * size},0L${-size},${0.85 * size}L${-0.5 * size},0L${-size},${-0.85 * size}Z`,
    transform: `translate(${x} ${y}) rotate(${degrees})`,
  });
}

function cross([x, y], size) {
  const d = `M${x - size},${y - size}l${2 * size},${2 * size}m0,${-2 * size}l${-2 * size},${2 * size}`;
  return [svg("path", { class: "halo", d }), svg("path", { class: "cross", d })];
}

function withWidth(element, width) {
  element.style.strokeWidth = width ?? "";
  return element;
}

class NetworkMap {
  /** `choose` is called on a click with {kind, index}, or null for a miss, and the event. */
  constructor(choose) {
    this.scene = EMPTY_SCENE;
    this.found = [];
    this.viewport = new Viewport(byId("map"), () => this.draw());
    const target = (kind, index, ...children) =>
      svg("g", { class: kind, "data-kind": kind, "data-index": index }, children);
    this.spans = design.spans.map((span, index) =>
      target(
        "span",
        index,
        svg("path", { class: span.bridge ? "line bridge" : "line" }),
        svg("path", { class: "reach" }),
      ),
    );
    this.nodes = design.nodes.map((_, index) =>
      target("node", index, svg("circle", { class: "reach" }), svg("circle", { class: "dot" })),
    );
    this.names = shortNames(design.nodes.map(({ name }) => name)).map((name) =>
      svg("text", {}, name),
    );
    this.nameReaches = design.nodes.map((_, index) =>
      svg("rect", { "data-kind": "node", "data-index": index }),
    );
    replaceContent(byId("spans"), this.spans);
    replaceContent(byId("nodes"), this.nodes);
    replaceContent(byId("names"), this.names);
    replaceContent(byId("name-reaches"), this.nameReaches);
    byId("names").style.fontSize = `${NAME_PX}px`;
    this.nameWidthsEm = this.names.map((text) => text.getComputedTextLength() / NAME_PX);
    filled(
      byId("map"),
      {
        click: (event) => this.viewport.dragged || choose(subjectOf(event.target), event),
        pointerover: (event) =>
          event.pointerType === "mouse" && this.pointAt(subjectOf(event.target)),
        pointerleave: () => this.pointAt(null),
      },
      [],
    );
  }

  show(scene) {
    this.scene = scene;
    this.draw();
    replaceContent(
      byId("legend"),
      scene.legend.map(([style, text, width]) => {
        const sample = withWidth(svg("path", { class: style, d: "M6,7H26" }), width);
        return html("li", {}, svg("svg", { "aria-hidden": true }, sample), text);
      }),
    );
  }

  /** Name the span or node that the mouse is on, whether on the map or in a table. */
  pointAt(subject) {
    byId("spans").querySelector(".pointed")?.classList.remove("pointed");
    byId("pointed").hidden = !["span", "node"].includes(subject?.kind);
    if (subject?.kind === "node") replaceContent(byId("pointed"), nodeName(subject.index));
    if (subject?.kind !== "span") return;
    const span = design.spans[subject.index];
    const units = ["working", "spare"].map((load) => `${number(totalLoad(span, load))} ${load}`);
    this.spans[subject.index].classList.add("pointed");
    replaceContent(byId("pointed"), spanName(subject.index), `: ${units.join(", ")}`);
  }

  /** Bring a subject into view, and keep it there in a zoom. The next `show` draws it. */
  follow(subject) {
    this.viewport.follow(subject ? pointsOf(subject) : []);
  }

  /** Highlight the nodes that a search found, and bring them into view. */
  showFound(nodes) {
    this.found = nodes;
    if (nodes.length) this.viewport.follow(nodes.map(nodePoint));
    this.draw();
  }

  draw() {
    this.spots = design.nodes.map(({ at }) => this.viewport.toPixels(at));
    // Everything is drawn finer where the nodes are close together on the screen.
    const spacing = this.viewport.scale / Math.sqrt(design.nodes.length || 1);
    this.fineness = Math.min(1, Math.max(0.5, spacing / 70));
    this.radius = 5.5 * this.fineness;
    this.drawSpans();
    this.drawStrokes();
    this.drawNodes();
    this.drawFailure();
    this.drawNames();
  }

  curve([from, to]) {
    const control = this.viewport.toPixels(design.spans[spanBetween(from, to)].control);
    return [this.spots[from], control, this.spots[to]];
  }

  drawSpans() {
    const { load, failedSpans } = this.scene;
    const most = load && largest(design.spans.map((span) => totalLoad(span, load)));
    byId("spans").classList.toggle("busy", !load);
    design.spans.forEach((span, index) => {
      const [line, reach] = this.spans[index].children;
      const d = curveData(this.curve(span.ends));
      line.setAttribute("d", failedSpans.includes(index) ? "" : d);
      reach.setAttribute("d", d);
      if (!span.bridge) withWidth(line, load ? loadWidth(totalLoad(span, load), most) : 1.5);
    });
  }

  drawStrokes() {
    const { strokes, inside, failedSpans } = this.scene;
    const [lines, heads] = [[], []];
    for (const { arc, style, width, arrow, aside = 0 } of strokes) {
      if (failedSpans.includes(spanBetween(...arc))) continue;
      const pixels = (width ?? STROKE_PX[style]) * this.fineness;
      const curve = movedRight(this.curve(arc), aside * this.fineness);
      const attributes = { class: style, d: curveData(curve), "data-arc": arcKey(...arc) };
      lines.push(withWidth(svg("path", attributes), pixels));
      if (arrow) heads.push(arrowhead(curve, pixels));
    }
    replaceContent(byId("overlay"), lines, heads);
    replaceContent(byId("underlay"), inside && this.tint(inside));
  }

  tint(closedPath) {
    const sides = arcsAlong(closedPath).map((arc) => `Q${this.curve(arc).slice(1).join(" ")}`);
    return svg("path", { class: "inside", d: `M${this.spots[closedPath[0]]}${sides.join("")}` });
  }

  drawNodes() {
    const { ends } = this.scene;
    this.nodes.forEach((group, node) => {
      const [reach, dot] = group.children;
      group.setAttribute("transform", `translate(${this.spots[node]})`);
      group.classList.toggle("end", ends.includes(node));
      group.classList.toggle("aside", this.isAside(node));
      group.classList.toggle("found", this.found.includes(node));
      reach.setAttribute("r", this.radius + (this.found.includes(node) ? 6 : 3));
      dot.setAttribute("r", this.radius + (ends.includes(node) ? 1 : 0));
    });
  }

  isAside(node) {
    return this.scene.involved !== null && !this.scene.involved.has(node);
  }

  drawFailure() {
    const { failedSpans, failedNode, numbered } = this.scene;
    const curves = failedSpans.map((span) => this.curve(design.spans[span].ends));
    const crossed =
      failedNode === null
        ? curves.map((curve) => pointOnCurve(curve, 0.5))
        : [this.spots[failedNode]];
    filled(
      byId("overlay"),
      {},
      curves.map((curve) => svg("path", { class: "failed", d: curveData(curve) })),
    );
    const numberBeside = ([x, y], place) => svg("text", { x: x + this.radius + 12, y }, place + 1);
    replaceContent(
      byId("marks"),
      crossed.map((spot) => cross(spot, 2 + this.radius)),
      numbered ? crossed.map(numberBeside) : null,
    );
  }

  /** The nodes that the scene is about choose first, and then those with most spans. */
  drawNames() {
    const { ends, failedNode, failedSpans } = this.scene;
    const failedEnds = failedSpans.flatMap((span) => design.spans[span].ends);
    const essential = [...ends, ...(failedNode === null ? failedEnds : [failedNode])];
    if (this.found.length <= MOST_FOUND_NAMED) essential.unshift(...this.found);
    const rank = (node) =>
      4 * essential.includes(node) + 2 * this.found.includes(node) + !this.isAside(node);
    const order = [...design.nodes.keys()].sort(
      (one, other) =>
        rank(other) - rank(one) || spansAtNode[other].length - spansAtNode[one].length,
    );
    const fontSize = NAME_PX * Math.max(0.85, this.fineness);
    const boxes = placeNames({
      order,
      essential,
      spots: this.spots,
      ink: this.ink(),
      halfSizes: this.nameWidthsEm.map((width) => [(width * fontSize) / 2 + 1, 0.55 * fontSize]),
      radius: this.radius,
      inSight: (box) => this.viewport.shows(box),
    });
    byId("names").style.fontSize = `${fontSize}px`;
    this.names.forEach((text, node) => {
      const box = boxes.get(node);
      text.toggleAttribute("hidden", !box);
      text.classList.toggle("aside", this.isAside(node));
      text.classList.toggle("found", this.found.includes(node));
      this.nameReaches[node].toggleAttribute("hidden", !box);
      if (!box) return;
      const { x, y, halfWidth, halfHeight } = box;
      const size = { width: 2 * halfWidth, height: 2 * halfHeight };
      filled(text, { x, y }, []);
      filled(this.nameReaches[node], { x: x - halfWidth, y: y - halfHeight, ...size }, []);
    });
  }

  /** Small boxes along every span, and several over each cross, for names to keep off. */
  ink() {
    return design.spans.flatMap(({ ends }, span) => {
      const curve = this.curve(ends);
      const count = Math.min(40, Math.ceil(distance(curve[0], curve[2]) / 8));
      const along = Array.from({ length: count }, (_, step) => pointOnCurve(curve, step / count));
      const crossed = this.scene.failedSpans.includes(span) ? 20 : 0;
      const box = squareAt(pointOnCurve(curve, 0.5), this.radius + 2);
      const withNumber = { ...box, x: box.x + 7, halfWidth: box.halfWidth + 7 };
      const overCross = Array(crossed).fill(this.scene.numbered ? withNumber : box);
      return [...along.map((point) => squareAt(point, 2)), ...overCross];
    });
  }
}

const nodePoint = (node) => design.nodes[node].at;

function spanMiddle(span) {
  const { ends, control } = design.spans[span];
  return pointOnCurve([nodePoint(ends[0]), control, nodePoint(ends[1])], 0.5);
}

/** The points of the network that show where a subject is. */
function pointsOf(subject) {
  if (subject.kind === "node") return [nodePoint(subject.index)];
  if (subject.kind === "cycle") return design.cycles[subject.index].nodes.map(nodePoint);
  return spansDownIn(subject).map(spanMiddle);
}

function subjectOf(element) {
  const found = element.closest("[data-kind]")?.dataset;
  return found ? { kind: found.kind, index: Number(found.index) } : null;
}
