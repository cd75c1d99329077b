// The picture as the browser lays it out, on a phone and on a laptop.

import assert from "node:assert/strict";
import { test } from "node:test";
import { TEXTBOOK, button, onPage, photograph, withCounts } from "./browser.js";

const VIEWPORTS = [{ width: 390, height: 844 }, { width: 1280, height: 720 }];
const PROSE = `In 1951, David Huffman was a student at MIT. Robert Fano let his class choose between a final exam and a
paper on the shortest binary code, and did not say that the question was open. Just as he was about to give up (so the
story goes), Huffman saw the answer: start with the two rarest symbols, join them, and work towards the root. The lazy
reader may ask why that is best; every textbook has the proof. Can a code do better? Yes! One that sees context can.
`;
const ZIPF = withCounts(Array.from({ length: 256 }, (_, index) => 1 + Math.floor(3000 / (1 + index))), 0);
const DEEP = withCounts(Array.from({ length: 21 }, (_, power) => 2 ** power));
const INPUTS = [[2, "aab"], [6, TEXTBOOK], [21, DEEP], [50, PROSE], [256, ZIPF]];

// Each node with its box, its texts and its edges, in the window's pixels.
const measure = (page) =>
  page.locator("#forest g").evaluateAll((groups) => {
    const boxOf = (element) => element.getBoundingClientRect().toJSON();
    const pointAt = (path, length) => path.getPointAtLength(length).matrixTransform(path.getScreenCTM());
    const edge = (path) => {
      const [from, to] = [0, path.getTotalLength()].map((length) => pointAt(path, length));
      const upright = { left: from.x, right: from.x, top: Math.min(from.y, to.y), bottom: Math.max(from.y, to.y) };
      const level = { left: from.x, right: to.x, top: to.y, bottom: to.y };
      return { lines: [upright, level], end: { x: to.x, y: to.y }, bit: path.nextSibling.textContent };
    };
    return groups.map((group) => ({
      box: boxOf(group.querySelector("rect")),
      inside: [...group.querySelectorAll(".label, .weight")].map(boxOf),
      outside: [...group.querySelectorAll(".bit, .codeword:not(:empty)")].map(boxOf),
      edges: [...group.querySelectorAll("path")].map(edge),
      weight: Number(group.querySelector(".weight").textContent),
      codeword: group.querySelector(".codeword")?.textContent,
    }));
  });

// The weights of the nodes that the window does not show whole, or that have something else on top.
const unseen = (page, selector, { scrolling }) =>
  page.locator(selector).evaluateAll((groups, scrolling) => {
    const isSeen = (group) => {
      const box = group.querySelector("rect");
      if (scrolling) box.scrollIntoView({ block: "center", inline: "center" });
      const { x, y, width, height } = box.getBoundingClientRect();
      const topmost = ([across, down]) => document.elementFromPoint(x + across * width, y + down * height);
      return [[0.15, 0.3], [0.5, 0.5], [0.85, 0.7]].every((place) => group.contains(topmost(place)));
    };
    return groups.filter((group) => !isSeen(group)).map((group) => group.querySelector(".weight").textContent);
  }, scrolling);

function assertNothingCoversANode(nodes) {
  // An edge touches the boxes at its ends.
  const slack = nodes[0].box.height / 10;
  const overlap = (a, b) =>
    a.left + slack < b.right && b.left + slack < a.right && a.top + slack < b.bottom && b.top + slack < a.bottom;
  const shapes = nodes.flatMap(({ box, outside, edges }) => [box, ...outside, ...edges.flatMap((edge) => edge.lines)]);
  for (const { box, inside, weight } of nodes) {
    assert.deepEqual(shapes.filter((shape) => overlap(box, shape)), [box], `on the node of weight ${weight}`);
    assert.ok(inside.every((text) => box.left < text.left && text.right < box.right), `${weight} fits its box`);
  }
}

// Follows the edges as the eye would, and returns how many leaves they lead to.
function assertEdgesSpellCodewords(nodes, node = nodes.at(-1), bits = "") {
  if (node.edges.length === 0) {
    assert.equal(node.codeword, bits);
    return 1;
  }
  const isAt = ({ x, y }, box) => Math.abs(box.left - x) < 1 && box.top < y && y < box.bottom;
  const [zero, one] = node.edges.map(({ end }) => nodes.find(({ box }) => isAt(end, box)));
  assert.equal(zero.weight + one.weight, node.weight);
  const [upper, lower] = node.edges.map(({ bit }) => bits + bit);
  return assertEdgesSpellCodewords(nodes, zero, upper) + assertEdgesSpellCodewords(nodes, one, lower);
}

for (const viewport of VIEWPORTS) {
  for (const [symbols, data] of INPUTS) {
    const name = `${symbols}-symbols-${viewport.width}`;
    const check = async (page) => {
      for (const [moment, step] of [["start", 0], ["middle", Math.floor(0.6 * symbols)], ["end", symbols - 1]]) {
        await page.locator("#slider").fill(String(step));
        await photograph(page, `${name}-${moment}`);
        // Where a deep tree is wider than the pane, its codewords are shown, and the new node is off to their left.
        const isTooWide = await page.locator("#pane").evaluate((pane) => pane.scrollWidth > pane.offsetWidth);
        if (isTooWide && moment === "end") await page.locator("#pane").evaluate((pane) => (pane.scrollLeft = 0));
        assert.deepEqual(await unseen(page, "#forest .fresh", { scrolling: false }), [], "the new node is in view");
        const nodes = await measure(page);
        assert.equal(nodes.length, symbols + step);
        assert.ok(nodes[0].box.height >= 10, "the text can be read");
        assertNothingCoversANode(nodes);
        assert.deepEqual(await unseen(page, "#forest g", { scrolling: true }), [], "each node can be scrolled to");
        await page.evaluate(() => scrollTo(0, 0));
      }
      assert.equal(assertEdgesSpellCodewords(await measure(page)), symbols);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);

      await button(page, "Whole tree").click();
      await photograph(page, `${name}-whole`);
      const whole = await page.locator("#forest").boundingBox();
      const pane = await page.locator("#pane").boundingBox();
      assert.ok(pane.x <= whole.x && whole.x + whole.width <= viewport.width, "the tree fits across");
      assert.ok(pane.y <= whole.y && whole.y + whole.height <= viewport.height, "the tree fits down");

      while (await button(page, "Zoom in").isEnabled()) await button(page, "Zoom in").click();
      assert.ok((await measure(page))[0].box.height >= 40);
      assert.deepEqual(await unseen(page, "#forest .leaf", { scrolling: true }), [], "each leaf can be scrolled to");
      while (await button(page, "Zoom out").isEnabled()) await button(page, "Zoom out").click();
      assert.equal((await page.locator("#forest").boundingBox()).width, whole.width);
    };
    test(`${symbols} symbols at ${viewport.width} pixels: every node is clear, and can be brought into view`, () =>
      onPage(`${symbols}-symbols`, data, check, viewport));
  }
}

test("the whole tree stays in view when the window changes", () =>
  onPage("resized", PROSE, async (page) => {
    await page.locator("#slider").press("End");
    await button(page, "Whole tree").click();
    await page.setViewportSize(VIEWPORTS[0]);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    assert.deepEqual(await unseen(page, "#forest g", { scrolling: false }), []);
  }));
