// The tree is in the page already; this folds it and follows the pointer and the focus.
const main = document.querySelector("main");
let current = null;

function select(event) {
  const judgement = event.target.closest(".judgement");
  if (!judgement || judgement === current) return;
  current?.classList.remove("current");
  current = judgement;
  current.classList.add("current");
  const { begin, end, before, after, rule } = judgement.dataset;
  showSource(Number(begin), Number(end), rule || "Entailment");
  // A Hoare triple has no states.
  if (before === undefined) return;
  const shown = after === undefined ? [before] : [before, after];
  showStates(after === undefined ? ["value"] : ["before", "after"],
    shown.map((index) => stateAt(data, Number(index))));
}

// The judgement that an arrow key leads to: up is a premise, down the conclusion.
function neighbour(node, key) {
  const targets = {
    ArrowUp: node.querySelector(".premises > .node"),
    ArrowDown: node.parentElement.closest(".node"),
    ArrowLeft: node.previousElementSibling,
    ArrowRight: node.nextElementSibling,
  };
  const link = key === "ArrowUp" && node.querySelector(":scope > .premises > a");
  return (link ? byId(link.hash.slice(1)) : targets[key])?.querySelector(".judgement");
}

// Not "mouseover", which also fires when a key moves the page under a resting pointer.
main.addEventListener("mousemove", select);
main.addEventListener("focusin", select);
main.addEventListener("click", (event) => {
  const judgement = event.target.closest("[aria-expanded]");
  if (judgement) judgement.ariaExpanded = String(judgement.ariaExpanded !== "true");
});
main.addEventListener("keydown", (event) => {
  const node = event.target.closest(".node");
  const next = node && neighbour(node, event.key);
  if (!next) return;
  event.preventDefault();
  next.focus();
});

function expand(selector, value) {
  for (const judgement of main.querySelectorAll(selector)) judgement.ariaExpanded = value;
}
byId("fold")?.addEventListener("click", () => expand(".expression > [aria-expanded]", "false"));
byId("unfold").addEventListener("click", () => expand("[aria-expanded]", "true"));
