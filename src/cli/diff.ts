import { OpenFile } from "../api/file";
import { hexOffset, toHex } from "../bytes/hex";
import type { FieldNode } from "../decode/node";
import { compareFiles, sidesOf, type ChangedField, type Difference, type Excerpt } from "../inspect/compare";
import { nodeCell, textCell } from "../inspect/csv";
import { jsonOf } from "../inspect/json";
import { visibleText } from "../text/visible";
import { openSource } from "./files";
import { openFile } from "./layout";
import type { LayoutOptions } from "./layout-options";
import { Printer } from "./output";
import { problemLine } from "./report";

/** A field stored in more bytes than this has its short text in CSV, since a cell is held whole. */
const MAX_CELL_BYTES = 4096;

export interface DiffOptions extends LayoutOptions {
  readonly format: "text" | "json" | "csv";
}

/** `pathAfter` is set where an element has another index in the second file. */
function pathsOf(difference: Difference): { path: string; pathAfter?: string } {
  if (difference.kind === "bytes") return { path: difference.path };
  const { a, b } = difference;
  return { path: a?.path ?? b?.path ?? "", pathAfter: a && b && a.path !== b.path ? b.path : undefined };
}

function shownExcerpt({ offset, bytes, isCut }: Excerpt): string {
  return `${toHex(bytes, " ").toUpperCase() || "the end"}${isCut ? " …" : ""} at ${hexOffset(offset)}`;
}

function textLine(difference: Difference): string {
  const { path, pathAfter } = pathsOf(difference);
  const { a, b } = difference.kind === "field" ? sidesOf(difference) : {};
  const [before, after] =
    difference.kind === "field"
      ? [a?.value, b?.value]
      : [difference.a && shownExcerpt(difference.a), difference.b && shownExcerpt(difference.b)];
  const change = before && after ? `${before} → ${after}` : before ? `removed ${before}` : `added ${after}`;
  const remark = difference.kind === "bytes" ? difference.note : pathAfter && `now ${pathAfter}`;
  return `${visibleText(`${path || "file"}: ${change}${remark ? `  (${remark})` : ""}`)}\n`;
}

function* jsonObject(difference: Difference): Generator<string> {
  const { path, pathAfter } = pathsOf(difference);
  if (difference.kind === "bytes") {
    const { a, b, note } = difference;
    const [before, after] = [a, b].map((side) => (side ? toHex(side.bytes) : null));
    return yield JSON.stringify({ path, before, after, note, offsetBefore: a?.offset, offsetAfter: b?.offset });
  }
  const valueOf = (node: FieldNode | undefined) => (node ? jsonOf(node) : ["null"]);
  yield `{"path":${JSON.stringify(path)},"before":`;
  yield* valueOf(difference.a);
  yield ',"after":';
  yield* valueOf(difference.b);
  yield pathAfter ? `,"pathAfter":${JSON.stringify(pathAfter)}}` : "}";
}

function valueCells(difference: ChangedField): string[] {
  const nodes = [difference.a, difference.b];
  if (nodes.every((node) => !node || node.end() - node.start <= MAX_CELL_BYTES * 8)) return nodes.map(nodeCell);
  const { a, b } = sidesOf(difference);
  return [a, b].map((side) => textCell(side?.value ?? ""));
}

function csvRow(difference: Difference): string {
  const { path, pathAfter } = pathsOf(difference);
  const cells =
    difference.kind === "field"
      ? [...valueCells(difference), pathAfter ? textCell(`now ${pathAfter}`) : ""]
      : [...[difference.a, difference.b].map((side) => (side ? shownExcerpt(side) : "")), textCell(difference.note)];
  return `${[textCell(path), ...cells].join(",")}\r\n`;
}

const FORMATS = {
  text: { head: "", between: "", foot: "", pieces: (each: Difference) => [textLine(each)] },
  json: { head: "[", between: ",\n", foot: "]\n", pieces: jsonObject },
  csv: { head: "path,before,after,note\r\n", between: "", foot: "", pieces: (each: Difference) => [csvRow(each)] },
};

export async function diff(before: string, after: string, options: DiffOptions): Promise<void> {
  const { file, named } = await openFile(before, options);
  const other = OpenFile.of(named.layout, openSource(after));
  const { head, between, foot, pieces } = FORMATS[options.format];
  const printer = new Printer();
  let isFirst = true;
  // A reader that leaves early must not turn "they differ" into "they are the same".
  process.stdout.prependListener("error", ({ code }: NodeJS.ErrnoException) => {
    if (code === "EPIPE") process.exit();
  });
  await printer.add([head]);
  await compareFiles(file.tree.root, other.tree.root, {
    async onDifference(difference) {
      process.exitCode = 1;
      if (!isFirst) await printer.add([between]);
      isFirst = false;
      await printer.add(pieces(difference));
    },
    onProgress: () => printer.add([""]),
    onFault: (side, fault) =>
      console.error(`warning: ${visibleText(side === "a" ? before : after)}: ${problemLine(fault)}`),
  });
  await printer.add([foot]);
  await printer.flush();
}
