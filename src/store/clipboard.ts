import type { Piece } from "../document/change";
import { writeClipboard } from "../platform/clipboard";

/** What a text on the clipboard stands for. Pieces hold any size, but only mean something in the file they came from. */
export type Copied = (
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  | { readonly kind: "pieces"; readonly pieces: readonly Piece[]; readonly length: number; readonly blob: Blob }
) & {
  /** The bytes were taken out of the file, so pasting moves them and overwrites nothing. */
  readonly wasCut?: boolean;
};

let last: { readonly text: string; readonly copied: Copied } | undefined;

/** Clipboards change line ends. */
const comparable = (text: string) => text.replace(/\r\n?/g, "\n");

/** Lets the exact bytes be pasted for as long as this text is on the clipboard, even if it does not spell them all. */
export function rememberCopy(text: string, copied: Copied): void {
  last = { text: comparable(text), copied };
}

export function recallCopy(text: string): Copied | undefined {
  return last?.text === comparable(text) ? last.copied : undefined;
}

export async function copyText(text: string, copied?: Copied): Promise<void> {
  if (copied) rememberCopy(text, copied);
  await writeClipboard(text);
}
