// What the page says and does at each step.

import assert from "node:assert/strict";
import { test } from "node:test";
import { TEXTBOOK, button, onPage, withCounts } from "./browser.js";

test("the slider goes through the steps", () =>
  onPage("textbook", TEXTBOOK, async (page, texts) => {
    const steps = [
      { roots: [5, 9, 12, 13, 16, 45], fresh: [], cost: "0 bits so far" },
      { roots: [12, 13, 14, 16, 45], fresh: ["14"], cost: "14 bits so far" },
      { roots: [14, 16, 25, 45], fresh: ["25"], cost: "39 bits so far" },
      { roots: [25, 30, 45], fresh: ["30"], cost: "69 bits so far" },
      { roots: [45, 55], fresh: ["55"], cost: "124 bits so far" },
      { roots: [100], fresh: ["100"], cost: "224 bits" },
    ];
    for (const step of [0, 1, 2, 5, 4, 3]) {
      await page.locator("#slider").fill(String(step));
      const roots = (await texts("#forest .root .weight")).map(Number).sort((left, right) => left - right);
      const [cost] = await texts("#cost");
      assert.deepEqual({ roots, fresh: await texts("#forest .fresh .weight"), cost }, steps[step]);
      assert.equal(await page.locator("#forest path").count(), 2 * step);
    }
    assert.deepEqual(await texts("#queue li"), ["c b 25", "f…d 30", "a 45"]);
    assert.deepEqual(await texts("#forest .label"), ["a", "b", "c", "d", "e", "f"]);
    assert.deepEqual(await texts("#forest .codeword"), ["", "1", "0", "1", "01", "00"]);
  }));

test("each arrow key takes one step, wherever the focus is", () =>
  onPage("keys", TEXTBOOK, async (page, texts) => {
    for (const focused of ["#slider", "h1"]) {
      await page.locator(focused).click();
      await page.locator("#slider").evaluate((slider) => (slider.value = 0));
      for (const [key, step] of [["ArrowLeft", 0], ["ArrowRight", 1], ["ArrowRight", 2], ["ArrowLeft", 1]]) {
        await page.keyboard.press(key);
        assert.deepEqual(await texts("#position"), [`Step ${step} of 5`]);
      }
    }
  }));

test("the finished code spells the input", () =>
  onPage("16-symbols", "THIS IS AN EXAMPLE OF A HUFFMAN TREE", async (page, texts) => {
    await page.locator("#slider").press("End");
    assert.deepEqual(await texts("#cost, #mean, #entropy"), ["135 bits", "3.750", "3.714"]);
    const labels = await texts("#code td:nth-child(1)");
    const codewords = await texts("#code td:nth-child(3)");
    const bits = (await texts("#message .bits")).join("");
    const decoded = bits.match(new RegExp(codewords.join("|"), "gy")).map((bits) => labels[codewords.indexOf(bits)]);
    assert.equal(decoded.join("").replaceAll("space", " "), "THIS IS AN EXAMPLE OF A HUFFMAN TREE");
    assert.equal(bits.length, 135);
  }));

test("the buttons go back and forward, and stop at the ends", () =>
  onPage("buttons", TEXTBOOK, async (page, texts) => {
    assert.ok(await button(page, "Back").isDisabled());
    for (const [name, step] of [["Forward", 1], ["Forward", 2], ["Back", 1]]) {
      await button(page, name).click();
      assert.deepEqual(await texts("#position"), [`Step ${step} of 5`]);
    }
    await page.locator("#slider").press("End");
    assert.ok(await button(page, "Forward").isDisabled());
  }));

test("playing goes on until the end, a pause or a step by hand", () =>
  onPage("play", TEXTBOOK, async (page, texts) => {
    await page.clock.install({ time: 0 });
    await page.clock.pauseAt(3_600_000);
    for (const [name, milliseconds, expected] of [
      ["Play", 2500, ["Pause", "Step 2 of 5"]],
      ["Pause", 60_000, ["Play", "Step 2 of 5"]],
      ["Play", 60_000, ["Play", "Step 5 of 5"]],
      ["Play", 2500, ["Pause", "Step 1 of 5"]],
      ["Forward", 60_000, ["Play", "Step 2 of 5"]],
    ]) {
      await button(page, name).click();
      await page.clock.runFor(milliseconds);
      assert.deepEqual(await texts("#play, #position"), expected);
    }
  }));

test("captions name trees by the leaves and weights in the picture", () =>
  onPage("captions", TEXTBOOK, async (page, texts) => {
    for (const [step, words, marked] of [
      [1, "the leaf f (weight 5) and the leaf e (weight 9). The new tree weighs 14,", ["9", "5"]],
      [4, "the tree of c and b (weight 25) and the tree from f down to d (weight 30).", ["25", "30"]],
      [5, "the leaf a (weight 45) and the tree from c down to d (weight 55).", ["45", "55"]],
    ]) {
      await page.locator("#slider").fill(String(step));
      const [caption] = await texts("#caption");
      assert.ok(caption.includes(words), caption);
      assert.deepEqual(await texts("#forest .just-taken .weight"), marked);
    }
  }));

test("the final codewords appear when the tree is done", () =>
  onPage("final", TEXTBOOK, async (page, texts) => {
    await page.locator("#slider").fill("4");
    assert.ok(await page.locator("table").isHidden());
    await button(page, "Forward").click();
    assert.ok(await page.locator("table").isVisible());
    const codewords = ["0", "101", "100", "111", "1101", "1100"];
    assert.deepEqual(await texts("#forest .codeword"), codewords);
    assert.deepEqual(await texts("#code td:nth-child(3)"), codewords);
    assert.deepEqual(await texts("#code td:nth-child(4)"), ["0", "100", "101", "110", "1110", "1111"]);
  }));

for (const [data, nodes, words] of [["", 0, /is empty/], ["aaa", 1, /one bit/]]) {
  test(`an input with ${nodes} byte values takes no step`, () =>
    onPage("few", data, async (page, texts) => {
      assert.equal(await page.locator("#forest rect").count(), nodes);
      assert.match((await texts("#caption"))[0], words);
      for (const name of ["Back", "Play", "Forward"]) assert.ok(await button(page, name).isDisabled());
    }));
}

test("a tree that is deeper than the limit is shown with both costs", () =>
  onPage("deep", withCounts([1, ...Array.from({ length: 13 }, (_, power) => 2 ** power)]), async (page, texts) => {
    await page.locator("#slider").press("End");
    const longest = async (column) =>
      Math.max(...(await texts(`#code td:nth-child(${column})`)).map((bits) => bits.length));
    assert.deepEqual([await longest(3), await longest(4), ...(await texts("#cost"))], [13, 11, "16,382 bits"]);
    assert.match((await texts("#limit"))[0], /up to 11 bits\. It costs 16,392 bits/);
  }));

test("names and bytes stay text", () => {
  const markup = `</script><!--<b>&amp;"{report}é`;
  return onPage(markup, markup, async (page, texts) => {
    assert.deepEqual(await texts("#name, b"), [markup]);
    assert.equal(await page.title(), `Huffman coding of ${markup}`);
    assert.equal((await texts("#message .label")).join(""), markup.replace("é", "\\xc3\\xa9"));
  });
});
