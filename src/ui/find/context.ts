import type { ByteWindow } from "../../document/pages";
import { toHex } from "../../bytes/hex";
import type { Query } from "../../scan/find/query";
import type { Extent } from "../../scan/input";
import { encodingOf, loadedEncoding } from "../../text/encodings";

export const LEAD_BYTES = 16;
export const SHOWN_BYTES = 128;
const HEX_LEAD_BYTES = 3;
const HEX_TRAIL_BYTES = 12;

/** A hit, with what comes before and after it. */
export type Context = readonly [before: string, hit: string, after: string];

const dotted = (text: string) => text.replace(/[\p{C}\p{Zl}\p{Zp}\ufffd]/gu, "·");

/** As text for a search of text, and otherwise in hex. */
export function contextOf(window: ByteWindow, hit: Extent, mode: Query["mode"], form = "utf8"): Context {
  const part = (from: number, to: number) => window.bytes.subarray(Math.max(0, from - window.from), to - window.from);
  if (mode === "text" || mode === "regex") {
    const encoding = loadedEncoding(form) ?? encodingOf("ascii");
    const lead = hit.from - window.from;
    const text = (from: number, to: number) => dotted(encoding.decode(part(from, to)).text);
    return [
      text(hit.from - lead + (lead % encoding.unitBytes), hit.from),
      text(hit.from, hit.to),
      text(hit.to, window.to),
    ];
  }
  const hex = (from: number, to: number) => toHex(part(from, to), " ").toUpperCase();
  return [
    `${hex(hit.from - HEX_LEAD_BYTES, hit.from)} `.padStart(HEX_LEAD_BYTES * 3),
    hex(hit.from, hit.to),
    ` ${hex(hit.to, hit.to + HEX_TRAIL_BYTES)}`,
  ];
}
