/** What a key costs in a file that has been edited all over. */
import { writeFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fingerprint } from "../../src/platform/fingerprint";
import { appWith, inBrowser, timeToScreen, untilQuiet } from "./browser";
import type { Setting } from "./data";
import { median, ms, times, type Row } from "./report";

const EDITS = 50_000;
const RECORD_BYTES = 64;
const KEYS = 9;
const LAYOUT = "struct Row { u32 id; char mark[4]; bytes rest[56]; }; Row rows[];";

/** Leaves a draft of one typed byte in each record, as a tab that was closed would. */
async function storeDraft([fingerprint, text, count, recordBytes]) {
  const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const steps = Array.from({ length: count }, (_, index) => {
    const from = ((index * 7919) % count) * recordBytes + 4;
    return {
      label: "Type",
      changes: [{ from, to: from + 1, insert: [{ kind: "bytes", bytes: Uint8Array.of(0x65) }] }],
    };
  });
  const file = { name: "rows.bin", fingerprint, steps, isDownloaded: false };
  const draft = {
    id: "1-1",
    time: Date.now(),
    file,
    layout: { language: "loupe", text },
    isLayoutTyped: false,
    setAside: [],
  };
  const database = await result(indexedDB.open("byteloupe"));
  await result(database.transaction("drafts", "readwrite").objectStore("drafts").put(draft));
  database.close();
  dispatchEvent(new Event("focus"));
}

export async function measureHistory({ data, url }: Setting): Promise<Row[]> {
  const path = join(data.folder, "rows.bin");
  const bytes = Buffer.alloc(EDITS * RECORD_BYTES);
  for (let at = 4; at < bytes.length; at += RECORD_BYTES) bytes.write("EDIT", at);
  writeFileSync(path, bytes);
  const version = await fingerprint(new Blob([bytes]), Math.floor(statSync(path).mtimeMs));

  const ways = {
    "50,000 scattered edits": async ({ page, button, title }) => {
      await page.evaluate(storeDraft, [version, LAYOUT, EDITS, RECORD_BYTES]);
      await button("Restore").click();
      await title.getByText("50,000 edits").waitFor();
    },
    "a Replace all of 50,000 hits": async ({ page, button, notices }) => {
      await page.keyboard.press("Control+f");
      await button("Show replace").click();
      await page.getByRole("textbox", { name: "Find", exact: true }).fill("45 44 49 54");
      await page.getByRole("textbox", { name: "Replace with" }).fill("65 64 69 74");
      await button("Replace all").click();
      await notices.getByText("Replaced 50,000 hits").waitFor();
    },
  };

  const keysAfter = (edit) =>
    inBrowser(async (page, browser) => {
      const app = await appWith(page, url, LAYOUT);
      await app.openPath(path);
      await edit?.({ page, title: app.title, notices: app.notices, button: (name) => app.button(name) });
      await page.getByRole("textbox", { name: "Go to offset" }).fill("0");
      await page.keyboard.press("Enter");
      const session = await page.context().newCDPSession(page);
      await session.send("Performance.enable", { timeDomain: "threadTicks" });
      const busy = async () =>
        (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value * 1000;
      const [shown, worked] = [[], []];
      for (let key = 1; key <= KEYS; key++) {
        const offset = 8 + key * 2;
        await app.cell(offset).click();
        await untilQuiet(browser);
        const before = await busy();
        const texts = { [`[data-offset="${offset}"]`]: `${key}0` };
        shown.push(await timeToScreen(page, "keydown", texts, () => page.keyboard.press(`${key}`)));
        await page.waitForTimeout(500);
        await untilQuiet(browser);
        worked.push((await busy()) - before);
      }
      return { shown: median(shown), worked: median(worked) };
    });

  const first = await keysAfter(undefined);
  const rows = [];
  for (const [way, edit] of Object.entries(ways)) {
    const { shown, worked } = await keysAfter(edit);
    rows.push({
      work: `A key after ${way}`,
      ours: `on screen in ${ms(shown)}, ${ms(worked)} of work`,
      beside: `the first: ${ms(first.shown)}, ${ms(first.worked)}`,
      result: `${times(shown / first.shown)} and ${times(worked / first.worked)} the time`,
      target: "within 2×",
      isMet: shown <= first.shown * 2 && worked <= first.worked * 2,
    });
  }
  return rows;
}
