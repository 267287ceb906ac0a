import { counted } from "../text/counted";

const UNITS = ["KiB", "MiB", "GiB", "TiB", "PiB"];
/** Smaller sizes are given exactly. */
const ROUNDED_FROM = 1_000_000;

/** `1,254 bytes`, `24 GiB`, `1.5 MiB`. */
export function sizeLabel(byteCount: number): string {
  if (byteCount < ROUNDED_FROM) return counted(byteCount, "byte");
  const power = Math.floor(Math.log2(byteCount) / 10);
  return `${Number((byteCount / 1024 ** power).toFixed(1))} ${UNITS[power - 1]}`;
}
