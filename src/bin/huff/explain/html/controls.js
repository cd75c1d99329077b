// Going through the steps, by hand or by the clock.

// Time enough to read a caption, but a large tree should not take minutes.
const STEP_MILLISECONDS = Math.min(2000, 45000 / lastStep);

const slider = byId("slider");
let player = null;

function show(wanted) {
  slider.valueAsNumber = wanted;
  const step = slider.valueAsNumber;
  if (step === lastStep) pause();
  markDisabled("back", step === 0);
  markDisabled("forward", step === lastStep);
  drawWords(step);
  drawForest(step);
  rescale();
  const newest = joined[step - 1] ?? queueAfter(0)[0];
  if (newest) reveal(newest);
}

function pause() {
  clearInterval(player);
  player = null;
  byId("play").textContent = "Play";
  byId("caption").ariaLive = "polite";
}

function play() {
  player = setInterval(() => show(slider.valueAsNumber + 1), STEP_MILLISECONDS);
  byId("play").textContent = "Pause";
  // A screen reader could not keep up.
  byId("caption").ariaLive = "off";
  show(slider.valueAsNumber === lastStep ? 0 : slider.valueAsNumber + 1);
}

function moveBy(steps) {
  pause();
  show(slider.valueAsNumber + steps);
}

slider.max = lastStep;
slider.disabled = byId("play").disabled = lastStep === 0;
slider.addEventListener("input", () => moveBy(0));
byId("back").addEventListener("click", () => moveBy(-1));
byId("forward").addEventListener("click", () => moveBy(1));
byId("play").addEventListener("click", () => (player === null ? play() : pause()));
document.addEventListener("keydown", (event) => {
  const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  // The picture has taken the key if it can be panned.
  if (!steps || event.altKey || event.metaKey || event.defaultPrevented) return;
  // The slider would take a second step if it had the focus.
  event.preventDefault();
  moveBy(steps);
});
drawWhatNoStepChanges();
show(0);
