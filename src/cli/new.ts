import { OpenFile } from "../api/file";
import { decodeSavedText } from "../text/saved";
import { Failure } from "./failure";
import { readWhole, writeWhole } from "./files";
import { layoutFrom } from "./layout";
import type { LayoutOptions } from "./layout-options";
import { problemLines } from "./report";
import { asFailure } from "./set";

export interface NewOptions extends LayoutOptions {
  readonly from?: string;
  readonly output: string;
}

const MAX_JSON_BYTES = 128 * 2 ** 20;

export async function newFile(options: NewOptions): Promise<void> {
  const { layout } = await layoutFrom(options);
  const json = options.from === undefined ? undefined : await decodeSavedText(readWhole(options.from, MAX_JSON_BYTES));
  const file = await OpenFile.create(layout, json).catch(asFailure);
  await writeWhole(options.output, file.source);
  const problems = problemLines(file.survey().run());
  if (problems.length > 0) throw new Failure(["The file was written, but has problems:", ...problems].join("\n"), 1);
}
