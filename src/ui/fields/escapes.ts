/** Text that holds line ends or hidden characters is edited with escapes, which a one-line box cannot lose. */
import { visibleText } from "../../text/visible";

const SHORT: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", 0: "\0", "\\": "\\" };
const ESCAPE = /\\(?:([nrt0\\])|x([\da-f]{2})|u([\da-f]{4})|u\{(10[\da-f]{4}|[\da-f]{1,5})\})/gi;

export function withEscapes(text: string): string {
  return visibleText(text.replaceAll("\\", "\\\\"));
}

/** A backslash that starts no escape stands for itself. */
export function withoutEscapes(text: string): string {
  return text.replace(ESCAPE, (whole, short?: string, byte?: string, unit?: string, point?: string) =>
    short ? (SHORT[short] ?? whole) : String.fromCodePoint(parseInt(byte ?? unit ?? point ?? "", 16)),
  );
}
