import fc from "fast-check";
import { expect, test } from "vitest";
import { spliceBytes } from "../document/change";
import { rangesToRescue, rebaseHistory } from "../document/rebase";
import { adoptSavedFile, applyChanges, applySteps, readBytes, redo, replaceFile, undo, useFile } from "./file";
import { stepsFromFile } from "./steps";

async function save() {
  const { file, history } = useFile.getState();
  const old = new Uint8Array(await file.blob.arrayBuffer());
  const rescued = rangesToRescue(history).map(({ from, to }) => ({ from, bytes: old.slice(from, to) }));
  adoptSavedFile({ ...file, blob: new Blob([await readBytes(0, Infinity)]) }, rebaseHistory(history, rescued));
}

const edit = fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 })).map(([at, removed, bytes]) => () => {
  const { size } = useFile.getState().document;
  const from = at % (size + 1);
  applyChanges([spliceBytes(from, Math.min(from + removed, size), bytes)], "Edit");
});

test("after any edits, undos and saves, a draft's steps lead from the file on disk to the same bytes", async () => {
  const actions = fc.array(fc.oneof(edit, fc.constantFrom(undo, undo, redo, save)), { maxLength: 20, size: "max" });
  const property = fc.asyncProperty(fc.uint8Array(), actions, async (bytes, steps) => {
    replaceFile({ name: "a", blob: new Blob([bytes]) });
    for (const action of steps) await action();
    const expected = await readBytes(0, Infinity);
    const draft = structuredClone(stepsFromFile(useFile.getState()));
    replaceFile(useFile.getState().file);
    applySteps(draft);
    expect(await readBytes(0, Infinity)).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
