// The page on a narrow screen and from the keyboard.

import assert from "node:assert/strict";
import { test } from "node:test";
import { TEXTBOOK, button, onPage, photograph, withCounts } from "./browser.js";

// 80 byte values with counts that fall as in 35 KB of prose, so that the longest codewords have 15 bits.
const LONG_TEXT = withCounts(Array.from({ length: 80 }, (_, rank) => Math.ceil(3700 * 0.895 ** rank)), 33);

// The texts of the elements that stick out sideways from the window, or from the first element that matches `frame`.
const cutOff = (page, selector, frame = "html") =>
  page.locator(selector).evaluateAll((elements, frame) => {
    if (elements.length === 0) throw new Error("nothing matches");
    const { left, right } = document.querySelector(frame).getBoundingClientRect();
    const sticksOut = (box) => box.left < left - 1 || box.right > right + 1;
    return elements.filter((element) => sticksOut(element.getBoundingClientRect())).map((element) => element.textContent);
  }, frame);

const focused = (page) => page.evaluate(() => document.activeElement.id);

for (const width of [320, 390]) {
  const viewport = { width, height: 760 };

  test(`leaves and whole codewords are in view at ${width} pixels`, () =>
    onPage("long-text", LONG_TEXT, async (page) => {
      for (const step of [40, 75, 79]) {
        await page.locator("#slider").fill(String(step));
        assert.deepEqual(await cutOff(page, "#forest .leaf rect, #forest .codeword:not(:empty)", "#pane"), []);
      }
      await photograph(page, `long-text-${width}`);
      assert.deepEqual(await cutOff(page, "#finished td", "#finished"), []);
      await page.locator("#finished").evaluate((section) => section.scrollIntoView());
      await photograph(page, `long-text-${width}-table`);
    }, viewport));

  test(`the controls fit ${width} pixels`, () =>
    onPage("long-text", LONG_TEXT, async (page) => {
      await page.locator("#slider").press("End");
      assert.deepEqual(await cutOff(page, ".controls > *"), []);
      assert.ok(await page.locator("html").evaluate((root) => root.scrollWidth <= root.clientWidth));
    }, viewport));
}

test("the arrow keys pan a zoomed tree, and step again once all of it is in view", () =>
  onPage("long-text", LONG_TEXT, async (page, texts) => {
    const offsets = () => page.locator("#pane").evaluate((pane) => [pane.scrollLeft, pane.scrollTop]);
    await page.locator("#slider").press("End");
    for (let clicks = 0; clicks < 3; clicks++) await button(page, "Zoom in").click();
    for (const target of ["#zoom-in", "#pane"]) {
      await page.locator(target).focus();
      for (const [key, signs] of Object.entries({ Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] })) {
        const before = await offsets();
        await page.keyboard.press(`Arrow${key}`);
        assert.deepEqual((await offsets()).map((offset, axis) => Math.sign(offset - before[axis])), signs, key);
        assert.deepEqual(await texts("#position"), ["Step 79 of 79"]);
      }
    }
    await button(page, "Whole tree").click();
    await page.keyboard.press("ArrowLeft");
    assert.deepEqual(await texts("#position"), ["Step 78 of 79"]);
  }));

test("a button keeps the focus when it reaches its end", () =>
  onPage("focus", TEXTBOOK, async (page, texts) => {
    for (const [id, step] of [["forward", 5], ["zoom-in", 5], ["zoom-out", 5], ["back", 0]]) {
      await page.locator(`#${id}`).focus();
      for (let presses = 0; presses < 7; presses++) await page.keyboard.press("Enter");
      // A browser takes the focus from a disabled button when it next draws.
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      assert.ok(await page.locator(`#${id}`).isDisabled());
      assert.deepEqual([await focused(page), ...(await texts("#position"))], [id, `Step ${step} of 5`]);
    }
  }));

test("the queue shows the tree that was just made", () =>
  onPage("flat-text", withCounts(Array.from({ length: 60 }, (_, rank) => 20 + rank), 33), async (page) => {
    for (const step of [1, 2, 30, 58, 3]) {
      await page.locator("#slider").fill(String(step));
      assert.deepEqual(await cutOff(page, "#queue .fresh", "#queue"), []);
    }
    await photograph(page, "queue");
    await page.locator("#slider").fill("0");
    assert.deepEqual(await cutOff(page, "#queue li:first-child", "#queue"), []);
  }));

test("both costs are marked as partial until the last step", () =>
  onPage("partial", TEXTBOOK, async (page, texts) => {
    const costs = () => texts("#cost, p:has(#mean)");
    await button(page, "Forward").click();
    assert.deepEqual(await costs(), ["14 bits so far", "This code: 0.140 bits a byte so far"]);
    await page.locator("#slider").press("End");
    assert.deepEqual(await costs(), ["224 bits", "This code: 2.240 bits a byte"]);
  }));

for (const [name, data] of [["within", TEXTBOOK], ["over", LONG_TEXT]]) {
  test(`a note above the table explains the terminal's codewords, for a tree ${name} the length limit`, () =>
    onPage(name, data, async (page, texts) => {
      await page.locator("#slider").press("End");
      const note = (await texts("#finished p:has(~ table)")).join(" ");
      assert.match(note, /huff --explain prints the canonical codewords.*counting upwards.*only the lengths/s);
      assert.match(note, name === "within" ? /same lengths/ : /up to 11 bits/);
    }));
}
