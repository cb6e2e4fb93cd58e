// Shows one configuration, under the few that led to it.
const rows = data.configurations;
const changes = rows.map((row) => row.changed);
const last = rows.length - 1;
const rowsShown = 10;
let position = 0;

function show(index) {
  position = Math.max(0, Math.min(last, index));
  const table = byId("steps");
  table.replaceChildren();
  for (let i = Math.max(0, position - rowsShown + 1); i <= position; ++i) {
    const configuration = element("td", "", "math");
    configuration.innerHTML = rows[i].html;
    const line = table.insertRow();
    line.append(element("td", i), element("td", i ? `→ ${rows[i].rule}` : ""), configuration);
    if (i === position) line.ariaCurrent = "step";
  }
  byId("slider").value = position;
  byId("counter").textContent = `step ${position} of ${last}`;
  byId("first").ariaDisabled = byId("back").ariaDisabled = String(position === 0);
  byId("last").ariaDisabled = byId("next").ariaDisabled = String(position === last);
  byId("ending").textContent = position === last ? data.ending : "";
  byId("output").textContent = rows.slice(0, position + 1).map((row) => row.output ?? "").join("");
  byId("printed").hidden = !byId("output").textContent;

  const { begin = 0, end = 0 } = rows[position];
  showSource(begin, end, position < last ? `Next step (${rows[position + 1].rule})` : "No further step");
  const shown = position ? [position - 1, position] : [0];
  showStates(position ? ["before", "now"] : ["now"], shown.map((at) => stateAt(changes, at)));
  table.rows[table.rows.length - 1].scrollIntoView({ block: "nearest" });
}

const moves = {
  first: () => show(0),
  back: () => show(position - 1),
  next: () => show(position + 1),
  last: () => show(last),
};
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" };
for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
byId("slider").max = last;
byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
document.addEventListener("keydown", (event) => {
  if (!(event.key in keys) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  moves[keys[event.key]]();
});
show(0);
