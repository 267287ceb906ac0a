import { create } from "zustand";
import type { BitOrder } from "../bytes/order";
import { spliceBytes, type Splice } from "../document/change";
import type { PieceTree } from "../document/tree";
import { encodingLabel } from "../text/catalog";
import { loadEncoding } from "../text/encodings";
import { visibleText } from "../text/visible";
import { useFile } from "./file";
import { deleteSelection, selectShown, spliceAtCursor } from "./raw";
import { FILE_SPACE, useSelection } from "./selection";
import { changeShown, readShown, shown, shownSelection } from "./shown";
import { useView } from "./view";

/** Typing that nothing else has interrupted, which is one undo step. */
interface Run {
  readonly mergeKey: string;
  readonly from: number;
  readonly before: PieceTree;
  /** The byte whose second digit is still to come. */
  readonly halfTypedAt?: number;
}

export const useTyping = create<{ readonly run?: Run }>(() => ({}));

function endTyping(): void {
  if (useTyping.getState().run) useTyping.setState({ run: undefined });
}

useFile.subscribe((now, before) => now.document !== before.document && endTyping());
useSelection.subscribe((now, before) => now.reveal !== before.reveal && endTyping());
useView.subscribe(endTyping);

async function type(splice: Splice, cursor: number, halfTypedAt?: number): Promise<void> {
  const { document, revision } = useFile.getState();
  const run = useTyping.getState().run ?? { mergeKey: `typing ${revision}`, from: splice.from, before: document };
  await changeShown([splice], "Type", run.mergeKey);
  selectShown(cursor);
  useTyping.setState({ run: { ...run, halfTypedAt } });
}

/** The first digit sets a byte's high half at once; the second sets its low half and moves on. */
export async function typeDigit(digit: number): Promise<void> {
  const { from } = shownSelection();
  const isSecond = useTyping.getState().run?.halfTypedAt === from;
  const isNewByte = from === shown().size || (useView.getState().isInserting && !isSecond);
  const [old = 0] = isNewByte ? [] : await readShown(from, from + 1);
  if (isSecond) await type(spliceBytes(from, from + 1, Uint8Array.of((old & 0xf0) | digit)), from + 1);
  else await type(spliceAtCursor(Uint8Array.of((digit << 4) | (old & 0x0f))), from, from);
}

export async function typeText(text: string): Promise<void> {
  const { textEncoding } = useView.getState();
  const encoded = (await loadEncoding(textEncoding)).encode(text);
  if (encoded.kind === "missing") {
    const lacking = visibleText(encoded.characters.join(" "));
    throw new Error(
      `${encodingLabel(textEncoding)} cannot write ${lacking}. Choose another encoding for the text column.`,
    );
  }
  const splice = spliceAtCursor(encoded.bytes);
  await type(splice, splice.from + encoded.bytes.length);
}

/** Deletes backwards, except that a byte just typed over gets its old value back, so that a typo shifts nothing. */
export async function typeBackspace(): Promise<void> {
  const { run } = useTyping.getState();
  const at = run?.halfTypedAt ?? shownSelection().from - 1;
  const canRestore = run && at >= run.from && !useView.getState().isInserting && shown().space === FILE_SPACE;
  if (canRestore) await type({ from: at, to: at + 1, insert: run.before.pieces(at, at + 1) }, at);
  else await deleteSelection("Delete", run?.halfTypedAt === undefined ? "before" : "after");
}

/** The mask, within its byte, of the bit at a position. */
function bitMask(position: number, order: BitOrder): number {
  return order === "msb" ? 0x80 >> (position % 8) : 1 << (position % 8);
}

/** Sets the bit at a position, or flips it if no value is given. A bit just past the end adds a byte. */
export async function writeBit(position: number, order: BitOrder, value?: boolean): Promise<void> {
  const at = Math.floor(position / 8);
  const mask = bitMask(position, order);
  const [old] = at < shown().size ? await readShown(at, at + 1) : [];
  const byte = (value ?? !((old ?? 0) & mask)) ? (old ?? 0) | mask : (old ?? 0) & ~mask;
  if (byte === old) return;
  const changes = [spliceBytes(at, old === undefined ? at : at + 1, Uint8Array.of(byte))];
  await (value === undefined ? changeShown(changes, "Flip a bit") : changeShown(changes, "Type bits", "bits"));
}
