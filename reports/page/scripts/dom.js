"use strict";
// Users' text enters the page through textContent alone.

const SVG = "http://www.w3.org/2000/svg";
const CHARACTER = 6.6; // about the width of one, in pixels

const $ = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.max(Math.min(value, most), least);

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(tag === "svg" ? SVG : parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text) element.textContent = text;
  return parent.appendChild(element);
}

function clipped(text, width) {
  const room = Math.floor(width / CHARACTER);
  return text.length <= room ? text : room > 3 ? text.slice(0, room - 1) + "…" : "";
}

// The box that tells of what is pointed at, or was reached by keyboard.
function showTip({ title, lead, details }, x, y) {
  const tip = $("tip");
  tip.hidden = false;
  tip.replaceChildren();
  add(tip, "strong", {}, title);
  if (lead) add(tip, "p", {}, lead);
  const list = add(tip, "dl");
  for (const [name, value] of details) {
    add(list, "dt", {}, name);
    add(list, "dd", {}, value);
  }
  const below = y + 20 + tip.offsetHeight < innerHeight;
  tip.style.left = `${clamp(x + 14, 0, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${below ? y + 20 : Math.max(y - tip.offsetHeight - 16, 0)}px`;
}

function hideTip() {
  $("tip").hidden = true;
}
