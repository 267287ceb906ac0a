/** Two digits a byte with spaces between, as the hex view shows and copies them. */
import { toHex } from "../bytes/hex";
import { glance } from "./form";

export const spacedHex = (bytes: Uint8Array) => toHex(bytes, " ").toUpperCase();

export function isSpacedHex(text: string): boolean {
  return glance(text)
    .split(/\s+/, 256)
    .every((group) => /^[0-9a-f]{2}$/i.test(group));
}

/** The first bytes, and a mark if there are more. */
export function previewHex(bytes: Uint8Array, shown = 16): string {
  return spacedHex(bytes.subarray(0, shown)) + (bytes.length > shown ? " …" : "");
}
