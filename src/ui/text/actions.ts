import { spliceBytes } from "../../document/change";
import type { PieceTree } from "../../document/tree";
import { inMebibytes } from "../../notation/limits";
import { onDocumentChange, useFile } from "../../store/file";
import { dismissNotice, notify } from "../../store/notices";
import { selectShown } from "../../store/raw";
import { selectBytes } from "../../store/selection";
import { changeShown, shown } from "../../store/shown";
import { textSource, useText } from "../../store/text";
import { counted } from "../../text/counted";
import { encodeTyped } from "../../text/typed";
import { findInvalid, wholeCharacters, type TextSource } from "../../text/chunks";
import type { Conversion } from "../../text/convert";
import type { Garbling } from "../../text/garbled";
import type { ByteRange } from "../../text/spans";
import { currentCursor } from "./cursor";
import { ensureDetected } from "./detection";

const NOTICE = "text";
const MAX_REPAIR_BYTES = 32 * 1024 * 1024;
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
  const { text, invalidAt } = encoding.decode(await read(range.start, range.end));
  if (invalidAt !== undefined) {
    throw new Error(
      `The bytes at offset ${range.start + invalidAt} are not valid ${encoding.label}, and a repair would lose them. Select a part without them.`,
    );
  }
  const bytes = encodeTyped(garbling.repair(text), encoding);
  await changeShown([spliceBytes(range.start, range.end, bytes)], "Repair garbled text");
  selectShown(range.start);
  notify({ key: NOTICE, tone: "success", message: `Repaired: ${garbling.chain}.` });
}

/** The encodings on either side of a conversion of the whole file, so that undo and redo switch the view too. */
const encodingOfDocument = new WeakMap<PieceTree, string>();

onDocumentChange(({ cause }) => {
  const encoding = cause === "edit" ? undefined : encodingOfDocument.get(useFile.getState().document);
  if (encoding) useText.setState({ encoding });
});

export async function applyConversion(
  conversion: Conversion,
  range: ByteRange,
  target: { id: string; label: string },
): Promise<void> {
  const { encoding, size } = textSource();
  const before = useFile.getState().document;
  const insert = conversion.parts
    .filter((bytes) => bytes.length > 0)
    .map((bytes) => ({ kind: "bytes", bytes }) as const);
  await changeShown([{ from: range.start, to: range.end, insert }], `Convert to ${target.label}`);
  const isWhole = range.end - range.start === size;
  if (isWhole) {
    encodingOfDocument.set(before, encoding.id).set(useFile.getState().document, target.id);
    useText.setState({ encoding: target.id, isChosen: true, unitShift: 0, detection: undefined });
  }
  selectShown(range.start, isWhole ? range.start : range.start + conversion.byteLength);
  notify({
    key: NOTICE,
    tone: "success",
    message: `Converted to ${target.label}: now ${counted(conversion.byteLength, "byte")}.`,
  });
}
