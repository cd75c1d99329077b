// Which part of the picture the pane shows, and how large.

const ZOOM_FACTOR = 1.4;
const SMALLEST_READABLE = 0.65;
const LARGEST_UNASKED = 1.75;
const LARGEST = 3;
const PAN_PIXELS = 40;

const pane = byId("pane");
const scaleToFitWidth = () => (pane.clientWidth - 1) / picture.width;
const wholeScale = () => Math.min(scaleToFitWidth(), (pane.offsetHeight - 1) / picture.height, LARGEST_UNASKED);
// The whole tree if its text can still be read, and otherwise as much of its width as that allows.
const readableScale = () =>
  wholeScale() >= SMALLEST_READABLE ? wholeScale() : Math.max(Math.min(scaleToFitWidth(), 1), SMALLEST_READABLE);

// A rule and not a number, so that a fit outlasts a change of the window's size.
let chooseScale = readableScale;
let scale = 1;

// Keeps the middle of the pane on the same part of the picture.
function rescale(rule = chooseScale) {
  const before = byId("forest").getBoundingClientRect();
  const view = pane.getBoundingClientRect();
  const x = (view.left + pane.clientWidth / 2 - before.left) / scale;
  const y = (view.top + pane.clientHeight / 2 - before.top) / scale;
  chooseScale = rule;
  scale = Math.min(Math.max(rule(), wholeScale()), LARGEST);
  fill(byId("forest"), { width: picture.width * scale, height: picture.height * scale });
  pane.scrollTo(x * scale - pane.clientWidth / 2, y * scale - pane.clientHeight / 2);
  markDisabled("zoom-out", scale === wholeScale());
  markDisabled("zoom-in", scale === LARGEST);
}

function zoomBy(factor) {
  const wanted = scale * factor;
  rescale(() => wanted);
}

// Scrolls to a node and as much of its branches as fits, unless they are in view. If the pane is too narrow for both
// the node and the codewords, the codewords win, since two that are cut off look the same. After a zoom the node wins.
function reveal(node) {
  const reach = (Math.abs((node.branches[0] ?? node).y - node.y) + ROW_HEIGHT) * scale;
  const centred = node.y * scale - pane.clientHeight / 2;
  if (Math.abs(centred - pane.scrollTop) + reach > pane.clientHeight / 2) pane.scrollTop = centred;
  const toNode = (leftOf(node) - MARGIN) * scale;
  const toCodewords = (rightOfCodewords(node.step) + MARGIN) * scale - pane.clientWidth;
  pane.scrollLeft = chooseScale === readableScale ? toCodewords : toNode;
}

// With the focus on the picture or its buttons, the arrow keys pan it, unless all of it is in view.
function pan(event) {
  const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
  if (!direction || event.altKey || event.metaKey || scale === wholeScale()) return;
  event.preventDefault();
  pane.scrollBy(...direction.map((sign) => sign * PAN_PIXELS));
}

fill(byId("forest"), { viewBox: `0 0 ${picture.width} ${picture.height}` });
byId("zoom-in").addEventListener("click", () => zoomBy(ZOOM_FACTOR));
byId("zoom-out").addEventListener("click", () => zoomBy(1 / ZOOM_FACTOR));
byId("zoom-whole").addEventListener("click", () => rescale(wholeScale));
pane.closest("figure").addEventListener("keydown", pan);
new ResizeObserver(() => rescale()).observe(pane, { box: "border-box" });
