// Panning and zooming by mouse, touch and keyboard.

const DRAG_PX = 5; // A pointer that moves less than this has clicked.
const PAN_PX = 50;
const BUTTONS_PX = [46, 122];
const EDGE_PX = 24; // A point nearer than this to the map's edge counts as out of sight.
const ZOOM_STEP = 1.4;
const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 60];

/**
 * A point (x, y) of the network lies `scale · (x, −y)` pixels from the origin, and the origin lies
 * `shift` pixels from the centre of the map. Panning only moves #world. Zooming calls `redraw`,
 * so that lines and names keep their size. `followed` holds the points of what was last chosen
 * or found, which a zoom by button or key does not lose.
 */
class Viewport {
  constructor(element, redraw) {
    Object.assign(this, { element, redraw, zoom: 1, shift: [0, 0], dragged: false });
    this.pointers = new Map();
    this.followed = [];
    this.measure();
    element.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    element.addEventListener("keydown", (event) => this.onKey(event));
    element.addEventListener("pointerdown", (event) => this.onPress(event));
    window.addEventListener("pointermove", (event) => this.onMove(event));
    window.addEventListener("pointerup", (event) => this.onRelease(event));
    window.addEventListener("pointercancel", (event) => this.onRelease(event));
    byId("zoom-in").addEventListener("click", () => this.zoomBy(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.zoomBy(1 / ZOOM_STEP));
    byId("fit").addEventListener("click", () => this.fit());
    new ResizeObserver(() => {
      this.measure();
      this.redraw();
    }).observe(element);
  }

  get scale() {
    return this.fittedScale * this.zoom;
  }

  toPixels([x, y]) {
    return [x * this.scale, -y * this.scale];
  }

  /** Find the scale at which the network fills the map, less a margin for the names. */
  measure() {
    const { width, height } = this.element.getBoundingClientRect();
    const [across, up] = design.extent.map((side) => Math.max(side, 0.05));
    const [margin, before] = [Math.min(width / 11, 52), this.fittedScale];
    this.size = [width, height];
    this.fittedScale = Math.max(40, Math.min((width - 2 * margin) / across, (height - 56) / up));
    // What was at the centre stays there when the window changes its size.
    if (before) this.shift = this.shift.map((shift) => (shift * this.fittedScale) / before);
    this.panBy(0, 0);
  }

  panBy(right, down) {
    this.shift = [this.shift[0] + right, this.shift[1] + down];
    const [x, y] = this.shift.map((shift, axis) => shift + this.size[axis] / 2);
    byId("world").setAttribute("transform", `translate(${x} ${y})`);
  }

  /** Zoom, keeping still the point that is `fixed` pixels from the centre of the map. */
  zoomBy(factor, fixed = this.anchor()) {
    const zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, this.zoom * factor));
    const growth = zoom / this.zoom - 1;
    this.zoom = zoom;
    this.panBy(...this.shift.map((shift, axis) => (shift - fixed[axis]) * growth));
    this.redraw();
  }

  /** The followed point that is nearest the centre, or the centre if all were panned away. */
  anchor() {
    const places = this.followed.map((point) => this.placeOf(point));
    places.sort((one, other) => Math.hypot(...one) - Math.hypot(...other));
    return places.find((place) => this.inSight(place, 0)) ?? [0, 0];
  }

  fit() {
    this.shift = [0, 0];
    this.zoomBy(1 / this.zoom, [0, 0]);
  }

  /** Where a point of the network is now, in pixels from the centre of the map. */
  placeOf(point) {
    return this.toPixels(point).map((pixels, axis) => pixels + this.shift[axis]);
  }

  inSight(place, margin) {
    return place.every((pixels, axis) => Math.abs(pixels) <= this.size[axis] / 2 - margin);
  }

  /** Follow points of the network. If any is out of sight, pan and zoom out until all show. */
  follow(points) {
    this.followed = points;
    if (points.every((point) => this.inSight(this.placeOf(point), EDGE_PX))) return;
    const ranges = [0, 1].map((axis) => {
      const values = points.map((point) => point[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
    const fitting = ranges.map(
      ([low, high], axis) => (this.size[axis] - 4 * EDGE_PX) / (high - low) / this.fittedScale,
    );
    this.zoom = Math.min(this.zoom, Math.max(1, Math.min(...fitting)));
    // Where the whole network fits, its usual place shows every point.
    const middle = this.zoom > 1 ? ranges.map(([low, high]) => (low + high) / 2) : [0, 0];
    this.panBy(...this.placeOf(middle).map((pixels) => -pixels));
  }

  /** Whether a box of #world lies wholly on the map, and clear of the buttons in its corner. */
  shows({ x, y, halfWidth, halfHeight }) {
    const [width, height] = this.size;
    const [left, top] = [
      x + this.shift[0] + width / 2 - halfWidth,
      y + this.shift[1] + height / 2 - halfHeight,
    ];
    const [right, bottom] = [left + 2 * halfWidth, top + 2 * halfHeight];
    const underButtons = right > width - BUTTONS_PX[0] && top < BUTTONS_PX[1];
    return left > 0 && top > 0 && right < width && bottom < height && !underButtons;
  }

  fromCentre({ clientX, clientY }) {
    const { left, top, width, height } = this.element.getBoundingClientRect();
    return [clientX - left - width / 2, clientY - top - height / 2];
  }

  onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    this.zoomBy(Math.exp(-pixels / 400), this.fromCentre(event));
  }

  onKey(event) {
    const action = {
      ArrowLeft: () => this.panBy(PAN_PX, 0),
      ArrowRight: () => this.panBy(-PAN_PX, 0),
      ArrowUp: () => this.panBy(0, PAN_PX),
      ArrowDown: () => this.panBy(0, -PAN_PX),
      "+": () => this.zoomBy(ZOOM_STEP),
      "=": () => this.zoomBy(ZOOM_STEP),
      "-": () => this.zoomBy(1 / ZOOM_STEP),
      0: () => this.fit(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  onPress(event) {
    if (event.button !== 0) return;
    this.pointers.set(event.pointerId, this.fromCentre(event));
    this.dragged = this.pointers.size > 1;
  }

  /** One pointer drags. Two pinch: the map stretches about the one that has not moved. */
  onMove(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.fromCentre(event);
    if (!this.dragged && distance(before, now) < DRAG_PX) return;
    this.dragged = true;
    this.element.classList.add("dragged");
    const still = [...this.pointers.values()].find((place) => place !== before);
    this.pointers.set(event.pointerId, now);
    if (still) this.zoomBy(distance(now, still) / (distance(before, still) || 1), still);
    else this.panBy(now[0] - before[0], now[1] - before[1]);
  }

  onRelease(event) {
    this.pointers.delete(event.pointerId);
    this.element.classList.remove("dragged");
  }
}

function distance(one, other) {
  return Math.hypot(one[0] - other[0], one[1] - other[1]);
}
