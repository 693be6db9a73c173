// The tasks in their outline. With an `editor`, a task can be opened, and dragged to a new start.
class Gantt extends Lanes {
  height = 24;
  folded = new Set(); // ids of summaries
  filter = null;
  current = null; // the id of the row that the keyboard is on

  constructor(root, scale, editor, onChange) {
    super(root, scale);
    Object.assign(this, { editor, onChange });
    root.classList.toggle("editable", Boolean(editor));
    root.addEventListener("keydown", (event) => this.key(event));
    root.addEventListener("blur", hideTip);
  }

  setPlan(plan) {
    this.plan = plan;
    const path = [];
    for (const row of plan.rows) {
      Object.assign(row, { parent: path[row.level - 2], arrows: [] });
      path[row.level - 1] = row;
    }
    for (const [source, target, begin, end, kind] of plan.arrows) {
      const arrow = { source: plan.rows[source], target: plan.rows[target], begin, end, kind };
      arrow.source.arrows.push(arrow);
      arrow.target.arrows.push(arrow);
    }
  }

  // A filter shows what it finds, folded or not, under its summaries.
  chooseRows() {
    const found = new Set();
    for (const row of this.filter ? this.plan.rows.filter(this.filter) : []) {
      for (let each = row; each && !found.has(each); each = each.parent) found.add(each);
    }
    const open = (row) => !row || (!this.folded.has(row.id) && open(row.parent));
    this.rows = this.plan.rows.filter((row) => (this.filter ? found.has(row) : open(row.parent)));
    this.lanes = new Map(this.rows.map((row, lane) => [row, lane]));
  }

  foldTo(level) {
    this.folded = new Set(this.plan.rows.filter((row) => row.kind === "summary" && row.level >= level).map(({ id }) => id));
  }

  isFolded(row) {
    return !this.filter && this.folded.has(row.id);
  }

  toggle(row) {
    if (!this.folded.delete(row.id)) this.folded.add(row.id);
    this.onChange();
  }

  fill(element, row) {
    element.classList.add(row.kind);
    element.dataset.id = row.id;
    element.setAttribute("aria-level", row.level);
    element.setAttribute("aria-selected", row.id === this.current);
    if (row.id === this.current) element.id = "current-row";
    if (row.kind === "summary") element.setAttribute("aria-expanded", !this.isFolded(row));
    for (const { name, kind = "" } of this.columns) {
      const text = row.cells[name] ?? "", critical = name === "Float" && row.critical;
      const cell = add(element, "div", { role: "gridcell", class: critical ? `${kind} no-float` : kind }, text);
      if (name === "Task" && this.plan.levels > 1) cell.style.paddingLeft = `${8 + 13 * row.level}px`;
    }
  }

  draw(svg, row) {
    const x = (position) => this.scale.x(position), { status } = this.plan;
    const [top, height] = this.plan.compared ? [3, 12] : [5, 14], middle = top + height / 2;
    const kind = `bar ${row.critical ? "critical" : ""}`;
    const diamond = (at, y, half, name) => add(svg, "path", { d: `M${x(at)},${y - half}l${half},${half}l-${half},${half}l-${half},-${half}z`, class: name });
    for (const extent of row.before) {
      if (extent[0] === extent[1]) diamond(extent[0], 18, 4, "before");
      else this.drawBar(svg, extent, 17, 4, "before");
    }
    if (row.bars.length > 1) add(svg, "path", { d: `M${x(row.bars[0][0])},${middle}H${x(row.bars.at(-1)[1])}`, class: "pause" });
    for (const [from, to] of row.bars) {
      if (row.kind === "summary") {
        const [left, right] = [x(from), Math.max(x(to), x(from) + 2)], tip = Math.min(5, (right - left) / 2);
        add(svg, "path", { d: `M${left},${top + 2}H${right}v10l-${tip},-5H${left + tip}l-${tip},5z`, class: "bracket" });
      } else if (row.kind === "milestone") {
        diamond(from, middle, 7, kind);
      } else {
        this.drawBar(svg, [from, to], top, height, kind);
        if (status && row.cells.Done && from < status.x) this.drawBar(svg, [from, Math.min(to, status.x)], middle - 2, 4, "done");
      }
    }
    if (row.pinned) add(svg, "path", { d: `M${x(row.bars[0][0])},${top + height + 2}V${top}m-3,0a3,3 0 1 0 6,0a3,3 0 1 0 -6,0`, class: "pinned" });
    if (row.due !== null) add(svg, "path", { d: `M${x(row.due)},21V7l-4.5,-6h9l-4.5,6`, class: row.late ? "due late" : "due" });
    this.drawNote(svg, row, middle);
  }

  // Beside the bar, on the side that has room.
  drawNote(svg, row, y) {
    const text = [row.late && `✗ ${row.late}`, row.moved].filter(Boolean).join(", ");
    if (!text) return;
    const ends = [...(row.bars.length ? row.bars : row.before).flat(), ...(row.late && row.due !== null ? [row.due] : [])];
    const [left, right] = [Math.min(...ends), Math.max(...ends)].map((position) => this.scale.x(position));
    const fits = right + 10 + CHARACTER * text.length < this.scale.width;
    const place = fits ? { x: right + 10 } : { x: left - 10, "text-anchor": "end" };
    add(svg, "text", { ...place, y, class: row.late ? "note late" : "note" }, text);
  }

