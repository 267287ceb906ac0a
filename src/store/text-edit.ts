/** Edits of whole characters, in the Text view's encoding. */
import { spliceBytes } from "../document/change";
import { decodeRange, readSpans, wholeCharacters, type TextSource } from "../text/chunks";
import { encodeTyped } from "../text/typed";
import { selectShown } from "./raw";
import { changeShown, shownSelection } from "./shown";
import { textSource } from "./text";
import { useView } from "./view";

const LONGEST_CHARACTER_BYTES = 6;
const LINE_END_REACH = 1024;

async function endOfCharacters(source: TextSource, start: number, count: number): Promise<number> {
  const spans = await readSpans(source, { start, end: start + count * LONGEST_CHARACTER_BYTES });
  const last = spans.slice(0, count).at(-1);
  return last ? last.byteOffset + last.byteLength : start;
}

/** Replaces the selection. At a bare cursor, inserts, or overwrites as many characters as the bytes hold. */
export async function writeCharacters(bytes: Uint8Array, label: string, mergeKey?: string): Promise<void> {
  const source = textSource();
  const { text } = source.encoding.decode(bytes);
  const { from, to } = shownSelection();
  const { start, end } = await wholeCharacters(source, { start: from, end: to });
  const overwrites = from === to && !useView.getState().isInserting;
  const replacedEnd = overwrites ? await endOfCharacters(source, start, [...text].length) : end;
  await changeShown([spliceBytes(start, replacedEnd, bytes)], label, mergeKey);
  selectShown(start + bytes.length);
}

/** Enter gives the kind of line end that the text around the cursor has. */
export async function typeCharacters(text: string): Promise<void> {
  const source = textSource();
  const { from } = shownSelection();
  const around = { start: Math.max(0, from - LINE_END_REACH), end: Math.min(source.size, from + LINE_END_REACH) };
  const needsReturn = text === "\n" && (await decodeRange(source, around)).text.includes("\r\n");
  await writeCharacters(encodeTyped(needsReturn ? "\r\n" : text, source.encoding), "Type", "characters");
}

/** Turns a bare cursor into a selection of the character that it is on. */
export async function selectCharacter(): Promise<void> {
  const { from } = shownSelection();
  const { start, end } = await wholeCharacters(textSource(), { start: from, end: from + 1 });
  selectShown(start, end);
}

/** At a bare cursor, deletes the character that it is on, or the one before. */
export async function deleteCharacters(side: "before" | "after"): Promise<void> {
  const source = textSource();
  const { from, to } = shownSelection();
  let range = await wholeCharacters(source, { start: from, end: to });
  if (from === to) {
    const at = side === "before" ? range.start - 1 : range.start;
    if (at < 0 || at >= source.size) return;
    range = await wholeCharacters(source, { start: at, end: at + 1 });
  }
  await changeShown([{ from: range.start, to: range.end, insert: [] }], "Delete");
  selectShown(range.start);
}
