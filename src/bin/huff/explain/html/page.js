const ROW_HEIGHT = 26;
const BOX_HEIGHT = 18;
const EDGE_WIDTH = 22;
const CHARACTER_WIDTH = 8;

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("report").textContent);
const slider = byId("slider");
const counted = (count, unit) => `${count.toLocaleString("en")} ${unit}${count === 1 ? "" : "s"}`;

// The report's trees, linked up. A node is there from its `step` on, and a leaf from the start.
const leaves = new Map(
  report.symbols.map((symbol) => [symbol.byte, { ...symbol, weight: symbol.count, step: 0, height: 0, branches: [] }]),
);
const merged = [];
const nodeOf = (tree) => ("byte" in tree ? leaves.get(tree.byte) : merged[tree.step - 1]);
for (const { branches: trees, weight } of report.steps) {
  const branches = trees.map(nodeOf);
  const step = merged.length + 1;
  const height = 1 + Math.max(...branches.map((branch) => branch.height));
  const parent = { label: `#${step}`, weight, step, height, branches };
  branches.forEach((branch, bit) => Object.assign(branch, { parent, bit }));
  merged.push(parent);
}
const nodes = [...leaves.values(), ...merged];

// Every node keeps its place in the finished tree: a row for each leaf, and a column for each height.
const leavesOf = (node) => (node.branches.length ? node.branches.flatMap(leavesOf) : [node]);
const rows = nodes.slice(-1).flatMap(leavesOf);
const treeHeight = nodes.at(-1)?.height ?? 0;
const boxWidth = 8 + CHARACTER_WIDTH * String(report.bytes).length;
for (const node of nodes) {
  const [zero, one] = node.branches;
  node.x = 2 + (treeHeight - node.height) * (boxWidth + EDGE_WIDTH);
  node.y = zero ? (zero.y + one.y) / 2 : (rows.indexOf(node) + 1.5) * ROW_HEIGHT;
}

// Strings become text nodes, so nothing from the input is ever read as markup.
function fill(element, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...children);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(byId("forest").namespaceURI, tag), attributes, children);

const describe = (node) => `${node.label}(${node.weight})`;
const isTaken = (node, step) => node.parent !== undefined && node.parent.step <= step;
const isFresh = (node, step) => step > 0 && node.step === step;

// The bits on the way from the root of a leaf's tree down to it, with the newest marked.
function codewordSoFar(leaf, step) {
  if (merged.length === 0) return [leaf.codeword];
  const bits = [];
  for (let node = leaf; isTaken(node, step); node = node.parent) {
    bits.unshift(isFresh(node.parent, step) ? html("mark", {}, node.bit) : node.bit);
  }
  return bits;
}

function drawNode(node, step) {
  const right = node.x + boxWidth;
  const edges = node.branches.flatMap(({ x, y, bit }) => [
    svg("path", { d: `M${right} ${node.y}h6V${y}H${x}` }),
    svg("text", { class: "bit", x: right + 14, y: y + (bit ? 7 : -7) }, bit),
  ]);
  const box = svg("rect", { x: node.x, y: node.y - BOX_HEIGHT / 2, width: boxWidth, height: BOX_HEIGHT });
  const weight = svg("text", { class: "weight", x: node.x + boxWidth / 2, y: node.y }, node.weight);
  const group = svg("g", {}, svg("title", {}, describe(node)), ...edges, box, weight);
  group.classList.toggle("root", !isTaken(node, step));
  group.classList.toggle("fresh", isFresh(node, step));
  return group;
}

function drawForest(step) {
  byId("forest").replaceChildren(...nodes.filter((node) => node.step <= step).map((node) => drawNode(node, step)));
  const newest = byId("forest").querySelector(step > 0 ? ".fresh rect" : "rect");
  newest?.scrollIntoView({ block: "nearest", inline: "start" });
}

function drawQueue(step) {
  const trees = (report.steps[step - 1]?.queue ?? report.leaves).map(nodeOf);
  const item = (node) => html("li", isFresh(node, step) ? { class: "fresh" } : {}, describe(node));
  byId("queue").replaceChildren(...trees.map(item));
}

function drawCodewords(step) {
  const cells = (leaf) => [[leaf.label], [leaf.count], codewordSoFar(leaf, step), [leaf.codeword]];
  const row = (leaf) => html("tr", {}, ...cells(leaf).map((content) => html("td", {}, ...content)));
  byId("code").replaceChildren(...rows.map(row));

  const label = (leaf) => html("span", { class: "label" }, leaf.label);
  const bits = (leaf) => html("span", { class: "bits" }, ...codewordSoFar(leaf, step));
  const message = report.first_bytes.map((byte) => leaves.get(byte));
  byId("message").replaceChildren(...message.map((leaf) => html("li", {}, label(leaf), bits(leaf))));
}

function drawMean(id, bits) {
  const mean = bits / Math.max(report.bytes, 1);
  byId(id).textContent = mean.toFixed(3);
  byId(`${id}-bar`).value = mean;
}

function drawCost(step) {
  const bits = step === merged.length ? report.unlimited_bits : (report.steps[step - 1]?.bits ?? 0);
  byId("cost").textContent = counted(bits, "bit");
  drawMean("mean", bits);
}

function caption(step) {
  if (rows.length === 0) return "The input is empty, so there is nothing to code.";
  if (rows.length === 1) return "A lone symbol has nothing to merge with. It gets a codeword of one bit.";
  if (step === 0) return `Each of the ${rows.length} symbols starts as a tree of its own, which weighs its count.`;
  const { branches, weight } = merged[step - 1];
  const merge = `${branches.map(describe).join(" and ")} are the lightest, and become ${describe(merged[step - 1])}.`;
  const price = `Each byte under it gets one more bit, which costs ${counted(weight, "bit")}.`;
  return `${merge} ${price}${step === merged.length ? " One tree is left: the code is complete." : ""}`;
}

function canonicalNote() {
  if (report.huffman_bits === report.unlimited_bits) {
    return "The canonical code has the same lengths as the finished tree, with its codewords in counting order.";
  }
  const cost = counted(report.huffman_bits, "bit");
  return `The canonical code is the best with codewords of up to ${report.length_limit} bits. It costs ${cost}.`;
}

function draw() {
  const step = slider.valueAsNumber;
  byId("position").textContent = `${step} of ${counted(merged.length, "merge")}`;
  byId("caption").textContent = caption(step);
  drawQueue(step);
  drawCodewords(step);
  drawCost(step);
  drawForest(step);
}

document.title = `Huffman coding of ${report.name}`;
document.body.style.setProperty("--row", `${ROW_HEIGHT}px`);
document.body.style.setProperty("--longest", `${treeHeight}ch`);
byId("name").textContent = report.name;
byId("plain-cost").textContent = `against ${counted(report.plain_bits, "bit")} as bytes`;
byId("limit").textContent = canonicalNote();
drawMean("entropy", report.entropy_bits);
const width = 4 + boxWidth + treeHeight * (boxWidth + EDGE_WIDTH);
fill(byId("forest"), { width, height: (rows.length + 1.5) * ROW_HEIGHT }, []);

slider.max = merged.length;
slider.disabled = merged.length === 0;
slider.addEventListener("input", draw);
document.addEventListener("keydown", (event) => {
  const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!move || event.altKey || event.metaKey) return;
  // The slider would take a second step if it had the focus.
  event.preventDefault();
  slider.valueAsNumber += move;
  draw();
});
draw();
