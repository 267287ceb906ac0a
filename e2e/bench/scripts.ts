import { gzipSync } from "node:zlib";
import { inBrowser } from "./browser";
import type { Setting } from "./data";
import type { Row } from "./report";

/** Counts every script that the page has asked for by its first contentful paint, needed for that paint or not. */
export async function measureScripts({ url }: Setting): Promise<Row[]> {
  const scripts = await inBrowser(async (page) => {
    await page.goto(url, { waitUntil: "networkidle" });
    await page.waitForFunction(() => performance.getEntriesByName("first-contentful-paint").length > 0);
    return page.evaluate(() => {
      const [paint] = performance.getEntriesByName("first-contentful-paint");
      const early = performance.getEntriesByType("resource").filter(({ startTime }) => startTime <= paint.startTime);
      return [...new Set(early.map(({ name }) => name).filter((name) => name.endsWith(".js")))];
    });
  });
  let bytes = 0;
  for (const script of scripts) bytes += gzipSync(await (await fetch(script)).arrayBuffer()).length;
  return [
    {
      work: "JavaScript loaded before the first paint",
      ours: scripts.length === 1 ? "1 file" : `${scripts.length} files`,
      beside: "",
      result: `${Math.ceil(bytes / 1000)} KB gzipped`,
      target: "at most 250 KB",
      isMet: bytes <= 250_000,
    },
  ];
}
