import { describeReading, readAs, readingsOf, soleReading, type GoodReading } from "../../notation/readings";
import { PLAIN_TEXT } from "../../notation/forms";
import { recallCopy, type Copied } from "../../store/clipboard";
import { hasFile, undo, useFile } from "../../store/file";
import { dismissNotice, notify } from "../../store/notices";
import { openBytes } from "../../store/open";
import { selectShown, writeAtCursor } from "../../store/raw";
import { FILE_SPACE, select, useSelection } from "../../store/selection";
import { changeShown, shown, shownSelection } from "../../store/shown";
import { showTab } from "../../store/tabs";
import { chooseEncoding } from "../../store/text";
import { writeCharacters } from "../../store/text-edit";
import { useView } from "../../store/view";
import { counted } from "../../text/counted";
import { loadEncoding } from "../../text/encodings";
import { columnEncoding, type Column } from "./column";
import { openPasteDialog, type PasteRequest } from "./request";

const LABEL = "Paste";
const NOTICE = "paste";

/** A new file, or the cursor in this one: as bytes, or as whole characters. */
export type Destination = "file" | "cursor" | "characters";

async function openReading({ form, bytes }: GoodReading, encoding: string): Promise<void> {
  const isText = form === PLAIN_TEXT;
  const before = useFile.getState().file;
  await openBytes(isText ? "pasted.txt" : "pasted.bin", bytes);
  if (!isText || useFile.getState().file === before) return;
  await chooseEncoding(encoding);
  showTab("text");
}

/** Writes the bytes, and says how the text was read. */
export async function place(reading: GoodReading, request: PasteRequest, destination: Destination): Promise<void> {
  const { selection } = useSelection.getState();
  const before = useFile.getState().revision;
  if (destination === "file") await openReading(reading, request.encoding);
  else if (destination === "characters") await writeCharacters(reading.bytes, LABEL);
  else await writeAtCursor(reading.bytes, LABEL);

  const { revision } = useFile.getState();
  if (revision === before) return;
  const takeBack = () => {
    if (destination === "file") return;
    undo();
    select(selection);
  };
  const earlier = { wasOpened: destination === "file", takeBack };
  notify({
    key: NOTICE,
    message: `Pasted ${counted(reading.bytes.length, "byte")}. Read as: ${describeReading(reading)}.`,
    actions: [{ label: "Read differently…", run: () => openPasteDialog({ ...request, earlier }) }],
  });
  // After another change, this paste is no longer the one that an undo would take back.
  const stopWatching = useFile.subscribe((now) => {
    if (now.revision === revision) return;
    stopWatching();
    dismissNotice(NOTICE);
  });
}

async function pasteCopied(copied: Copied, column: Column | undefined): Promise<void> {
  if (copied.kind === "bytes" && column === "characters") return writeCharacters(copied.bytes, LABEL);
  if (copied.kind === "bytes")
    return hasFile() ? writeAtCursor(copied.bytes, LABEL) : openBytes("pasted.bin", copied.bytes);
  if (copied.blob !== useFile.getState().file?.blob || shown().space !== FILE_SPACE) {
    throw new Error(
      "Those bytes were too many for the clipboard, and their file has since been closed or saved. Copy them again.",
    );
  }
  const { from, to } = shownSelection();
  const end = useView.getState().isInserting ? to : Math.min(from + copied.length, shown().size);
  await changeShown([{ from, to: end, insert: copied.pieces }], LABEL);
  selectShown(from + copied.length);
}

/** Pastes at once if there is one clear reading, and otherwise asks. In a column of text, text is text. */
export async function pasteText(text: string, column: Column | undefined): Promise<void> {
  const copied = recallCopy(text);
  if (copied) return pasteCopied(copied, column);

  const shownEncoding = column && columnEncoding(column);
  const request = { text, encoding: shownEncoding ?? "utf8" };
  const encoding = await loadEncoding(request.encoding);
  const reading = shownEncoding
    ? readAs(PLAIN_TEXT, text, encoding)
    : soleReading(readingsOf(text, encoding), text, column === "hex" ? "hex" : undefined);
  if (reading?.kind !== "bytes") return openPasteDialog(request);
  await place(reading, request, !hasFile() ? "file" : column === "characters" ? "characters" : "cursor");
}