  drawRows() {
    super.drawRows();
    const near = (row) => this.lanes.get(row) >= this.drawn[0] - 30 && this.lanes.get(row) < this.drawn[1] + 30;
    const arrows = new Set(this.rows.slice(...this.drawn).flatMap((row) => row.arrows));
    for (const arrow of arrows) {
      if (near(arrow.source) && near(arrow.target) && (this.plan.allArrows || arrow.kind !== "slack")) this.drawArrow(this.back, arrow, arrow.kind);
    }
    this.pointed = add(this.front, "g");
    if ($("current-row")) this.root.setAttribute("aria-activedescendant", "current-row");
    else this.root.removeAttribute("aria-activedescendant");
  }

  y(row) {
    return (this.lanes.get(row) - this.drawn[0]) * this.height + (this.plan.compared ? 9 : 12);
  }

  drawArrow(svg, { source, target, begin, end }, kind) {
    const [from, to] = [this.y(source), this.y(target)], down = Math.sign(to - from);
    const d = `M${this.scale.x(begin)},${from}H${this.scale.x(end)}V${to - 8 * down}m-3,${-4 * down}l3,${4 * down}l3,${-4 * down}`;
    add(svg, "path", { d, class: `arrow ${kind}` });
  }

  point(event) {
    this.pointed?.replaceChildren();
    super.point(event);
  }

  // Also draws the task's own links, and rings the work that it waits for.
  tell(row) {
    this.pointed.replaceChildren();
    for (const arrow of row.arrows) {
      if (this.lanes.has(arrow.source) && this.lanes.has(arrow.target)) this.drawArrow(this.pointed, arrow, `pointed ${arrow.kind}`);
    }
    for (const other of row.behind.map((index) => this.plan.rows[index]).filter((each) => this.lanes.has(each))) {
      const [left, right] = [other.bars[0][0], other.bars.at(-1)[1]].map((position) => this.scale.x(position));
      add(this.pointed, "rect", { x: left - 4, y: this.y(other) - 10, width: right - left + 8, height: 20, rx: 5, class: "ring" });
    }
    return taskTip(row);
  }

  click(row) {
    this.current = row.id;
    if (row.kind === "summary") return this.toggle(row);
    this.drawRows();
    if (row.kind !== "cancelled") this.editor?.open(row);
  }

  press(event) {
    const row = this.rowAt(event);
    if (!this.editor || !row?.movable || !event.target.matches(".bar")) return super.press(event);
    const [[start], [, finish]] = [row.bars[0], row.bars.at(-1)], held = this.positionAt(event) - start;
    let place;
    const shadow = (move) => {
      place = this.scale.snap(this.positionAt(move) - held);
      this.pointed.replaceChildren();
      this.drawBar(this.pointed, [place.position, place.position + finish - start], this.y(row) - 8, 16, "ring");
      showTip({ title: `Pin to ${this.scale.axis.unit.toLowerCase()} ${place.label}`, details: [] }, move.clientX, move.clientY);
    };
    this.follow(event, shadow, () => this.editor.pin(row, place.position));
  }

  key(event) {
    const lane = this.rows.findIndex(({ id }) => id === this.current), row = this.rows[lane];
    const page = Math.floor(this.root.clientHeight / this.height) - 3, summary = row?.kind === "summary";
    const along = (way) => this.scale.show(this.scale.from + (way * (this.scale.to - this.scale.from)) / 4);
    const action = {
      ArrowDown: () => this.goTo(lane + 1),
      ArrowUp: () => this.goTo(lane - 1),
      PageDown: () => this.goTo(lane + page),
      PageUp: () => this.goTo(lane - page),
      Home: () => this.goTo(0),
      End: () => this.goTo(Infinity),
      ArrowRight: () => (event.shiftKey ? along(1) : summary && this.isFolded(row) && this.toggle(row)),
      ArrowLeft: () => (event.shiftKey ? along(-1) : summary && !this.isFolded(row) ? this.toggle(row) : row?.parent && this.goTo(this.lanes.get(row.parent))),
      Enter: () => row && this.click(row),
      "+": () => this.scale.zoom(2, this.centre()),
      "-": () => this.scale.zoom(0.5, this.centre()),
      Escape: () => (this.release(null), this.point(null)),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  goTo(lane) {
    lane = clamp(lane, 0, this.rows.length - 1);
    const row = this.rows[lane], { root, height, scale } = this;
    if (!row) return;
    this.current = row.id;
    root.scrollTop = clamp(root.scrollTop, (lane + 1) * height + Lanes.HEAD - root.clientHeight, lane * height);
    const [start] = row.bars[0] ?? row.before[0];
    if (start < scale.from || start > scale.to) scale.show(start - (scale.to - scale.from) / 4);
    this.drawRows();
    $("current-row").scrollIntoView({ block: "nearest" });
    const box = $("current-row").getBoundingClientRect();
    showTip(this.tell(row), box.left + this.tableWidth / 2, box.top + 8);
  }

  // What zooming keeps in place: the current task, or else the first that is in sight.
  centre() {
    const row = this.rows.find(({ id }) => id === this.current) ?? this.rows.slice(...this.inSight()).find(({ kind }) => kind !== "summary");
    return clamp(row?.bars[0]?.[0] ?? this.scale.from, this.scale.from, this.scale.to);
  }
}

function taskTip(row) {
  return { title: row.cells.Task, lead: row.why, details: row.details };
}
