import { openDialog } from "../../store/dialogs";

/** What the Paste dialog starts with. */
export interface PasteRequest {
  readonly text: string;
  /** The id of the encoding for plain text. */
  readonly encoding: string;
  /** Set when the text has been pasted already, and is to be read in another way. */
  readonly earlier?: { readonly wasOpened: boolean; readonly takeBack: () => void };
}

const BLANK: PasteRequest = { text: "", encoding: "utf8" };

let request = BLANK;

export function openPasteDialog(start = BLANK): void {
  request = start;
  openDialog("paste");
}

export const pasteRequest = () => request;
