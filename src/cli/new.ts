import { memorySource } from "../bytes/source";
import { Survey } from "../decode/survey";
import { Tree } from "../decode/tree";
import { createFile } from "../edit/create";
import { decodeSavedText } from "../text/saved";
import { Failure } from "./failure";
import { readWhole } from "./files";
import { loadLayout } from "./layout";
import type { LayoutOptions } from "./layout-options";
import { problemLines } from "./report";
import { asFailure } from "./set";
import { writeWhole } from "./write-file";

export interface NewOptions extends LayoutOptions {
  readonly from?: string;
  readonly output: string;
}

const MAX_JSON_BYTES = 128 * 2 ** 20;

export async function newFile(options: NewOptions): Promise<void> {
  const { layout } = await loadLayout(options);
  const json = options.from === undefined ? undefined : await decodeSavedText(readWhole(options.from, MAX_JSON_BYTES));
  const source = memorySource(await createFile(layout, json).catch(asFailure));
  await writeWhole(options.output, source);
  const problems = problemLines(new Survey(new Tree(layout, source).root).run());
  if (problems.length > 0) throw new Failure(["The file was written, but has problems:", ...problems].join("\n"), 1);
}
