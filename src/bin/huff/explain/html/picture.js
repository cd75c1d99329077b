// The trees as a picture. Every node keeps its place in the finished tree: a row for each leaf, and a column for
// each height.

const MARGIN = 8;
const PADDING = 4;
const ROW_HEIGHT = 22;
// Under three quarters of a row, which is how near a node of height 2 or more can come to one of its branches.
const BOX_HEIGHT = 16;
const EDGE_WIDTH = 17;
const CHARACTER_WIDTH = 8;

const widthOf = (texts) => CHARACTER_WIDTH * Math.max(0, ...texts.map((text) => String(text).length));

// Gives each node its middle `x` and `y` and its `width`, and returns the size of the picture.
function layOut() {
  const rows = nodes.slice(-1).flatMap(leavesOf);
  const treeHeight = nodes.at(-1)?.height ?? 0;
  let x = MARGIN;
  let widthBefore = 0;
  for (let height = treeHeight; height >= 0; height--) {
    const column = nodes.filter((node) => node.height === height);
    const labelWidth = height === 0 ? widthOf(rows.map((leaf) => `${leaf.label} `)) : 0;
    const width = 2 * PADDING + labelWidth + widthOf(column.map((node) => node.weight));
    // A box sits on the upright between its branches, so columns may overlap; only leaves are too close for that.
    x += (height === 0 ? widthBefore / 2 : 0) + (height < treeHeight ? EDGE_WIDTH : 0) + width / 2;
    column.forEach((node) => Object.assign(node, { x, width }));
    widthBefore = width;
  }
  rows.forEach((leaf, row) => (leaf.y = MARGIN + (row + 0.5) * ROW_HEIGHT));
  joined.forEach((node) => (node.y = (node.branches[0].y + node.branches[1].y) / 2));
  const codewordWidth = 2 * PADDING + CHARACTER_WIDTH * Math.max(treeHeight, 1);
  return { width: x + widthBefore / 2 + codewordWidth + MARGIN, height: rows.length * ROW_HEIGHT + 2 * MARGIN };
}
const picture = layOut();

const leftOf = (node) => node.x - node.width / 2;
const rightOf = (node) => node.x + node.width / 2;

// Where the longest codeword after `step` ends.
function rightOfCodewords(step) {
  const longest = Math.max(1, ...joined.slice(0, step).map((node) => node.height));
  return rightOf(nodes[0]) + 2 * PADDING + CHARACTER_WIDTH * longest;
}

const text = (kind, anchor, x, y, ...content) => svg("text", { class: kind, "text-anchor": anchor, x, y }, ...content);

function drawLeaf(leaf, step) {
  const bits = codewordSoFar(leaf, step, (bit) => svg("tspan", { class: "newest" }, bit));
  return [
    text("label", "start", leftOf(leaf) + PADDING, leaf.y, leaf.label),
    text("weight", "end", rightOf(leaf) - PADDING, leaf.y, leaf.weight),
    text("codeword", "start", rightOf(leaf) + 2 * PADDING, leaf.y, ...bits),
  ];
}

function drawFork({ x, y, weight, branches }) {
  const bitX = Math.min(...branches.map(leftOf)) - EDGE_WIDTH / 2;
  const edge = (branch) => [
    svg("path", { d: `M${x} ${y + (branch.bit - 0.5) * BOX_HEIGHT}V${branch.y}H${leftOf(branch)}` }),
    text("bit", "middle", bitX, branch.y, branch.bit),
  ];
  return [text("weight", "middle", x, y, weight), ...branches.flatMap(edge)];
}

function drawNode(node, step) {
  const box = svg("rect", { x: leftOf(node), y: node.y - BOX_HEIGHT / 2, width: node.width, height: BOX_HEIGHT });
  const group = svg("g", {}, box, ...(isLeaf(node) ? drawLeaf(node, step) : drawFork(node)));
  group.classList.toggle("leaf", isLeaf(node));
  group.classList.toggle("root", !isTaken(node, step));
  group.classList.toggle("fresh", isFresh(node, step));
  group.classList.toggle("just-taken", node.parent?.step === step);
  return group;
}

function drawForest(step) {
  byId("forest").replaceChildren(...nodes.filter((node) => node.step <= step).map((node) => drawNode(node, step)));
}
