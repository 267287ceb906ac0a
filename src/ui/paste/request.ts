import { openDialog } from "../../store/dialogs";

/** A new file, or the cursor in this one: as bytes, or as whole characters. */
export type Destination = "file" | "cursor" | "characters";

/** What the Paste dialog starts with. */
export interface PasteRequest {
  readonly text: string;
  /** The id of the encoding for plain text. */
  readonly encoding: string;
  /** Set when the text has been pasted already, and is to be read in another way. */
  readonly earlier?: { readonly destination: Destination; readonly takeBack: () => void };
}

const BLANK: PasteRequest = { text: "", encoding: "utf8" };

let request = BLANK;

export function openPasteDialog(start = BLANK): void {
  request = start;
  openDialog("paste");
}

export const pasteRequest = () => request;
