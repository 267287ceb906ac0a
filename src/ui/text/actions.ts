import { hexOffset } from "../../bytes/hex";
import { spliceBytes } from "../../document/change";
import type { PieceTree } from "../../document/tree";
import { inMebibytes } from "../../notation/limits";
import { onDocumentChange, useFile } from "../../store/file";
import { layoutFrom, switchLayout, useLayout, type LayoutInUse } from "../../store/layout";
import { presetLayout, STARTER } from "../../store/layout-choice";
import { dismissNotice, notify } from "../../store/notices";
import { endianOf, isTextLayout, UTF16_PRESET } from "../../store/order";
import { selectShown } from "../../store/raw";
import { FILE_SPACE, selectBytes } from "../../store/selection";
import { changeShown, shown } from "../../store/shown";
import { ensureDetected, textSource, useText } from "../../store/text";
import { counted } from "../../text/counted";
import { encodeTyped } from "../../text/typed";
import { findInvalid, wholeCharacters, type TextSource } from "../../text/chunks";
import type { Conversion } from "../../text/convert";
import type { Garbling } from "../../text/garbled";
import type { ByteRange } from "../../text/spans";
import { currentCursor } from "./cursor";

const NOTICE = "text";
export const MAX_REPAIR_BYTES = 32 * 1024 * 1024;
/** A search of less than this ends before a progress bar could be read. */
const QUIET_SEARCH_BYTES = 16 * 1024 * 1024;

let search: AbortController | undefined;

/** Selects the next invalid sequence, going round from the end to the start. */
export async function nextInvalid(): Promise<void> {
  await ensureDetected();
  search?.abort();
  const controller = (search = new AbortController());
  const source = textSource();
  const { end: from } = currentCursor();
  const cancel = () => controller.abort();
  const stopWatching = useFile.subscribe(cancel);
  const showProgress = (fraction: number) =>
    notify({ key: NOTICE, message: "Looking for an invalid sequence", progress: { fraction, cancel } });
  const options = {
    signal: controller.signal,
    onProgress: source.size > QUIET_SEARCH_BYTES ? showProgress : undefined,
  };
  let found;
  try {
    found = await findInvalid(source, { start: from, end: source.size }, options);
    found ??= await findInvalid(source, { start: 0, end: from }, options);
  } finally {
    stopWatching();
    dismissNotice(NOTICE);
  }
  if (found) selectBytes(found.byteOffset, found.byteOffset + found.byteLength, { space: shown().space });
  else notify({ key: NOTICE, tone: "success", message: `All of it is valid ${source.encoding.label}.` });
}

/** The selected characters, or all of them if none is selected. */
export async function workingRange(source: TextSource): Promise<ByteRange> {
  const { start, end } = currentCursor();
  return start < end ? wholeCharacters(source, { start, end }) : { start: 0, end: source.size };
}

export async function repairGarbling(garbling: Garbling, range: ByteRange): Promise<void> {
  if (range.end - range.start > MAX_REPAIR_BYTES) {
    throw new Error(`At most ${inMebibytes(MAX_REPAIR_BYTES)} is repaired at once. Select a part.`);
  }
  const { encoding, read } = textSource();
  const stored = await read(range.start, range.end);
  const { text, invalidAt } = encoding.decode(stored);
  if (invalidAt !== undefined) {
    throw new Error(
      `The bytes at offset ${range.start + invalidAt} are not valid ${encoding.label}, and a repair would lose them. Select a part without them.`,
    );
  }
  const differsAt = encodeTyped(text, encoding).findIndex((byte, at) => byte !== stored[at]);
  if (differsAt >= 0) {
    throw new Error(
      `${encoding.label} has two ways to write the character at offset ${range.start + differsAt}, and a repair would change it. Select a part without it.`,
    );
  }
  const { text: repaired, remains } = garbling.repair(text);
  await changeShown([spliceBytes(range.start, range.end, encodeTyped(repaired, encoding))], "Repair garbled text");
  selectShown(range.start);

  const [other] = await (await import("../../text/garbled")).explainGarbling(repaired);
  const partly = `Only partly mended (${garbling.chain}).`;
  if (other)
    return notify({ key: NOTICE, tone: "warning", message: `${partly} Some text is still garbled: ${other.chain}.` });
  if (remains.length === 0) return notify({ key: NOTICE, tone: "success", message: `Repaired: ${garbling.chain}.` });
  const at = range.start + encodeTyped(repaired.slice(0, remains[0]), encoding).length;
  notify({
    key: NOTICE,
    tone: "warning",
    message: `${partly} It still looks garbled in ${counted(remains.length, "place")}, from ${hexOffset(at)}: bytes may have been lost there.`,
    actions: [{ label: "Go there", run: () => selectShown(at) }],
  });
}

/** How a document is read. The layout is absent where it was the user's own, which no conversion touches. */
interface Reading {
  readonly encoding: string;
  readonly layout?: LayoutInUse;
}

/** The readings on either side of a conversion of the whole file, so that undo and redo switch them too. */
const readingOfDocument = new WeakMap<PieceTree, Reading>();

function readAs({ encoding, layout }: Reading): void {
  useText.setState({ encoding, isChosen: true, isText: true, unitShift: 0, detection: undefined });
  if (layout && isTextLayout()) switchLayout(layout);
}

onDocumentChange(({ cause }) => {
  const reading = cause === "edit" ? undefined : readingOfDocument.get(useFile.getState().document);
  if (reading) readAs(reading);
});

async function layoutForText(encoding: string): Promise<LayoutInUse> {
  if (!encoding.startsWith("utf16")) return layoutFrom(STARTER, { kind: "starter" });
  return presetLayout(UTF16_PRESET, endianOf(encoding) === "big" ? { endian: "big" } : {});
}

export async function applyConversion(
  conversion: Conversion,
  range: ByteRange,
  target: { id: string; label: string },
): Promise<void> {
  const { encoding, size } = textSource();
  const layoutBefore = isTextLayout() && shown().space === FILE_SPACE ? useLayout.getState() : undefined;
  const before = useFile.getState().document;
  const insert = conversion.parts
    .filter((bytes) => bytes.length > 0)
    .map((bytes) => ({ kind: "bytes", bytes }) as const);
  await changeShown([{ from: range.start, to: range.end, insert }], `Convert to ${target.label}`);
  const isWhole = range.end - range.start === size;
  if (isWhole) {
    const after = useFile.getState().document;
    const reading = { encoding: target.id, layout: layoutBefore && (await layoutForText(target.id)) };
    readingOfDocument.set(before, { encoding: encoding.id, layout: layoutBefore }).set(after, reading);
    if (useFile.getState().document !== after) return;
    readAs(reading);
  }
  selectShown(range.start, isWhole ? range.start : range.start + conversion.byteLength);
  notify({
    key: NOTICE,
    tone: "success",
    message: `Converted to ${target.label}: now ${counted(conversion.byteLength, "byte")}.${isWhole && !layoutBefore ? " The layout is as it was." : ""}`,
  });
}
