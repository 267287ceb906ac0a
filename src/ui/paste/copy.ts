import { inMebibytes, MAX_COPY_BYTES } from "../../notation/limits";
import { spacedHex } from "../../notation/spaced-hex";
import { copyText, rememberCopy, type Copied } from "../../store/clipboard";
import { useFile } from "../../store/file";
import { notify } from "../../store/notices";
import { pagesOf } from "../../store/pages";
import { deleteSelection, wholeSelection } from "../../store/raw";
import { FILE_SPACE } from "../../store/selection";
import { readShown, shown, shownSelection } from "../../store/shown";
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

/** Call it within a `copy` event to give it that event's data. */
export async function copySelection(data?: DataTransfer | null): Promise<void> {
  const selection = shownSelection();
  const isOnCharacter = selection.from === selection.to && currentColumn() === "characters";
  if (isOnCharacter) await (await import("../../store/text-edit")).selectCharacter();
  const atHand = clipAtHand();
  if (atHand && data && !isOnCharacter) {
    data.setData("text/plain", atHand.text);
    return rememberCopy(atHand.text, atHand.copied);
  }
  const { from, to } = copiedRange();
  const { text, copied } = atHand ?? clipOf(await readShown(from, to));
  await copyText(text, copied);
}

export async function cutSelection(data?: DataTransfer | null): Promise<void> {
  wholeSelection();
  await copySelection(data);
  await deleteSelection("Cut");
}
