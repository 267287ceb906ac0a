import { hexOffset } from "../../bytes/hex";
import type { Endian } from "../../bytes/order";
import { spliceBytes } from "../../document/change";
import { notify } from "../../store/notices";
import type { Selection } from "../../store/selection";
import { changeShown, shown } from "../../store/shown";
import type { ValueType } from "../../notation/values/type";
import { counted } from "../../text/counted";

/** The bytes from the cursor on, as far as any type reads. */
export interface AtCursor {
  readonly selection: Selection;
  readonly byteOffset: number;
  readonly bytes: Uint8Array;
}

/** Rejects, with the reason, if the text is no such value. Leaving the text as it was shown changes nothing. */
export async function editValue(
  type: ValueType,
  endian: Endian,
  text: string,
  { selection, byteOffset, bytes }: AtCursor,
): Promise<void> {
  const old = type.read(bytes, endian);
  if (text === (old?.text ?? "")) return;
  if (shown().space !== selection.space) throw new Error("Its bytes are no longer the ones shown.");
  const written = type.write(text, endian, old?.byteLength ?? type.leastBytes);
  const replaced = Math.min(old?.byteLength ?? written.length, bytes.length);
  await changeShown(
    [spliceBytes(byteOffset, byteOffset + replaced, written)],
    `Set ${type.name} at ${hexOffset(byteOffset)}`,
  );
  const growth = written.length - replaced;
  if (growth === 0) return;
  notify({
    key: "value",
    message: `The file is now ${counted(Math.abs(growth), "byte")} ${growth > 0 ? "longer" : "shorter"}.`,
  });
}
