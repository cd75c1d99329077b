// The page of `huff --explain --html`, in headless Chromium.
//
//   npm ci && HUFF=/path/to/huff npm test
//
// CHROMIUM names a browser that is not on the path as `chromium`. SCREENSHOTS names a folder to leave pictures in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const { HUFF = "huff", CHROMIUM, SCREENSHOTS } = process.env;
const executablePath = CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const scratch = mkdtempSync(join(tmpdir(), "huff-"));
after(() => browser.close().then(() => rmSync(scratch, { recursive: true })));

const withCounts = (counts, first = 97) =>
  Buffer.concat(counts.map((count, index) => Buffer.alloc(count, first + index)));
const TEXTBOOK = withCounts([45, 13, 12, 16, 9, 5]);

// Runs `check` on the page for `data`, which must neither log an error nor ask for anything but itself.
async function onPage(name, data, check) {
  mkdirSync(dirname(join(scratch, name)), { recursive: true });
  writeFileSync(join(scratch, name), data);
  execFileSync(HUFF, ["--explain", "--html", "-f", "-o", "page.html", name], { cwd: scratch });
  const address = pathToFileURL(join(scratch, "page.html")).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  const events = [];
  page.on("request", (request) => events.push(request.url()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("console", (message) => events.push(message.text()));
  await page.goto(address);
  await check(page, (selector) => page.locator(selector).allTextContents());
  if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name.replace(/\W/g, "")}.png`) });
  await page.close();
  assert.deepEqual(events, [address]);
}

test("the slider goes through the merges", () =>
  onPage("textbook", TEXTBOOK, async (page, texts) => {
    const steps = [
      { roots: [5, 9, 12, 13, 16, 45], fresh: [], cost: "0 bits" },
      { roots: [12, 13, 14, 16, 45], fresh: ["14"], cost: "14 bits" },
      { roots: [14, 16, 25, 45], fresh: ["25"], cost: "39 bits" },
      { roots: [25, 30, 45], fresh: ["30"], cost: "69 bits" },
      { roots: [45, 55], fresh: ["55"], cost: "124 bits" },
      { roots: [100], fresh: ["100"], cost: "224 bits" },
    ];
    for (const step of [0, 1, 2, 5, 4, 3]) {
      await page.locator("#slider").fill(String(step));
      const roots = (await texts("#forest .root .weight")).map(Number).sort((left, right) => left - right);
      const [cost] = await texts("#cost");
      assert.deepEqual({ roots, fresh: await texts("#forest .fresh .weight"), cost }, steps[step]);
      assert.equal(await page.locator("#forest path").count(), 2 * step);
    }
    assert.deepEqual(await texts("#queue li"), ["#2(25)", "#3(30)", "a(45)"]);
    assert.deepEqual(await texts("#code td:nth-child(1)"), ["a", "c", "b", "f", "e", "d"]);
    assert.deepEqual(await texts("#code td:nth-child(3)"), ["", "0", "1", "00", "01", "1"]);
  }));

test("each arrow key takes one step, wherever the focus is", () =>
  onPage("keys", TEXTBOOK, async (page, texts) => {
    for (const focused of ["#slider", "h1"]) {
      await page.locator(focused).click();
      await page.locator("#slider").evaluate((slider) => (slider.value = 0));
      for (const [key, step] of [["ArrowLeft", 0], ["ArrowRight", 1], ["ArrowRight", 2], ["ArrowLeft", 1]]) {
        await page.keyboard.press(key);
        assert.deepEqual(await texts("#position"), [`${step} of 5 merges`]);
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

for (const symbols of [0, 1, 2, 256]) {
  const counts = Array.from({ length: symbols }, (_, index) => 1 + Math.floor(3000 / (1 + index)));
  test(`${symbols} symbols are drawn apart, each beside its row`, () =>
    onPage(`${symbols}-symbols`, withCounts(counts, 0), async (page) => {
      await page.locator("#slider").focus();
      await page.keyboard.press("End");
      const boxesOf = (selector) =>
        page.locator(selector).evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
      const nodes = await boxesOf("#forest rect");
      const rows = await boxesOf("#code tr");
      assert.deepEqual([rows.length, nodes.length], [symbols, Math.max(0, 2 * symbols - 1)]);

      const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      assert.ok(nodes.every((node, index) => !nodes.slice(0, index).some((other) => overlap(node, other))));
      const leaves = nodes.slice(0, symbols).sort((upper, lower) => upper.top - lower.top);
      assert.ok(leaves.every((leaf, index) => rows[index].top < leaf.top && leaf.bottom < rows[index].bottom));
      const [pane] = await boxesOf("main");
      const [table] = await boxesOf("table");
      assert.ok(nodes.slice(-1).every((root) => overlap(root, pane) && !overlap(root, table)), "the root is in view");
      assert.ok(table.right <= pane.right + 1, "the codewords are in view");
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
