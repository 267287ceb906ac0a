/** Raw edits of many bytes at once. Filling and resizing read nothing, so they work at any size. */
import { spliceBytes, type Piece } from "../document/change";
import { selectShown, wholeSelection } from "./raw";
import { FILE_SPACE } from "./selection";
import { changeShown, readShown, shown } from "./shown";

/** A bitwise operation holds the selection and its result in memory. */
const MAX_TRANSFORM_MIB = 64;
const MAX_SIZE_GIB = 1024;
/** The output of a `via` is held in memory to be encoded again. */
const MAX_DECODED_MIB = 256;

function fillOf(pattern: Uint8Array, length: number): Piece[] {
  const { space, size } = shown();
  if (space !== FILE_SPACE && size + length > MAX_DECODED_MIB * 2 ** 20)
    throw new Error(`Decoded bytes can be lengthened to at most ${MAX_DECODED_MIB} MiB.`);
  if (size + length > MAX_SIZE_GIB * 2 ** 30)
    throw new Error(`A file can be lengthened to at most ${MAX_SIZE_GIB} GiB.`);
  return [{ kind: "fill", pattern, length }];
}

export async function fillSelection(pattern: Uint8Array): Promise<void> {
  const { from, to } = wholeSelection();
  await changeShown([{ from, to, insert: [{ kind: "fill", pattern, length: to - from }] }], "Fill");
}

/** Inserts before the selection, and selects the new bytes. */
export async function insertFill(length: number, pattern: Uint8Array): Promise<void> {
  const { from } = wholeSelection();
  await changeShown([{ from, to: from, insert: fillOf(pattern, length) }], "Insert");
  selectShown(from, from + length);
}

export async function resizeTo(size: number, pattern: Uint8Array): Promise<void> {
  const old = shown().size;
  const insert = size > old ? fillOf(pattern, size - old) : [];
  await changeShown([{ from: Math.min(size, old), to: old, insert }], size > old ? "Pad" : "Truncate");
}

/** Replaces the selection by a function of it, whose input has a length that `groupBytes` divides. */
export async function transformSelection(
  label: string,
  transform: (bytes: Uint8Array) => Uint8Array,
  groupBytes = 1,
): Promise<void> {
  const { from, to } = wholeSelection();
  const selected = `${(to - from).toLocaleString("en")} bytes are selected`;
  if (to - from > MAX_TRANSFORM_MIB * 2 ** 20)
    throw new Error(`${label} works on at most ${MAX_TRANSFORM_MIB} MiB, and ${selected}.`);
  if ((to - from) % groupBytes) throw new Error(`${label} needs a multiple of ${groupBytes} bytes, and ${selected}.`);
  await changeShown([spliceBytes(from, to, transform(await readShown(from, to)))], label);
}
