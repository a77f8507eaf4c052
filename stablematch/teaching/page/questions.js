// Each invariant's verdict and evidence at this step, and the grid C(t).
function gridCell(p, r) {
  if (!data.sides[view.side][p].list.some(({ who, mutual }) => who === r && mutual)) {
    return element("td", { class: "none", title: "They do not both list each other." }, "·");
  }
  const turn = view.made.findIndex((made) => made.p === p && made.r === r) + 1;
  return element("td", { class: classes({ filled: turn, now: turn && turn === view.step }) }, turn || "");
}

const statementOf = (key) => document.querySelector(`[data-key=${key}] .statement`).lastChild.textContent.trim();

// An argument needs its invariants at every step, so it stays fallen even if one of them holds again.
function drawArgument(argument) {
  const frames = view.run.frames.slice(0, view.step + 1);
  const falls = argument.dataset.uses
    .split(" ")
    .map((key) => ({ key, step: frames.findIndex(({ invariants }) => invariants[key].false.length) }));
  const [fall] = falls.filter(({ step }) => step >= 0).sort((a, b) => a.step - b.step);
  argument.classList.toggle("void", Boolean(fall));
  argument.querySelector(".objection").textContent = fall
    ? `This argument fails. It needs “${statementOf(fall.key).slice(0, -1)}”, which fell at proposal ${fall.step}.`
    : "";
}

function drawLeftOver(list) {
  const nobody = view.step === view.last ? "Every place is taken." : "So far, nobody with room has run out of people to ask.";
  const lines = view.frame.left_over.length ? view.frame.left_over : [nobody];
  list.replaceChildren(...lines.map((line) => element("li", {}, prose(line))));
}

onStep.push(() => {
  fillPairTable(byId("grid"), view.side, gridCell);
  for (const box of document.querySelectorAll(".invariant")) {
    const invariant = view.frame.invariants[box.dataset.key];
    const fallen = invariant.false.length > 0;
    const laws = invariant.false.map((law) => element("code", {}, law));
    box.classList.toggle("fallen", fallen);
    box.querySelector(".badge").textContent = fallen ? "✗ fallen" : "✓ holds";
    box.querySelector(".evidence").replaceChildren(...prose(invariant.evidence), ...laws);
  }
  document.querySelectorAll(".argument").forEach(drawArgument);
  document.querySelectorAll("#left-over").forEach(drawLeftOver);
});
