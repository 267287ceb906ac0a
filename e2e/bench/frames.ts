/** Frames a second while a view scrolls, beside those of the same page at rest. */
import { expect, type Page } from "@playwright/test";
import { appWith, inBrowser, untilQuiet } from "./browser";
import recordsLayout from "./layouts/count.loupe?raw";
import { GIB, RECORD_COUNT, type Setting } from "./data";
import { medians, percent, type Row } from "./report";

const VIEWS = ["Hex", "Bits", "Text", "Table", "Fields"];
const SAMPLE_MILLISECONDS = 700;
/** Pixels a frame. The wheel moves a notch each frame; a leap leaves no row in place, like a drag of the thumb. */
const STEP = { rest: 0, wheel: 100, leap: 5000 };

function frameRate(page: Page, view: string, deltaY: number) {
  return page.locator(`.virtual-list[aria-label="${view}"] .virtual-viewport`).evaluate(
    async (viewport, { deltaY, duration }) => {
      const frame = () => new Promise(requestAnimationFrame);
      const rows = () => viewport.querySelector("[aria-rowindex]")?.ariaRowIndex;
      const [before, start] = [rows(), await frame()];
      let [frames, now] = [0, start];
      for (; now - start < duration; frames++) {
        viewport.dispatchEvent(new WheelEvent("wheel", { deltaY, bubbles: true, cancelable: true }));
        now = await frame();
      }
      if (deltaY && rows() === before) throw new Error("The view did not scroll");
      return { rate: (frames * 1000) / (now - start) };
    },
    { deltaY, duration: SAMPLE_MILLISECONDS },
  );
}

async function startSearch(page: Page, text: string) {
  await page.getByRole("tab", { name: "Find" }).click();
  await page.getByRole("button", { name: "Search by" }).click();
  await page.getByRole("option", { name: "Hex", exact: true }).click();
  await page.getByRole("textbox", { name: "Find", exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

async function scrollViews(app, work: string, idle: number, deltaY: number, isSearching = false): Promise<Row> {
  const { page } = app;
  const rates = [];
  for (const [index, view] of VIEWS.entries()) {
    if (isSearching) await startSearch(page, `C0 DE 0${index} 01`);
    if (view !== "Fields") await app.showTab(view);
    await page.locator(`.virtual-list[aria-label="${view}"] .virtual-viewport [role=row]`).first().waitFor();
    rates.push((await medians(3, { scrolling: () => frameRate(page, view, deltaY) })).scrolling.rate);
    if (isSearching) await expect(page.locator(".scan-status [role=progressbar]")).toBeAttached({ timeout: 500 });
  }
  const ratio = Math.min(...rates) / idle;
  return {
    work,
    ours: VIEWS.map((view, index) => `${view} ${Math.round(rates[index])}`).join(", "),
    beside: `at rest: ${Math.round(idle)}`,
    result: `${percent(ratio)} at worst`,
    target: "at least 90%",
    isMet: ratio >= 0.9,
  };
}

export async function measureFrames({ data, url }: Setting): Promise<Row[]> {
  const withFile = (path: string, layout: string, work) =>
    inBrowser(async (page, browser) => {
      const app = await appWith(page, url, layout);
      await app.openPath(path);
      await untilQuiet(browser);
      return work(app, (await frameRate(page, "Hex", STEP.rest)).rate);
    });
  return [
    ...(await withFile(data.records(RECORD_COUNT), recordsLayout, async (app, idle) => [
      await scrollViews(app, "Frames a second, by wheel through 5 million records", idle, STEP.wheel),
      await scrollViews(app, "The same, with a whole new screen each frame", idle, STEP.leap),
    ])),
    ...(await withFile(data.zeros(24 * GIB), "f64 values[];", async (app, idle) => [
      await scrollViews(app, "Frames a second, by wheel through 24 GiB", idle, STEP.wheel),
      await scrollViews(app, "The same, during a search", idle, STEP.wheel, true),
    ])),
  ];
}
