/** Edits of whole characters, in the Text view's encoding. */
import { spliceBytes, type Splice } from "../document/change";
import { decodeRange, readSpans, wholeCharacters, type TextSource } from "../text/chunks";
import { encodeTyped } from "../text/typed";
import { selectShown } from "./raw";
import { changeShown, shownSelection } from "./shown";
import { textSource } from "./text";
import { startReplacing, takeBackStroke, typeStroke, useTyping } from "./typing";
import { useView } from "./view";

const LONGEST_CHARACTER_BYTES = 6;
const LINE_END_REACH = 1024;
const WORD_REACH_BYTES = 1024;
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}_]/u;

async function endOfCharacters(source: TextSource, start: number, count: number): Promise<number> {
  const spans = await readSpans(source, { start, end: start + count * LONGEST_CHARACTER_BYTES });
  const last = spans.slice(0, count).at(-1);
  return last ? last.byteOffset + last.byteLength : start;
}

function isReplacingText(): boolean {
  const { from, to } = shownSelection();
  return from < to || useTyping.getState().run?.isReplacing === true;
}

/** Whether characters that are written now take the place of those after the cursor. */
export function overwritesCharacters(): boolean {
  return !isReplacingText() && !useView.getState().isInserting;
}

/** Replaces the selected characters, or as many as `overwritten` from a bare cursor. */
async function spliceCharacters(bytes: Uint8Array, overwritten: number): Promise<Splice> {
  const source = textSource();
  const { from, to } = shownSelection();
  const { start, end } = await wholeCharacters(source, { start: from, end: to });
  return spliceBytes(
    start,
    from === to && overwritten > 0 ? await endOfCharacters(source, start, overwritten) : end,
    bytes,
  );
}

/** Replaces the selection. At a bare cursor, inserts, or overwrites as many characters as the bytes hold. */
export async function writeCharacters(bytes: Uint8Array, label: string, overwrites: boolean): Promise<void> {
  const isReplacing = isReplacingText();
  const splice = await spliceCharacters(bytes, overwrites ? [...textSource().encoding.decode(bytes).text].length : 0);
  await changeShown([splice], label);
  selectShown(splice.from + bytes.length);
  if (isReplacing) startReplacing();
}

/** Enter gives the kind of line end that the text around the cursor has. */
async function typeCharacter(text: string): Promise<void> {
  const source = textSource();
  const { from } = shownSelection();
  const around = { start: Math.max(0, from - LINE_END_REACH), end: Math.min(source.size, from + LINE_END_REACH) };
  const needsReturn = text === "\n" && (await decodeRange(source, around)).text.includes("\r\n");
  const bytes = encodeTyped(needsReturn ? "\r\n" : text, source.encoding);
  const [isReplacing, overwrites] = [isReplacingText(), overwritesCharacters()];
  const isOnLineEnd = needsReturn && (await decodeRange(source, { ...around, start: from })).text.startsWith("\r\n");
  const splice = await spliceCharacters(bytes, overwrites ? 1 + Number(isOnLineEnd) : 0);
  const [fromBit, toBit] = [splice.from * 8, (splice.from + bytes.length) * 8];
  await typeStroke(splice, { overwrites, isReplacing, fromBit, toBit });
}

/** Writes nothing if the encoding lacks any of the characters. */
export async function typeCharacters(text: string): Promise<void> {
  encodeTyped(text, textSource().encoding);
  for (const character of text) await typeCharacter(character);
}

/** Turns a bare cursor into a selection of the character that it is on. */
export async function selectCharacter(): Promise<void> {
  const { from } = shownSelection();
  const { start, end } = await wholeCharacters(textSource(), { start: from, end: from + 1 });
  selectShown(start, end);
}

/** Selects the word at the cursor, or the one character if it is in no word. */
export async function selectWord(): Promise<void> {
  const source = textSource();
  const { from } = shownSelection();
  const around = { start: Math.max(0, from - WORD_REACH_BYTES), end: Math.min(source.size, from + WORD_REACH_BYTES) };
  const spans = await readSpans(source, around);
  const at = spans.findIndex(({ byteOffset, byteLength }) => from < byteOffset + byteLength);
  const isInWord = (index: number) => WORD_CHARACTER.test(spans[index]?.text ?? "");
  if (!isInWord(at)) return selectCharacter();
  let [first, end] = [at, at + 1];
  while (isInWord(first - 1)) first--;
  while (isInWord(end)) end++;

  // Some scripts put no spaces between words.
  const textOf = (part: typeof spans) => part.map(({ text }) => text).join("");
  const words = new Intl.Segmenter(undefined, { granularity: "word" }).segment(textOf(spans.slice(first, end)));
  const word = words.containing(textOf(spans.slice(first, at)).length);
  if (!word) return;
  const lead = [...word.input.slice(0, word.index)].length;
  const [head, tail] = [spans[first + lead], spans[first + lead + [...word.segment].length - 1]];
  if (head && tail) selectShown(head.byteOffset, tail.byteOffset + tail.byteLength);
}

/** At a bare cursor, deletes the character that it is on, or the one before. One that was just typed over comes back. */
export async function deleteCharacters(side: "before" | "after"): Promise<void> {
  if (side === "before" && (await takeBackStroke())) return;
  const isReplacing = isReplacingText();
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
  if (isReplacing) startReplacing();
}
