/** The built page's scan worker, beside a worker that only reads the file. */
import type { Page } from "@playwright/test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT_PAGE } from "../site";
import { inBrowser, peakBytesDuring } from "./browser";
import { GIB, type Setting } from "./data";
import { growthRow, medians, percent, type Row } from "./report";

/** It starts with zeros, which is the worst case for a search by first byte in a file of zeros. */
const NEEDLE = Buffer.from("0000c0de", "hex");

function scanWorkerPath(): string {
  const isScanWorker = (name: string) =>
    /^main-.*\.js$/.test(name) && readFileSync(join(BUILT_PAGE, "assets", name), "utf8").includes("findNearest");
  return `assets/${readdirSync(join(BUILT_PAGE, "assets")).find(isScanWorker)}`;
}

function onlyRead() {
  onmessage = async ({ data: { file } }) => {
    const reader = file.stream().getReader({ mode: "byob" });
    for (let buffer = new ArrayBuffer(4 * 2 ** 20); ;) {
      const { done, value } = await reader.read(new Uint8Array(buffer));
      if (done) return postMessage({ kind: "done" });
      buffer = value.buffer;
    }
  };
}

/** An empty page on the site's origin, so that nothing else runs. */
async function blankPage(page: Page, url: string) {
  await page.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body: "<input type=file>" }));
  await page.route("**/read.js", (route) => route.fulfill({ contentType: "text/javascript", body: `(${onlyRead})()` }));
  await page.goto(`${url}blank`);
}

/** The time includes starting the worker. */
async function pass(page: Page, script: string, path: string) {
  await page.setInputFiles("input", path);
  const { milliseconds, isFound } = await page.evaluate(
    async ({ script, text }) => {
      const [file] = document.querySelector("input").files;
      const start = performance.now();
      const worker = new Worker(script, { type: "module" });
      const pieces = { table: Float64Array.of(0, file.size), typed: new Uint8Array(), others: [] };
      worker.postMessage({ name: "findAll", request: { query: { mode: "hex", text } }, file, pieces });
      const hits = [];
      await new Promise((resolve, reject) => {
        worker.onerror = reject;
        worker.onmessage = ({ data }) => (data.kind === "batch" ? hits.push(...data.batch.items) : resolve(data));
      });
      worker.terminate();
      return { milliseconds: performance.now() - start, isFound: hits.at(-1)?.bitTo === file.size * 8 };
    },
    { script, text: NEEDLE.toString("hex") },
  );
  if (script !== "read.js" && !isFound) throw new Error(`The search missed the last bytes of ${path}`);
  return { milliseconds };
}

export async function measureFind({ data, url }: Setting): Promise<Row[]> {
  const scan = scanWorkerPath();
  const rate = ({ milliseconds }) => `${Math.round(GIB / 1000 / milliseconds).toLocaleString("en-US")} MB/s`;
  const beside = (kind: string, path: string) =>
    inBrowser(async (page): Promise<Row> => {
      await blankPage(page, url);
      const { find, read } = await medians(11, {
        read: () => pass(page, "read.js", path),
        find: () => pass(page, scan, path),
      });
      const ratio = read.milliseconds / find.milliseconds;
      return {
        work: `Find 4 bytes in 1 GiB of ${kind}`,
        ours: rate(find),
        beside: `only reading: ${rate(read)}`,
        result: percent(ratio),
        target: "at least 80%",
        isMet: ratio >= 0.8,
      };
    });
  const watched = (size: number) => () =>
    inBrowser(async (page, browser) => {
      await blankPage(page, url);
      let time;
      const peakBytes = await peakBytesDuring(browser, async () => {
        time = await pass(page, scan, data.zeros(size, NEEDLE));
      });
      return { ...time, peakBytes };
    });
  return [
    await beside("random bytes", data.random(GIB, NEEDLE)),
    await beside("zeros", data.zeros(GIB, NEEDLE)),
    growthRow("Find in 2.5 GiB", await medians(3, { small: watched(GIB / 4), large: watched(GIB * 2.5) }), "256 MiB"),
  ];
}
