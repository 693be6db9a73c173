// The use of each resource against its capacity.
class Loads extends Lanes {
  height = 56;

  fill(element, { name, note }) {
    for (const text of [name, note]) add(element, "div", { role: "cell" }, text);
  }

  draw(svg, { steps, peak }) {
    const floor = this.height - 4, unit = (this.height - 12) / peak, x = (position) => this.scale.x(position);
    const outline = (column) => steps.map((step) => `H${x(step[0])}V${floor - unit * step[column]}`).join("");
    add(svg, "path", { d: `M${x(0)},${floor}${outline(1)}V${floor}z`, class: "used" });
    add(svg, "path", { d: `M${x(0)},${floor - unit * steps[0][2]}${outline(2)}`, class: "capacity" });
  }

  tell({ name, steps }, event) {
    const [, used, capacity] = steps.findLast(([from]) => from <= this.positionAt(event)) ?? steps[0];
    return this.left(event) >= 0 && { title: name, details: [["Used", String(used)], ["Capacity", String(capacity)]] };
  }
}

// A lane for each person. A bar is as high as the share of the person that it takes.
class People extends Loads {
  height = 28;

  draw(svg, { duties }) {
    for (const [index, share, below] of duties) {
      const row = this.tasks[index], [top, height] = [3 + below * 22, share * 22], kind = row.critical ? "critical" : "";
      for (const [from, to] of row.bars.filter(([from, to]) => to > this.scale.from && from < this.scale.to)) {
        this.drawBar(svg, [from, to], top, height, `bar ${kind}`).dataset.task = index;
        const left = Math.max(this.scale.x(from), 0), text = clipped(row.cells.Task, this.scale.x(to) - left - 4);
        if (text && height > 10) add(svg, "text", { x: left + 4, y: top + height / 2, class: `inside ${kind}` }, text);
      }
    }
  }

  tell(_, { target }) {
    return target.dataset.task && taskTip(this.tasks[target.dataset.task]);
  }
}
