// The stretch of the time axis that all charts show, and where its positions fall in pixels.
class Scale {
  static LEFT = 8; // pixels of margin
  static RIGHT = 14;
  static FONT = 11;

  constructor(redraw) {
    Object.assign(this, { redraw, from: 0, to: Infinity, width: 0, axis: null });
  }

  // What was zoomed in on stays in sight when the plan changes.
  setAxis(axis) {
    const whole = !this.axis || this.to - this.from >= this.axis.end;
    this.axis = axis;
    this.place(this.from, whole ? axis.end : this.to - this.from);
  }

  get unit() {
    return (this.width - Scale.LEFT - Scale.RIGHT) / (this.to - this.from);
  }

  x(position) {
    return clamp(Scale.LEFT + (position - this.from) * this.unit, -1e5, 1e5);
  }

  positionAt(x) {
    return this.from + (x - Scale.LEFT) / this.unit;
  }

  place(from, length) {
    length = Math.min(length, this.axis.end);
    this.from = clamp(from, 0, this.axis.end - length);
    this.to = this.from + length;
  }

  show(from, length = this.to - this.from) {
    this.place(from, length);
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(this.redraw);
  }

  zoom(factor, centre) {
    const length = clamp((this.to - this.from) / factor, Math.min(1, this.axis.end), this.axis.end);
    this.show(centre - ((centre - this.from) / (this.to - this.from)) * length, length);
  }

  // The finest tier that can be labelled, and the one that heads it.
  tiers() {
    const { tiers } = this.axis;
    const found = tiers.findIndex((tier) => tier.widths.at(-1) * Scale.FONT <= this.unit);
    const index = found < 0 ? tiers.length - 1 : found;
    return [tiers[index], tiers[index].above ? tiers[index + tiers[index].above] : null];
  }

  *bands({ edges, labels }) {
    for (let index = 0; index < labels.length && edges[index] < this.to; index++) {
      if (edges[index + 1] <= this.from) continue;
      const [left, right] = [Math.max(this.x(edges[index]), 0), Math.min(this.x(edges[index + 1]), this.width)];
      yield { left, right, forms: labels[index] };
    }
  }

  // The nearest beginning of a day, or of an hour where those are shown.
  snap(position) {
    const { tiers } = this.axis;
    const days = Math.max(tiers.findIndex(({ edges }) => edges[1] - edges[0] >= 1), 0);
    const { edges, labels } = tiers[Math.min(days, tiers.indexOf(this.tiers()[0]))];
    const found = labels.findIndex((_, index) => position < (edges[index] + edges[index + 1]) / 2);
    const index = found < 0 ? labels.length - 1 : found;
    return { position: edges[index], label: labels[index][0] };
  }

  drawAxis(svg, markers) {
    const [lower, upper] = this.tiers();
    const form = Math.max(lower.widths.findIndex((width) => width * Scale.FONT <= this.unit), upper && lower.labels[0].length > 2 ? 1 : 0);
    const label = (texts, { left, right }, top, kind) => {
      add(svg, "line", { x1: left, x2: left, y1: top, y2: top + 18, class: "edge" });
      const text = texts.find((each) => each.length * CHARACTER + 2 <= right - left);
      const centred = kind === "lower" && !this.axis.unit && lower.edges[2] - lower.edges[1] !== 7;
      const place = centred ? { x: (left + right) / 2, "text-anchor": "middle" } : { x: left + 3 };
      if (text) add(svg, "text", { ...place, y: top + 9, class: kind }, text);
    };
    for (const band of upper ? this.bands(upper) : []) label(band.forms, band, 14, "upper");
    for (const band of this.bands(lower)) label(band.forms.slice(form), band, 32, "lower");
    if (this.axis.unit) add(svg, "text", { x: Scale.LEFT + 3, y: 23, class: "upper" }, this.axis.unit);
    for (const { x, label: text, kind } of markers.filter(({ x }) => x >= this.from && x <= this.to)) {
      const half = (CHARACTER * text.length) / 2, left = this.x(x);
      add(svg, "text", { x: clamp(left, half, this.width - half), y: 7, class: `marker ${kind}` }, text);
    }
  }

  drawBackdrop(svg) {
    const boxes = this.axis.daysOff
      .filter(([from, to]) => to > this.from && from < this.to && (to - from) * this.unit >= 1)
      .map(([from, to]) => `M${this.x(from)},0H${this.x(to)}V1e6H${this.x(from)}z`);
    add(svg, "path", { d: boxes.join(""), class: "off" });
    const [lower, upper] = this.tiers();
    const lines = (tier) => [...this.bands(tier)].map(({ left }) => `M${left},0V1e6`).join("");
    add(svg, "path", { d: lines(lower), class: "grid" });
    if (upper) add(svg, "path", { d: lines(upper), class: "grid upper" });
  }
}
