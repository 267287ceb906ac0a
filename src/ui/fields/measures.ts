/** Offsets and sizes as the field view writes them. Both come in bits. */
import type { Row } from "../../inspect/row";

/** `0x12`, or `0x12.3` for bit 3 of that byte. */
export function offsetText(position: number): string {
  const byte = Math.floor(position / 8)
    .toString(16)
    .toUpperCase()
    .padStart(2, "0");
  return position % 8 ? `0x${byte}.${position % 8}` : `0x${byte}`;
}

export function sizeText({ kind, start, end, isMeasuring }: Row): string {
  if (kind === "computed" || kind === "missing" || kind === "reading") return "";
  if (isMeasuring) return "…";
  const bits = end - start;
  return bits % 8 ? `${bits} ${bits === 1 ? "bit" : "bits"}` : `${bits / 8}`;
}
