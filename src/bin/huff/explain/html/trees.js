// The report's trees, linked up. A node is there from its `step` on, and a leaf from the start.

const report = JSON.parse(byId("report").textContent);
const leaves = new Map(
  report.symbols.map((symbol) => [symbol.byte, { ...symbol, weight: symbol.count, step: 0, height: 0, branches: [] }]),
);
const joined = [];
const nodeOf = (tree) => ("byte" in tree ? leaves.get(tree.byte) : joined[tree.step - 1]);
for (const { branches: trees, weight } of report.steps) {
  const branches = trees.map(nodeOf);
  const height = 1 + Math.max(...branches.map((branch) => branch.height));
  const parent = { weight, step: joined.length + 1, height, branches };
  branches.forEach((branch, bit) => Object.assign(branch, { parent, bit }));
  joined.push(parent);
}
const nodes = [...leaves.values(), ...joined];
const lastStep = joined.length;

const isLeaf = (node) => node.height === 0;
const isTaken = (node, step) => node.parent !== undefined && node.parent.step <= step;
const isFresh = (node, step) => step > 0 && node.step === step;
const leavesOf = (node) => (isLeaf(node) ? [node] : node.branches.flatMap(leavesOf));
const queueAfter = (step) => (report.steps[step - 1]?.queue ?? report.leaves).map(nodeOf);

// The bits on the way from the root of a leaf's tree down to it. `mark` is given the one that `step` added.
function codewordSoFar(leaf, step, mark = String) {
  if (lastStep === 0) return [leaf.codeword];
  const bits = [];
  for (let node = leaf; isTaken(node, step); node = node.parent) {
    bits.unshift(isFresh(node.parent, step) && step < lastStep ? mark(node.bit) : node.bit);
  }
  return bits;
}
