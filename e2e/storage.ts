/** What the page has stored, and files on disk for it to know again. */
import { utimes, writeFile } from "node:fs/promises";
import { type App, expect } from "./page";

export async function fileOnDisk(info, name, bytes, seconds = 1e9) {
  const path = info.outputPath(name);
  await writeFile(path, bytes);
  await utimes(path, seconds, seconds);
  return path;
}

/** Each draft's layout text, the bytes typed in its steps in hex, and its count of steps. */
export function storedDrafts({ page }: App) {
  return page.evaluate(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("byteloupe"));
    const reading = database.transaction(["drafts", "steps"]);
    const [drafts, runs] = await Promise.all(
      ["drafts", "steps"].map((name) => result(reading.objectStore(name).getAll())),
    );
    database.close();
    return drafts.map(({ id, layout, file, loggedCount }) => {
      let logged = [];
      for (const run of runs) if (run.id === id) logged = logged.slice(0, run.first).concat(run.steps);
      const steps = logged.slice(0, loggedCount).concat(file?.steps ?? []);
      const typed = steps
        .flatMap((step) => step.changes)
        .flatMap((splice) => splice.insert)
        .flatMap((piece) => Array.from(piece.bytes ?? [], (byte) => byte.toString(16).padStart(2, "0")));
      return { layout: layout.text, typed: typed.join(""), stepCount: steps.length, checksum: file?.checksum };
    });
  });
}

/** Waits until the stored drafts whose layout has this text hold these typed bytes. */
export async function expectStored(app: App, typed: string[], layout = "") {
  const stored = async () =>
    (await storedDrafts(app)).filter((draft) => draft.layout.includes(layout)).map((draft) => draft.typed);
  await expect.poll(async () => (await stored()).sort()).toEqual(typed);
}
