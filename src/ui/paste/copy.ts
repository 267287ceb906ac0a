import { inMebibytes, MAX_COPY_BYTES } from "../../notation/limits";
import { spacedHex } from "../../notation/spaced-hex";
import { copyText, rememberCopy, type Copied } from "../../store/clipboard";
import { useFile } from "../../store/file";
import { notify } from "../../store/notices";
import { pagesOf } from "../../store/pages";
import { deleteSelection, wholeSelection } from "../../store/raw";
import { FILE_SPACE, useSelection } from "../../store/selection";
import { readShown, shown, shownSelection } from "../../store/shown";
import { startReplacing } from "../../store/typing";
import { counted } from "../../text/counted";
import { loadedEncoding } from "../../text/encodings";
import { columnEncoding, currentColumn } from "./column";

/** A selection up to this size is looked for in the page cache, so that it is on the clipboard before the next key. */
const CACHED_COPY_BYTES = 256 * 1024;

interface Clip {
  readonly text: string;
  readonly copied: Copied;
}

/** At a bare cursor, the byte that it is on. */
function copiedRange(): { readonly from: number; readonly to: number } {
  const { from, to } = shownSelection();
  return { from, to: Math.min(Math.max(to, from + 1), shown().size) };
}

export function canCopy(): boolean {
  const { from, to } = copiedRange();
  return to > from;
}

/** As the column shows them. Some clipboards end a text at its first NUL, so that becomes ␀. */
function clipOf(bytes: Uint8Array): Clip {
  const column = currentColumn();
  const encoding = loadedEncoding(columnEncoding(column) ?? "");
  const copied = { kind: "bytes", bytes } as const;
  if (encoding) return { text: encoding.decode(bytes).text.replaceAll("\0", "␀"), copied };
  if (column !== "bits") return { text: spacedHex(bytes), copied };
  return { text: Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join(" "), copied };
}

/** The clip, if it can be had without reading the disk. */
function clipAtHand(): Clip | undefined {
  const { file, document } = useFile.getState();
  const { from, to } = copiedRange();
  if (!file || shown().space !== FILE_SPACE) return undefined;
  if (to - from > MAX_COPY_BYTES) {
    const size = counted(to - from, "byte");
    notify({
      key: "clipboard",
      message: `Copied ${size}. More than ${inMebibytes(MAX_COPY_BYTES)} can be pasted only into this file.`,
    });
    const copied = { kind: "pieces", pieces: document.pieces(from, to), length: to - from, blob: file.blob } as const;
    return { text: `(${size} of ${file.name}, held by Byteloupe)`, copied };
  }
  const cached = to - from <= CACHED_COPY_BYTES ? pagesOf(file.blob).window(document, from, to) : undefined;
  return cached?.missing.length === 0 ? clipOf(cached.bytes) : undefined;
}

async function copyRange(data: DataTransfer | null | undefined, wasCut: boolean): Promise<void> {
  const { from, to } = copiedRange();
  const atHand = clipAtHand();
  const { text, copied } = atHand ?? clipOf(await readShown(from, to));
  if (!atHand || !data) return copyText(text, { ...copied, wasCut });
  data.setData("text/plain", text);
  rememberCopy(text, { ...copied, wasCut });
}

function isOnCharacter(): boolean {
  const { from, to } = shownSelection();
  return from === to && currentColumn() === "characters";
}

/** Call it within a `copy` event to give it that event's data. */
export async function copySelection(data?: DataTransfer | null): Promise<void> {
  if (!isOnCharacter()) return copyRange(data, false);
  await (await import("../../store/text-edit")).selectCharacter();
  await copyRange(undefined, false);
}

export async function cutSelection(data?: DataTransfer | null): Promise<void> {
  wholeSelection();
  const isText = currentColumn() === "characters";
  if (isOnCharacter()) {
    await (await import("../../store/text-edit")).selectCharacter();
    return canCopy() ? cutSelection() : undefined;
  }
  const { selection } = useSelection.getState();
  await copyRange(data, true);
  if (useSelection.getState().selection !== selection) throw new Error("The selection moved, so nothing was cut.");
  await deleteSelection("Cut");
  if (isText) startReplacing();
}
