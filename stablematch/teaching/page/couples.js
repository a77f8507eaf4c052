// The current couples as a drawing: proposers on the left, receivers on the right.
function column(side, engaged) {
  const chips = data.sides[side].map((_, x) =>
    element("span", { class: `chip side${side} ${classes({ held: engaged.includes(x) })}` }, person(side, x, "both")),
  );
  return element("div", { class: "column" }, chips);
}

onStep.push(() => {
  const { side, latest, frame: { couples } } = view;
  const lines = couples.map(([p, r]) => wire(side, p, r, p === latest?.p && r === latest?.r ? "new" : ""));
  const crosses = [];
  if (latest && latest.loser !== null) {
    const parted = wire(side, latest.loser, latest.r, "parted");
    const height = 80 * parted.from[1] + 20 * parted.to[1];
    lines.unshift(parted);
    crosses.push(element("span", { class: "cross", style: `left: 20%; top: ${height}%` }, "×"));
  }
  byId("couples").replaceChildren(
    column(side, couples.map(([p]) => p)),
    element("div", { class: "between" }, wires(lines), crosses),
    column(1 - side, couples.map(([, r]) => r)),
  );
  const named = couples.map(([p, r]) => `{${side}:${p}} with {${1 - side}:${r}}`);
  byId("couples").ariaLabel = plain(named.join(", ")) || "No couples";
});
