/** Typing in the byte views: runs of keys that undo as one step, and that Backspace takes back one at a time. */
import { create } from "zustand";
import type { BitOrder } from "../bytes/order";
import { insertedLength, spliceBytes, type Piece, type Splice } from "../document/change";
import { encodingOf } from "../text/encodings";
import { visibleText } from "../text/visible";
import { useFile } from "./file";
import { CURSOR_ORIGIN, deleteSelection, selectShown, spliceAtCursor } from "./raw";
import { FILE_SPACE, select, useSelection } from "./selection";
import { changeShown, readShown, selectionIn, shown, shownSelection } from "./shown";
import { textColumnEncoding, useText } from "./text";
import { useView } from "./view";

/** One byte, bit or character that was typed. */
interface Stroke {
  /** Takes it back. Absent where it changed nothing. */
  readonly inverse?: Splice;
  readonly cursorBit: number;
  readonly earlier?: Stroke;
}

/** Typing that nothing else has interrupted, which is one undo step. */
interface Run {
  readonly mergeKey: string;
  readonly last?: Stroke;
  /** The byte whose second digit is still to come. */
  readonly halfTypedAt?: number;
  /** It takes the place of selected text, so it inserts in either mode. */
  readonly isReplacing?: boolean;
}

export const useTyping = create<{ readonly run?: Run }>(() => ({}));

function endTyping(): void {
  if (useTyping.getState().run) useTyping.setState({ run: undefined });
}

useFile.subscribe((now, before) => now.document !== before.document && endTyping());
useSelection.subscribe((now, before) => now.selection !== before.selection && endTyping());
useView.subscribe(endTyping);

function presentRun(): Run {
  return useTyping.getState().run ?? { mergeKey: `typing ${useFile.getState().revision}` };
}

function putCursor(bit: number): void {
  select({ bitFrom: bit, bitTo: bit, space: shown().space }, { origin: CURSOR_ORIGIN });
}

async function advance(splice: Splice | undefined, cursorBit: number, run: Run): Promise<void> {
  if (splice) await changeShown([splice], "Type", run.mergeKey);
  putCursor(cursorBit);
  useTyping.setState({ run });
}

/** Pieces of the file stay pieces of the file, so that a byte which is put back is not marked as changed. */
async function piecesOf({ from, to }: Splice): Promise<readonly Piece[]> {
  if (shown().space === FILE_SPACE) return useFile.getState().document.pieces(from, to);
  return spliceBytes(from, to, await readShown(from, to)).insert;
}

interface StrokeOptions extends Pick<Run, "halfTypedAt" | "isReplacing"> {
  /** Whether Backspace brings back the bytes that the stroke replaces. */
  readonly overwrites: boolean;
  /** Where Backspace leaves the cursor. */
  readonly fromBit: number;
  readonly toBit: number;
}

export async function typeStroke(splice: Splice | undefined, options: StrokeOptions): Promise<void> {
  const { overwrites, fromBit, toBit, halfTypedAt, isReplacing } = options;
  const { mergeKey, last: earlier } = presentRun();
  const insert = splice && overwrites ? await piecesOf(splice) : [];
  const inverse = splice && { from: splice.from, to: splice.from + insertedLength(splice), insert };
  await advance(splice, toBit, { mergeKey, last: { inverse, cursorBit: fromBit, earlier }, halfTypedAt, isReplacing });
}

/** Takes back the last stroke of the run, so that a typo shifts nothing. Returns whether there was one. */
export async function takeBackStroke(): Promise<boolean> {
  const { last, mergeKey, isReplacing } = presentRun();
  if (last) await advance(last.inverse, last.cursorBit, { mergeKey, last: last.earlier, isReplacing });
  return last !== undefined;
}

/** Until the cursor moves, text is inserted, since it stands for text that was selected. */
export function startReplacing(): void {
  useTyping.setState({ run: { ...presentRun(), isReplacing: true } });
}

function typeBytes(bytes: Uint8Array, isHalfTyped = false): Promise<void> {
  const overwrites = !useView.getState().isInserting;
  const splice = spliceAtCursor([{ kind: "bytes", bytes }], overwrites);
  return typeStroke(splice, {
    overwrites,
    fromBit: splice.from * 8,
    toBit: (splice.from + (isHalfTyped ? 0 : bytes.length)) * 8,
    halfTypedAt: isHalfTyped ? splice.from : undefined,
  });
}

/** The first digit sets a byte's high half at once; the second sets its low half and moves on. */
export async function typeDigit(digit: number): Promise<void> {
  const { from } = shownSelection();
  const run = presentRun();
  const isSecond = run.halfTypedAt === from;
  const isNewByte = from === shown().size || (useView.getState().isInserting && !isSecond);
  const [old = 0] = isNewByte ? [] : await readShown(from, from + 1);
  if (!isSecond) return typeBytes(Uint8Array.of((digit << 4) | (old & 0x0f)), true);
  const splice = spliceBytes(from, from + 1, Uint8Array.of((old & 0xf0) | digit));
  await advance(splice, (from + 1) * 8, { ...run, halfTypedAt: undefined });
}

export async function typeText(text: string): Promise<void> {
  const encoding = encodingOf(textColumnEncoding());
  const encoded = encoding.encode(text);
  if (encoded.kind === "missing") {
    const lacking = visibleText(encoded.characters.join(" "));
    throw new Error(`${encoding.label} cannot write ${lacking}. Choose another encoding for the text column.`);
  }
  // A cursor on the second byte of a code unit is on that unit.
  const { from, to } = shownSelection();
  const intoUnit = Math.max(0, from - useText.getState().unitShift) % encoding.unitBytes;
  if (intoUnit > 0) selectShown(from - intoUnit, from === to ? from - intoUnit : to);
  await typeBytes(encoded.bytes);
}

/** Takes back what was just typed, and otherwise deletes backwards. */
export async function typeBackspace(): Promise<void> {
  if (!(await takeBackStroke())) await deleteSelection("Delete", "before");
}

/** A bit cannot be deleted, so at a bare cursor with nothing to take back, this only moves to `previousBit`. */
export async function typeBitBackspace(previousBit: number): Promise<void> {
  if (await takeBackStroke()) return;
  const { bitFrom, bitTo } = selectionIn(shown());
  if (bitFrom === bitTo) putCursor(previousBit);
  else await deleteSelection("Delete");
}

/** The mask, within its byte, of the bit at a position. */
function bitMask(position: number, order: BitOrder): number {
  return order === "msb" ? 0x80 >> (position % 8) : 1 << (position % 8);
}

/** Sets the bit at a position, or flips it if no value is given. A bit just past the end adds a byte. */
async function bitSplice(position: number, order: BitOrder, value?: boolean): Promise<Splice | undefined> {
  const at = Math.floor(position / 8);
  const mask = bitMask(position, order);
  const [old] = at < shown().size ? await readShown(at, at + 1) : [];
  const byte = (value ?? !((old ?? 0) & mask)) ? (old ?? 0) | mask : (old ?? 0) & ~mask;
  return byte === old ? undefined : spliceBytes(at, old === undefined ? at : at + 1, Uint8Array.of(byte));
}

export async function flipBit(position: number, order: BitOrder): Promise<void> {
  const splice = await bitSplice(position, order);
  if (splice) await changeShown([splice], "Flip a bit");
}

export async function typeBit(position: number, order: BitOrder, value: boolean, nextBit: number): Promise<void> {
  await typeStroke(await bitSplice(position, order, value), { overwrites: true, fromBit: position, toBit: nextBit });
}
