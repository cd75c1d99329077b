// What the page says beside the picture. A tree goes by what the picture shows of it: its leaves and its weight.

const counted = (count, unit) => `${count.toLocaleString("en")} ${unit}${count === 1 ? "" : "s"}`;

function describe(node) {
  const labels = leavesOf(node).map((leaf) => html("code", {}, leaf.label));
  const weight = ` (weight ${node.weight})`;
  if (labels.length === 1) return ["the leaf ", labels[0], weight];
  if (labels.length === 2) return ["the tree of ", labels[0], " and ", labels[1], weight];
  return ["the tree from ", labels[0], " down to ", labels.at(-1), weight];
}

function caption(step) {
  if (leaves.size === 0) return ["The input is empty, so there is nothing to code."];
  if (leaves.size === 1) return ["A lone byte value has nothing to be joined with. It gets a codeword of one bit."];
  if (step === 0) {
    return [
      `Each of the ${leaves.size} byte values starts as a tree of one leaf, whose weight is how often it occurs. `,
      "Each step joins the two lightest trees, so the rarest bytes end up with the longest codewords.",
    ];
  }
  const { branches, weight } = joined[step - 1];
  const [zero, one] = branches.map(describe);
  if (step === lastStep) {
    return ["Last, join ", ...zero, " and ", ...one, ". The bits from the root to a leaf are now its final codeword."];
  }
  const outcome = `. The new tree weighs ${weight}, and each codeword in it gains a bit in front.`;
  return ["Join the two lightest: ", ...zero, " and ", ...one, outcome];
}

// How the lengths of the canonical codewords relate to those of the tree.
function canonicalNote() {
  if ([...leaves.values()].every((leaf) => codewordSoFar(leaf, lastStep).join("").length === leaf.length)) {
    return "They have the same lengths as the tree's, and so the same cost.";
  }
  const cost = counted(report.huffman_bits, "bit");
  return `Their code is the best with codewords of up to ${report.length_limit} bits. It costs ${cost}.`;
}

function drawQueue(step) {
  const item = (node) => {
    const labels = leavesOf(node).map((leaf) => leaf.label);
    const name = labels.length > 2 ? `${labels[0]}…${labels.at(-1)}` : labels.join(" ");
    const attributes = isFresh(node, step) ? { class: "fresh" } : {};
    return html("li", attributes, html("span", { class: "label" }, name), ` ${node.weight}`);
  };
  const queue = byId("queue");
  queue.replaceChildren(...queueAfter(step).map(item));
  // The new tree goes to the middle, or as near as it can. `scrollIntoView` would move the whole page too.
  const middleOf = (element) => element.getBoundingClientRect().left + element.offsetWidth / 2;
  const fresh = queue.querySelector(".fresh");
  queue.scrollLeft = fresh ? queue.scrollLeft + middleOf(fresh) - middleOf(queue) : 0;
}

function drawMessage(step) {
  const mark = (bit) => html("span", { class: "newest" }, bit);
  const label = (leaf) => html("span", { class: "label" }, leaf.label);
  const bits = (leaf) => html("span", { class: "bits" }, ...codewordSoFar(leaf, step, mark));
  const message = report.first_bytes.map((byte) => leaves.get(byte));
  byId("message").replaceChildren(...message.map((leaf) => html("li", {}, label(leaf), bits(leaf))));
}

function drawMean(id, bits) {
  const mean = bits / Math.max(report.bytes, 1);
  byId(id).textContent = mean.toFixed(3);
  byId(`${id}-bar`).value = mean;
}

function drawWords(step) {
  const isDone = step === lastStep;
  const soFar = isDone ? "" : " so far";
  const bits = isDone ? report.unlimited_bits : (report.steps[step - 1]?.bits ?? 0);
  byId("position").textContent = `Step ${step} of ${lastStep}`;
  byId("caption").replaceChildren(...caption(step));
  byId("legend").textContent = `At each leaf: byte, count and ${isDone ? "final " : ""}codeword${soFar}`;
  byId("cost").textContent = counted(bits, "bit") + soFar;
  byId("mean-unit").textContent = `bits a byte${soFar}`;
  byId("finished").hidden = !isDone || leaves.size === 0;
  drawMean("mean", bits);
  drawQueue(step);
  drawMessage(step);
}

function drawWhatNoStepChanges() {
  document.title = `Huffman coding of ${report.name}`;
  byId("name").textContent = report.name;
  byId("plain-cost").textContent = `against ${counted(report.plain_bits, "bit")} uncoded`;
  byId("limit").textContent = canonicalNote();
  drawMean("entropy", report.entropy_bits);
  const cells = (leaf) => [leaf.label, leaf.count, codewordSoFar(leaf, lastStep).join(""), leaf.codeword];
  const row = (leaf) => html("tr", {}, ...cells(leaf).map((content) => html("td", {}, content)));
  byId("code").replaceChildren(...[...leaves.values()].map(row));
}
