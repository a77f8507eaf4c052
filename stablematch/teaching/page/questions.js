// Each invariant's verdict and evidence at this step, and the grid C(t).
function gridCell(p, r) {
  if (!data.sides[view.side][p].list.some(({ who, mutual }) => who === r && mutual)) {
    return element("td", { class: "none", title: "They do not both list each other." }, "·");
  }
  const turn = view.made.findIndex((made) => made.p === p && made.r === r) + 1;
  return element("td", { class: classes({ filled: turn, now: turn && turn === view.step }) }, turn || "");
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
});
