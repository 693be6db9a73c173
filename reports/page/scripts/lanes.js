// A table beside lanes on the time axis. Only the rows in sight exist, so their number does not matter.
// A chart extends it with `height`, `columns`, `fill(element, row)`, `draw(svg, row)` and `tell(row, event)`.
class Lanes {
  static HEAD = 50; // pixels
  static SPARE = 8; // rows that are drawn beyond those in sight

  constructor(root, scale) {
    Object.assign(this, { root, scale, rows: [], markers: [], printing: false, drawn: [0, 0] });
    this.head = add(root, "div", { class: "head", role: "row" });
    this.body = add(root, "div", { class: "body", role: "rowgroup" });
    this.back = add(this.body, "svg", { class: "layer", "aria-hidden": true });
    this.list = add(this.body, "div", { class: "rows", role: "presentation" });
    this.front = add(this.body, "svg", { class: "layer", "aria-hidden": true });
    root.addEventListener("scroll", () => this.scrolled());
    root.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    root.addEventListener("pointerleave", () => this.point(null));
    this.body.addEventListener("pointerdown", (event) => event.button === 0 && this.press(event));
    this.body.addEventListener("pointermove", (event) => this.dragging ? this.dragging(event) : this.point(event));
    this.body.addEventListener("pointerup", (event) => this.release(event));
    this.body.addEventListener("pointercancel", () => this.release(null));
  }

  get tableWidth() {
    return this.columns.reduce((sum, { width }) => sum + width, 0);
  }

  inSight() {
    if (this.printing) return [0, this.rows.length];
    const first = Math.floor(this.root.scrollTop / this.height);
    return [first, Math.min(first + Math.ceil(innerHeight / this.height), this.rows.length)];
  }

  redraw() {
    this.root.style.setProperty("--columns", `${this.columns.map(({ width }) => `${width}px`).join(" ")} 1fr`);
    this.root.style.setProperty("--table", `${this.tableWidth}px`);
    this.root.style.setProperty("--row", `${this.height}px`);
    this.root.setAttribute("aria-rowcount", this.rows.length + 1);
    this.body.style.height = `${this.rows.length * this.height}px`;
    this.head.replaceChildren();
    for (const { name, kind = "" } of this.columns) add(this.head, "div", { role: "columnheader", class: kind }, name);
    this.scale.drawAxis(add(this.head, "svg", { class: "axis", "aria-hidden": true }), this.markers);
    this.drawRows();
  }

  drawRows() {
    const [from, to] = this.inSight();
    const [first, last] = (this.drawn = [Math.max(from - Lanes.SPARE, 0), Math.min(to + Lanes.SPARE, this.rows.length)]);
    for (const part of [this.back, this.list, this.front]) part.replaceChildren();
    this.list.style.paddingTop = this.back.style.top = this.front.style.top = `${first * this.height}px`;
    this.back.style.height = this.front.style.height = `${Math.max(last - first, 0) * this.height}px`;
    this.scale.drawBackdrop(this.back);
    for (let index = first; index < last; index++) {
      const element = add(this.list, "div", { class: "row", role: "row", "aria-rowindex": index + 2 });
      this.fill(element, this.rows[index]);
      this.draw(add(element, "svg", { "aria-hidden": true }), this.rows[index]);
    }
    for (const { x, kind } of this.markers) add(this.front, "path", { d: `M${this.scale.x(x)},0V1e6`, class: `marker ${kind}` });
  }

  scrolled() {
    const [from, to] = this.inSight();
    if (from < this.drawn[0] || to > this.drawn[1]) this.drawRows();
  }

  rowAt(event) {
    return this.rows[Math.floor((event.clientY - this.body.getBoundingClientRect().top) / this.height)];
  }

  // In pixels from the left of the lanes. It is negative over the table.
  left(event) {
    return event.clientX - this.body.getBoundingClientRect().left - this.tableWidth;
  }

  positionAt(event) {
    return this.scale.positionAt(this.left(event));
  }

  point(event) {
    const row = event && this.rowAt(event), tip = row && this.tell(row, event);
    if (tip) showTip(tip, event.clientX, event.clientY);
    else hideTip();
  }

  wheel(event) {
    const sideways = event.shiftKey ? event.deltaY || event.deltaX : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    if (event.ctrlKey || event.metaKey) this.scale.zoom(event.deltaY < 0 ? 1.25 : 0.8, this.positionAt(event));
    else if (sideways) this.scale.show(this.scale.from + sideways / this.scale.unit);
    else return;
    event.preventDefault();
  }

  press(event) {
    const held = this.positionAt(event), inLanes = this.left(event) >= 0;
    this.follow(event, (move) => inLanes && this.scale.show(this.scale.from + held - this.positionAt(move)));
  }

  // Follows the pointer until it is let go. One that has hardly moved by then was a click.
  follow(event, onMove, onDrop = () => {}) {
    const [row, target] = [this.rowAt(event), event.target];
    let moved = false;
    this.body.setPointerCapture(event.pointerId);
    this.dragging = (move) => {
      moved ||= Math.abs(move.clientX - event.clientX) > 3;
      if (!moved) return;
      hideTip();
      onMove(move);
    };
    this.dropped = () => (moved ? onDrop() : row && this.click?.(row, target));
  }

  // Without an event, the drag is given up.
  release(event) {
    if (!this.dragging) return;
    this.dragging = null;
    hideTip();
    this.drawRows();
    if (event) this.dropped();
  }

  drawBar(svg, [from, to], top, height, kind) {
    const left = this.scale.x(from), width = Math.max(this.scale.x(to) - left, 2);
    return add(svg, "rect", { x: left, y: top, width, height, rx: 2, class: kind });
  }
}
