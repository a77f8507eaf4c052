// Both sides' lists, a column to a person, best at the top.
const hasTies = data.sides.flat().some(({ list }) => list.some(({ rank }, k) => rank !== k + 1));
const STANDINGS = { held: "engaged", parted: "turned away", unreturned: "not listed back" };

function standing(p, r) {
  if (view.frame.couples.some(([a, b]) => a === p && b === r)) return "held";
  return view.made.some((made) => made.loser === p && made.r === r) ? "parted" : "";
}

function listCell(side, owner, entry) {
  if (!entry) return element("td");
  const [p, r] = side === view.side ? [owner, entry.who] : [entry.who, owner];
  const state = entry.mutual ? standing(p, r) : "unreturned";
  const now = view.latest?.p === p && view.latest?.r === r;
  const chip = element(
    "span",
    { class: `chip side${1 - side} ${state} ${classes({ now })}` },
    person(1 - side, entry.who),
    hasTies ? element("small", {}, ordinal(entry.rank)) : "",
    state ? element("span", { class: "unseen" }, ` (${STANDINGS[state]})`) : "",
  );
  return element("td", {}, chip);
}

function drawLists(table, side, active) {
  const people = data.sides[side];
  const showPlaces = people.some(({ places }) => places !== "1");
  const head = people.map(({ places }, x) =>
    element(
      "th",
      { scope: "col", class: `side${side} ${classes({ now: x === active })}` },
      person(side, x),
      showPlaces ? element("small", {}, `${places} ${places === "1" ? "place" : "places"}`) : "",
    ),
  );
  const rows = Array.from({ length: Math.max(0, ...people.map(({ list }) => list.length)) }, (_, k) => [
    element("th", { scope: "row" }, element("small", {}, hasTies ? "" : ordinal(k + 1))),
    ...people.map(({ list }, x) => listCell(side, x, list[k])),
  ]);
  fillTable(table, [element("td"), ...head], rows);
}

// On a narrow screen, keep the column that is acting in sight.
function scrollToActive(table) {
  const [active, frame] = [table.querySelector("th.now"), table.parentElement];
  if (active) frame.scrollLeft = active.offsetLeft + (active.offsetWidth - frame.clientWidth) / 2;
}

onStep.push(() => {
  drawLists(byId("proposers"), view.side, view.latest?.p);
  drawLists(byId("receivers"), 1 - view.side, view.latest?.r);
  ["proposers", "receivers"].map(byId).forEach(scrollToActive);
});
