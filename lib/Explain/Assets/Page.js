"use strict";
// What both pages share: the theme, and the panel with the source and the state.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
// Places in the source are offsets into its UTF-8.
const sourceBytes = new TextEncoder().encode(byId("source").textContent);
const sourceText = (begin, end) =>
  new TextDecoder("utf-8", { ignoreBOM: true }).decode(sourceBytes.subarray(begin, end));

function element(tag, text, className) {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

function showSource(begin, end, label) {
  const before = sourceText(0, begin);
  const mark = element("mark", sourceText(begin, end));
  const view = byId("source");
  view.replaceChildren(before, mark, sourceText(end));
  view.scrollTop = mark.offsetTop - view.clientHeight / 3;
  view.scrollLeft = Math.min(mark.offsetLeft, mark.offsetLeft + mark.offsetWidth - view.clientWidth);
  const lines = before.split("\n");
  const place = `line ${lines.length}, column ${[...lines.at(-1)].length + 1}`;
  byId("place").textContent = begin < end ? `${label}: ${place}` : label;
}

// changes[0] is the whole initial state, and each later entry has only what is new, and null
// for what has left the scope.
function stateAt(changes, index) {
  const state = new Map();
  for (let i = 0; i <= index; ++i)
    for (const [name, value] of Object.entries(changes[i]))
      if (value === null) state.delete(name);
      else state.set(name, value);
  return state;
}

// One column for each state; a value that differs from the one to its left is highlighted.
function showStates(headings, states) {
  const table = byId("state");
  table.replaceChildren();
  table.insertRow().append(...["variable", ...headings].map((text) => element("th", text)));
  for (const name of [...states.at(-1).keys()].sort()) {
    const values = states.map((state) => state.get(name) ?? "unset");
    const cells = values.map((value, i) =>
      element("td", value, i > 0 && value !== values[i - 1] ? "changed" : ""));
    table.insertRow().append(element("th", name), ...cells);
  }
}

byId("theme").addEventListener("click", () => {
  const root = document.documentElement;
  root.dataset.theme = getComputedStyle(root).colorScheme === "dark" ? "light" : "dark";
});
