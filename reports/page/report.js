"use strict";
// Users' text enters the page through textContent alone.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const ROW = 22, LANE = 28, LOAD = 72, PAD = 10, CHARACTER = 6.6;
const MOST_LINKS = 80; // with more, only those that hold an activity back are drawn
const view = { from: 0, to: data.end, left: 0, width: 0 };
const pointable = new WeakMap(); // element -> what to tell of it

const plan = () => data.plans[$("plan").value];
const x = (time) => PAD + ((time - view.from) / (view.to - view.from)) * (view.width - 2 * PAD);
const timeAt = (left) => view.from + ((left - PAD) / (view.width - 2 * PAD)) * (view.to - view.from);
const chartLeft = (event) => event.clientX - $("gantt").getBoundingClientRect().left - view.left;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function clipped(text, width) {
  const room = Math.floor(width / CHARACTER);
  return text.length <= room ? text : room > 3 ? text.slice(0, room - 1) + "…" : "";
}

function visibleTicks() {
  const inside = data.ticks.filter(([time]) => time >= view.from && time <= view.to);
  const room = Math.max(view.width / (CHARACTER * data.ticks.at(-1)[1].length + 30), 1);
  const stride = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000].find((step) => inside.length / step <= room) ?? 5000;
  return data.ticks.filter(([time], index) => index % stride === 0 && time >= view.from && time <= view.to);
}

// Empties a chart and draws its lanes and grid. Returns the area in which x() applies.
function frame(svg, lanes, height) {
  svg.replaceChildren();
  svg.setAttribute("height", lanes.length * height);
  lanes.forEach(({ label, note = "", tell }, lane) => {
    const box = { y: lane * height, width: "100%", height };
    const stripe = add(svg, "rect", { ...box, class: lane % 2 ? "lane" : "lane shaded" });
    const y = (lane + 0.5) * height;
    const name = add(svg, "text", { x: 6, y, class: "label" }, clipped(label, view.left - 12 - CHARACTER * note.length));
    if (note) add(svg, "text", { x: view.left - 4, y, class: "note end" }, note);
    if (tell) [stripe, name].forEach((element) => pointable.set(element, tell));
  });
  const area = add(add(svg, "svg", { x: view.left, width: view.width }), "g");
  for (const [time] of visibleTicks()) add(area, "line", { x1: x(time), x2: x(time), y2: "100%", class: "grid" });
  return area;
}

function drawAxis(svg) {
  svg.replaceChildren();
  add(svg, "text", { x: 6, y: 12 }, data.unit);
  for (const [time, label] of visibleTicks()) {
    const centre = Math.min(x(time), view.width - (CHARACTER * label.length) / 2);
    add(svg, "text", { x: view.left + centre, y: 12, "text-anchor": "middle" }, label);
  }
}

function drawBar(area, row, spans, top, height, kind, text = "") {
  const middle = top + height / 2;
  if (spans.length > 1) {
    add(area, "line", { x1: x(spans[0][0]), x2: x(spans.at(-1)[1]), y1: middle, y2: middle, class: "pause" });
  }
  for (const [start, finish] of spans) {
    const [left, half, width] = [x(start), height / 2, Math.max(x(finish) - x(start), 1.5)];
    const bar = start === finish
      ? add(area, "path", { d: `M${left},${top}l${half},${half}l-${half},${half}l-${half},-${half}z` })
      : add(area, "rect", { x: left, y: top, width, height, rx: 2 });
    bar.setAttribute("class", `bar ${kind}`);
    pointable.set(bar, () => activityTip(row));
    if (text && height > 10) {
      const from = Math.max(left, 0), room = left + width - from - 6;
      const short = CHARACTER * row.id.length < room ? row.id : "";
      add(area, "text", { x: from + 4, y: middle, class: "inside" }, clipped(text, room) || short);
    }
  }
}

function shownRows() {
  const [resource, person, text] = [$("resource").value, $("person").value, $("find").value.trim().toLowerCase()];
  return plan().rows.filter((row) =>
    (!resource || row.resources.includes(resource)) &&
    (!person || row.people.includes(person)) &&
    (!$("critical").checked || row.critical) &&
    row.label.toLowerCase().includes(text));
}

let linkPaths = []; // of the Gantt chart as it is drawn

function drawGantt() {
  const rows = shownRows(), all = plan().rows;
  const area = frame($("gantt"), rows.map((row) => ({ label: row.label, tell: () => activityTip(row) })), ROW);
  const lanes = new Map(rows.map((row, lane) => [row, lane]));
  linkPaths = plan().links.filter((link) => lanes.has(all[link.from]) && lanes.has(all[link.to])).map((link) => {
    const [begin, end] = [link.from, link.to].map((index) => (lanes.get(all[index]) + 0.5) * ROW);
    const down = Math.sign(end - begin), arrow = `m-3,${-4 * down}l3,${4 * down}l3,${-4 * down}`;
    const d = `M${x(link.times[0])},${begin}H${x(link.times[1])}V${end - 7 * down}${arrow}`;
    return { ...link, d, rows: [all[link.from], all[link.to]] };
  });
  for (const link of linkPaths.filter((link) => link.tight || linkPaths.length <= MOST_LINKS)) {
    add(area, "path", { d: link.d, class: link.critical ? "link critical" : "link" });
  }
  const compared = all.some((row) => row.before.length);
  rows.forEach((row, lane) => {
    drawBar(area, row, row.before, lane * ROW + 15, 5, "before");
    drawBar(area, row, row.spans, lane * ROW + (compared ? 3 : 4), compared ? 11 : 14, row.critical ? "critical" : "");
  });
  if (data.deadline !== null) {
    add(area, "line", { x1: x(data.deadline), x2: x(data.deadline), y2: "100%", class: "deadline" });
  }
  add(area, "g", { id: "pointed" });
  $("count").textContent = rows.length === all.length ? `${all.length} activities` : `${rows.length} of ${all.length}`;
}

