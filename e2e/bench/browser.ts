import { chromium, type Browser, type Page } from "@playwright/test";
import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { findBrowser } from "../../scripts/browser.js";
import { App, packed } from "../page";

/** Runs the work in a browser of its own. */
export async function inBrowser<T>(work: (page: Page, browser: Browser) => Promise<T>): Promise<T> {
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
    return await work(page, browser);
  } finally {
    await browser.close();
  }
}

export const browserVersion = () => inBrowser(async (_, browser) => browser.version());

/** The page with a layout, waiting for a file. */
export async function appWith(page: Page, url: string, layout: string): Promise<App> {
  await page.goto(`${url}#v=1&layout=${packed(layout)}`, { waitUntil: "networkidle" });
  return new App(page);
}

async function residentBytes(processIds: number[]): Promise<number> {
  const { stdout } = await promisify(execFile)("ps", ["-o", "rss=", "-p", processIds.join()]);
  return stdout.split("\n").reduce((sum, kibibytes) => sum + Number(kibibytes) * 1024, 0);
}

/** The most memory that all of the browser's processes hold at once while the work runs. */
export async function peakBytesDuring(browser: Browser, work: () => Promise<unknown>): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const processIds = processInfo.map(({ id }) => id);
  const done = work().then(() => true);
  let peak = 0;
  for (let isDone = false; !isDone;) {
    isDone = await Promise.race([done, sleep(200, false)]);
    peak = Math.max(peak, await residentBytes(processIds));
  }
  return peak;
}

/** The milliseconds from the `event` that `act` causes to the end of the first frame that shows all the texts. */
export async function timeToScreen(page: Page, event: string, texts: Record<string, string>, act: () => Promise<void>) {
  const watch = await page.evaluateHandle(
    ({ event, texts }) => {
      let start: number;
      addEventListener(event, ({ timeStamp }) => (start = timeStamp), { capture: true, once: true });
      const isShown = () =>
        Object.entries(texts).every(([at, text]) => document.querySelector(at)?.textContent === text);
      const elapsed = new Promise<number>((resolve) => {
        const observer = new MutationObserver(() => {
          if (!isShown()) return;
          observer.disconnect();
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        });
        observer.observe(document, { subtree: true, childList: true, characterData: true });
      });
      const late = new Promise<never>((_, reject) => setTimeout(reject, 30_000, new Error("It never showed")));
      return { elapsed: Promise.race([elapsed, late]) };
    },
    { event, texts },
  );
  await act();
  return watch.evaluate(({ elapsed }) => elapsed);
}

/** Waits until the browser's background work is over: indexing, checking and drawing the overview. */
export async function untilQuiet(browser: Browser): Promise<void> {
  const session = await browser.newBrowserCDPSession();
  const cpuSeconds = async () =>
    (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  for (let tries = 0; tries < 100; tries++) {
    const before = await cpuSeconds();
    await sleep(300);
    if ((await cpuSeconds()) - before < 0.05) return;
  }
  throw new Error("The page is still busy after 30 seconds");
}
