// Opens the page of `huff --explain --html` in headless Chromium.
//
//   npm ci && HUFF=/path/to/huff npm test
//
// CHROMIUM names a browser that is not on the path as `chromium`. SCREENSHOTS names a folder to leave pictures in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const { HUFF = "huff", CHROMIUM, SCREENSHOTS } = process.env;
const executablePath = CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const scratch = mkdtempSync(join(tmpdir(), "huff-"));
after(() => browser.close().then(() => rmSync(scratch, { recursive: true })));

export const withCounts = (counts, first = 97) =>
  Buffer.concat(counts.map((count, index) => Buffer.alloc(count, first + index)));
export const TEXTBOOK = withCounts([45, 13, 12, 16, 9, 5]);

// Runs `check` on the page for `data`, which must neither log an error nor ask for anything but itself.
export async function onPage(name, data, check, viewport = { width: 1280, height: 720 }) {
  mkdirSync(dirname(join(scratch, name)), { recursive: true });
  writeFileSync(join(scratch, name), data);
  execFileSync(HUFF, ["--explain", "--html", "-f", "-o", "page.html", name], { cwd: scratch });
  const address = pathToFileURL(join(scratch, "page.html")).href;
  const page = await browser.newPage({ viewport });
  const events = [];
  page.on("request", (request) => events.push(request.url()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("console", (message) => events.push(message.text()));
  await page.goto(address);
  await check(page, (selector) => page.locator(selector).allTextContents());
  await page.close();
  assert.deepEqual(events, [address]);
}

export async function photograph(page, name) {
  if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
