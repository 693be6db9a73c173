// The three charts on one scale, with the controls above them.
class Board {
  static PAPER = 1030; // pixels across an A4 page, lying
  static CONTROLS = ["who", "find", "only", "levels", "columns"];

  constructor(editor = null) {
    this.scale = new Scale(() => this.redraw());
    this.gantt = new Gantt($("gantt"), this.scale, editor, () => this.refresh());
    this.loads = new Loads($("loads"), this.scale);
    this.people = new People($("people"), this.scale);
    this.charts = [this.gantt, this.loads, this.people];
    $("columns").checked = innerWidth >= 1100;
    $("levels").addEventListener("input", () => this.gantt.foldTo(Number($("levels").value) || Infinity));
    $("controls").addEventListener("input", () => this.refresh());
    $("zoom-in").addEventListener("click", () => this.scale.zoom(2, this.gantt.centre()));
    $("zoom-out").addEventListener("click", () => this.scale.zoom(0.5, this.gantt.centre()));
    $("zoom-fit").addEventListener("click", () => this.scale.show(0, Infinity));
    addEventListener("resize", () => this.redraw());
    addEventListener("beforeprint", () => this.print(true));
    addEventListener("afterprint", () => this.print(false));
  }

  setPlan(plan) {
    this.plan = plan;
    this.scale.setAxis(plan.axis);
    this.gantt.setPlan(plan);
    this.people.tasks = plan.rows;
    const markers = ["status", "deadline"].filter((kind) => plan[kind]).map((kind) => ({ ...plan[kind], kind }));
    for (const chart of this.charts) chart.markers = markers;
    const names = new Set([...plan.people, ...plan.resources].map(({ name }) => name));
    const levels = Array.from({ length: plan.levels - 1 }, (_, index) => [index + 1, `${index + 1} deep`]);
    const kinds = [["critical", "Critical"], ["driving", "Driving the finish"], ["moved", "Changed"], ["late", "Late"]];
    this.offer("who", [["", "Everybody"], ...[...names].map((name) => [name, name])]);
    this.offer("levels", [["", "Unfolded"], ...levels]);
    this.offer("only", [["", "All tasks"], ...kinds.filter(([kind]) => plan.rows.some((row) => row[kind]))]);
    $("legend").replaceChildren();
    for (const [mark, label] of plan.legend) add(add($("legend"), "span", {}, label), "i", { class: mark });
    this.refresh();
  }

  offer(id, options) {
    const chosen = $(id).value;
    $(id).replaceChildren(...options.map(([value, text]) => new Option(text, value, false, String(value) === chosen)));
    $(id).parentElement.hidden = options.length < 2;
  }

  refresh() {
    const [who, only, text] = [$("who").value, $("only").value, $("find").value.trim().toLowerCase()];
    const named = (row) => row && (row.cells.Task.toLowerCase().includes(text) || row.id.toLowerCase() === text || named(row.parent));
    const wanted = (row) => row.kind !== "summary" && (!who || row.needs.includes(who)) && (!only || row[only]) && named(row);
    const roles = this.plan.people.find(({ name }) => name === who)?.roles ?? [who];
    this.gantt.filter = who || only || text ? wanted : null;
    this.gantt.chooseRows();
    this.loads.rows = this.plan.resources.filter(({ name }) => !who || roles.includes(name));
    this.people.rows = this.plan.people.filter((person) => !who || person.name === who || person.roles.includes(who));
    const [all, found] = [({ kind }) => kind !== "summary", wanted].map((test) => this.plan.rows.filter(test).length);
    $("count").textContent = this.gantt.filter ? `${found} of ${all}` : "";
    this.redraw();
  }

  redraw() {
    if (!this.plan) return;
    for (const chart of [this.loads, this.people]) chart.root.closest("section").hidden = !chart.rows.length;
    const total = this.gantt.printing ? Board.PAPER : $("gantt").clientWidth;
    this.gantt.columns = this.columns(total);
    const table = this.gantt.tableWidth, names = Math.min(table, Math.max(table / 2, 130));
    this.loads.columns = [{ name: "Resource", width: names }, { name: "Use", width: table - names }];
    this.people.columns = [{ name: "Person", width: names }, { name: "Work", width: table - names }];
    this.scale.width = total - table;
    if (total) for (const chart of this.charts) chart.redraw();
  }

  // Each is as wide as its texts, but the table leaves the bars about half.
  columns(total) {
    const columns = this.plan.columns
      .filter(({ name }) => $("columns").checked || name === "Task")
      .map(({ name, characters }) => ({ name, kind: name.toLowerCase(), width: Math.round(characters * CHARACTER) + 14 }));
    for (const [name, least] of [["Who", 100], ["Task", 170]]) {
      const column = columns.find((each) => each.name === name);
      const excess = columns.reduce((sum, { width }) => sum + width, 0) - (columns.length > 1 ? 0.5 : 0.35) * total;
      if (column) column.width = Math.round(clamp(column.width - excess, Math.min(least, column.width), column.width));
    }
    return columns;
  }

  print(printing) {
    for (const chart of this.charts) chart.printing = printing;
    this.redraw();
  }

  // What the reader has chosen to look at, as plain data.
  get view() {
    const values = Board.CONTROLS.map((id) => ($(id).type === "checkbox" ? $(id).checked : $(id).value));
    const { from, to } = this.scale;
    return { values, from, to, folded: [...this.gantt.folded], current: this.gantt.current, top: $("gantt").scrollTop };
  }

  set view({ values, from, to, folded, current, top }) {
    Board.CONTROLS.forEach((id, index) => ($(id)[$(id).type === "checkbox" ? "checked" : "value"] = values[index]));
    Object.assign(this.gantt, { folded: new Set(folded), current });
    this.scale.place(from, to - from);
    this.refresh();
    $("gantt").scrollTop = top;
  }
}