function drawLoads() {
  const role = $("resource").value || plan().people.find(({ name }) => name === $("person").value)?.role;
  const resources = plan().resources.filter(({ id }) => !role || id === role);
  const peak = ({ loads }) => loads.reduce((most, [, used, capacity]) => Math.max(most, used, capacity), 0);
  const lanes = resources.map((r) => ({ label: r.id, note: `0 to ${peak(r)}`, tell: (time) => loadTip(r, time) }));
  const area = frame($("loads"), lanes, LOAD);
  resources.forEach((resource, lane) => {
    const floor = (lane + 1) * LOAD - 6, unit = (LOAD - 14) / peak(resource);
    const steps = (column) => resource.loads.map((load) => `H${x(load[0])}V${floor - unit * load[column]}`).join("");
    add(area, "path", { d: `M${x(0)},${floor}${steps(1)}z`, class: "used" });
    add(area, "path", { d: `M${x(0)},${floor - unit * resource.loads[0][2]}${steps(2)}`, class: "capacity" });
  });
}

function drawPeople() {
  const [role, chosen] = [$("resource").value, $("person").value];
  const people = plan().people.filter((person) => (chosen ? person.name === chosen : !role || person.role === role));
  const area = frame($("people"), people.map(({ name, idle }) => ({ label: name, note: `${idle}% idle` })), LANE);
  people.forEach(({ duties }, lane) => {
    for (const [index, share, below] of duties) {
      const row = plan().rows[index], height = LANE - 6;
      drawBar(area, row, row.spans, lane * LANE + 3 + below * height, share * height, row.critical ? "critical" : "", row.label);
    }
  });
}

function draw() {
  const total = $("gantt").getBoundingClientRect().width;
  const longest = plan().rows.reduce((most, row) => Math.max(most, row.label.length), plan().people.length ? 26 : 18);
  view.left = Math.min(CHARACTER * longest + 16, 320, 0.35 * total);
  view.width = total - view.left;
  document.querySelectorAll(".axis").forEach(drawAxis);
  for (const part of document.querySelectorAll("[data-plan]")) part.hidden = part.dataset.plan !== $("plan").value;
  drawGantt();
  drawLoads();
  drawPeople();
}

function activityTip(row) {
  for (const { d } of linkPaths.filter((link) => link.rows.includes(row))) add($("pointed"), "path", { d, class: "link pointed" });
  return [row.label, row.details];
}

function loadTip({ id, loads }, time) {
  const [, used, capacity] = loads.findLast(([from]) => from <= time) ?? loads[0];
  return [id, [["Used", used], ["Capacity", capacity]]];
}

function point(event) {
  const tip = $("tip"), tell = pointable.get(event.target);
  $("pointed").replaceChildren();
  tip.hidden = !tell;
  if (!tell) return;
  const [title, details] = tell(timeAt(chartLeft(event)));
  tip.replaceChildren();
  add(tip, "strong", {}, title);
  const list = add(tip, "dl");
  for (const [name, value] of details) {
    add(list, "dt", {}, name);
    add(list, "dd", {}, value);
  }
  tip.style.left = `${Math.max(Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20), 0)}px`;
  const below = event.clientY + 16 + tip.offsetHeight < innerHeight;
  tip.style.top = `${below ? event.clientY + 16 : event.clientY - tip.offsetHeight - 10}px`;
}

let pendingFrame = 0;

function show(from, length) {
  view.from = Math.min(Math.max(from, 0), data.end - length);
  view.to = view.from + length;
  cancelAnimationFrame(pendingFrame);
  pendingFrame = requestAnimationFrame(draw);
}

function zoom(factor, centre) {
  const length = Math.min(Math.max((view.to - view.from) / factor, 1), data.end);
  show(centre - ((centre - view.from) / (view.to - view.from)) * length, length);
}

// The buttons zoom in on the first activity that is scrolled into sight.
function timeInSight() {
  const scroller = $("gantt").parentElement;
  const row = shownRows()[Math.floor(scroller.scrollTop / ROW)];
  return Math.min(Math.max(row?.spans[0]?.[0] ?? view.from, view.from), view.to);
}

for (const chart of document.querySelectorAll(".timed")) {
  chart.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, timeAt(chartLeft(event)));
  }, { passive: false });
  chart.addEventListener("pointerdown", (event) => {
    const held = timeAt(chartLeft(event));
    chart.setPointerCapture(event.pointerId);
    chart.onpointermove = (move) => show(view.from + held - timeAt(chartLeft(move)), view.to - view.from);
  });
  chart.addEventListener("lostpointercapture", () => { chart.onpointermove = null; });
}
$("zoom-in").addEventListener("click", () => zoom(2, timeInSight()));
$("zoom-out").addEventListener("click", () => zoom(0.5, timeInSight()));
$("zoom-fit").addEventListener("click", () => show(0, data.end));
document.querySelector("nav").addEventListener("input", draw);
document.addEventListener("mousemove", point);
addEventListener("resize", draw);
draw();
