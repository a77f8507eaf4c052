// Any two people at the end of the run, and why they do or do not block.
const pairName = (p, r) => `{${view.side}:${p}} and {${1 - view.side}:${r}}`;
const SYMBOLS = { couple: "♥", "turned away": "×", "never asked": "○", blocks: "!", "not listed": "–", "no places": "∅" };

function drawReason(p, r) {
  const { text, step } = view.run.reasons[p][r];
  byId("reason-title").replaceChildren(...prose(pairName(p, r)));
  byId("reason").replaceChildren(...prose(text));
  byId("jump").hidden = step === null;
  byId("jump").textContent = `See proposal ${step}, which settled it`;
  byId("jump").onclick = () => watch({ step });
}

function pick(p, r) {
  view.pair = `${p}-${r}`;
  remember();
  drawReason(p, r);
  byId("reason-card").scrollIntoView({ block: "nearest" });
}

function chosenPair() {
  const pairs = view.run.reasons.flatMap((row, p) => row.map(({ kind }, r) => ({ p, r, kind })));
  const ofKind = (wanted) => pairs.find(({ kind }) => kind === wanted);
  const picked = pairs.find(({ p, r }) => view.pair === `${p}-${r}`);
  return picked ?? ofKind("blocks") ?? ofKind("turned away") ?? ofKind("never asked") ?? pairs[0];
}

function kindInTwoWays(kind) {
  return [element("span", { class: "symbol" }, SYMBOLS[kind]), element("span", { class: "words" }, kind)];
}

onRun.push(() => {
  const first = chosenPair();
  const which = view.rule === "correct" ? "the run" : "the run with the wrong step";
  const lead = `This is the end of ${which}, with ${sideName(view.side)} proposing. Pick any two people.`;
  byId("pairs-lead").replaceChildren(...prose(first ? lead : "This market has no pairs."));
  byId("pairs").closest(".split").hidden = !first;
  fillPairTable(byId("pairs"), view.side, (p, r) => {
    const { kind } = view.run.reasons[p][r];
    const input = radio("pair", `${pairName(p, r)}: ${kind}`, p === first.p && r === first.r, () => pick(p, r));
    return element("td", {}, element("label", { "data-kind": kind }, input, kindInTwoWays(kind)));
  });
  const kinds = Object.keys(SYMBOLS).filter((kind) => view.run.reasons.flat().some((cell) => cell.kind === kind));
  byId("symbols").replaceChildren(...kinds.map((kind) => element("span", { "data-kind": kind }, kindInTwoWays(kind))));
  if (first) drawReason(first.p, first.r);
});
