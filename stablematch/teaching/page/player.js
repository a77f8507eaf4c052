// The settings, the buttons, the slider and the keys.
const MILLISECONDS_PER_STEP = 2500;
let timer = null;

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function go(change) {
  pause();
  show(change);
}

// From further down the page, back to the run.
function watch(change) {
  go(change);
  byId("run").scrollIntoView();
  byId("forward").focus({ preventScroll: true });
}

function playOrPause() {
  if (timer) return pause();
  byId("play").textContent = "Pause";
  const advance = () => {
    show({ step: view.step === view.last ? 0 : view.step + 1 });
    if (view.step === view.last) pause();
  };
  timer = setInterval(advance, MILLISECONDS_PER_STEP);
  advance();
}

const back = () => go({ step: view.step - 1 });
const forward = () => go({ step: view.step + 1 });
const KEYS = {
  ArrowLeft: back,
  ArrowRight: forward,
  Home: () => go({ step: 0 }),
  End: () => go({ step: view.last }),
  p: playOrPause,
  P: playOrPause,
};

document.addEventListener("keydown", (event) => {
  const hasOwnKeys = event.target.matches("select, [type=radio], .scroll");
  const outOfSight = byId("run").getBoundingClientRect().bottom < innerHeight / 4;
  if (hasOwnKeys || outOfSight || event.altKey || event.ctrlKey || event.metaKey || !(event.key in KEYS)) return;
  event.preventDefault();
  KEYS[event.key]();
});

byId("side").append(...[0, 1].map((side) => element("option", { value: side }, plain(sideName(side)))));
byId("side").onchange = ({ target }) => go({ side: Number(target.value), step: 0 });
byId("rule").onchange = ({ target }) => go({ rule: target.value, step: 0 });
byId("theme").onchange = ({ target }) => (document.documentElement.style.colorScheme = target.value);
byId("scrub").oninput = ({ target }) => go({ step: Number(target.value) });
byId("back").onclick = back;
byId("forward").onclick = forward;
byId("play").onclick = playOrPause;

onRun.push(() => {
  byId("side").value = view.side;
  byId("rule").value = view.rule;
  byId("scrub").max = view.last;
  for (const wording of document.querySelectorAll("#code [data-rule]")) {
    wording.hidden = wording.dataset.rule !== view.rule;
  }
});

onStep.push(() => {
  const { step, last, frame } = view;
  const count = view.latest ? `${step} of ${last - 1}` : step ? "End" : "Start";
  byId("count").textContent = count;
  byId("scrub").value = step;
  byId("scrub").ariaValueText = count;
  byId("back").ariaDisabled = step === 0;
  byId("forward").ariaDisabled = step === last;
  byId("sentence").replaceChildren(...prose(frame.text));
  for (const line of byId("code").children) {
    line.classList.toggle("passed", frame.lines.includes(line.dataset.line));
    line.ariaCurrent = frame.lines.at(-1) === line.dataset.line ? "step" : null;
  }
});
