// How people are shown. Everyone has a name and a short label; layout.js decides which of them tables use.
const MARKS = ["●", "■"];
const LONGEST_REPEATED = 12; // a sentence gives a longer name only once
const MOST_NAMED = 4; // a sentence about more people than this gives their labels

const mark = (side) => (data.shared_names ? element("span", { class: "mark" }, MARKS[side]) : "");
const labelsInUse = () => document.body.classList.contains("labels");

// `form` is "name", "label", "both", or "cell" for whichever the tables use.
function person(side, index, form = "cell") {
  const { name, label } = data.sides[side][index];
  const brief = labelsInUse() && label !== name ? label : null;
  const attributes = { class: `name side${side}`, title: name };
  if (brief && form === "both") {
    const tag = element("bdi", { class: "tag" }, mark(side), brief);
    return element("span", attributes, tag, element("span", { class: "space" }, "\u00a0"), element("bdi", { class: "full" }, name));
  }
  const tagged = brief && form === "label" ? { class: "tag" } : {};
  return element("span", attributes, element("bdi", tagged, mark(side), form === "name" ? name : (brief ?? name)));
}

// Python writes {side:index} for a person.
function prose(text, formOf = formsIn(text)) {
  return text.split(/\{(\d:\d+)\}/).map((part, k) => (k % 2 ? person(...part.split(":"), formOf(part)) : part));
}

function formsIn(text) {
  const people = new Set(text.match(/(?<=\{)\d:\d+(?=\})/g));
  const personAt = (who) => data.sides[who[0]][who.slice(2)];
  const isLong = (who) => personAt(who).name.length > LONGEST_REPEATED;
  const showsItsLabel = ({ name, label }) => name.startsWith(label) || name.endsWith(` ${label}`);
  const crowded = people.size > MOST_NAMED && [...people].some(isLong);
  return (who) => {
    const isFirstMention = people.delete(who);
    if (crowded) return "label";
    if (isLong(who)) return isFirstMention ? "both" : "label";
    return isFirstMention && !showsItsLabel(personAt(who)) ? "both" : "name";
  };
}

function plain(text) {
  return element("span", {}, prose(text, () => "name")).textContent;
}

// Whether a side can go by the name of its first person.
function hasHandyName(side) {
  const [first] = data.sides[side];
  return Boolean(first) && !data.shared_names && first.name.length <= LONGEST_REPEATED;
}

const sideName = (side) => (hasHandyName(side) ? `{${side}:0}’s side` : `the ${MARKS[side]} side`);

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

if (data.sides.flat().every(({ name, label }) => name === label)) {
  document.querySelectorAll(".key, h3 .for-labels").forEach((needless) => needless.remove());
}

onRun.push(() => {
  const entries = (side) => data.sides[side].map((_, x) => element("li", {}, person(side, x, "both")));
  for (const key of document.querySelectorAll(".key")) {
    key.replaceChildren(...[0, 1].map((side) => element("ul", {}, entries(side))));
  }
});
