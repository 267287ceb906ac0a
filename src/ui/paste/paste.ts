import { spliceBytes, type Piece } from "../../document/change";
import { describeReading, readAs, readingsOf, soleReading, type GoodReading } from "../../notation/readings";
import type { Warning } from "../../notation/form";
import { PLAIN_TEXT } from "../../notation/forms";
import { recallCopy, type Copied } from "../../store/clipboard";
import { hasFile, undo, useFile } from "../../store/file";
import { dismissNotice, notify } from "../../store/notices";
import { openBytes } from "../../store/open";
import { selectShown, spliceAtCursor } from "../../store/raw";
import { FILE_SPACE, select, useSelection } from "../../store/selection";
import { changeShown, shown } from "../../store/shown";
import { showTab } from "../../store/tabs";
import { chooseEncoding } from "../../store/text";
import { overwritesCharacters, writeCharacters } from "../../store/text-edit";
import { inTurn } from "../../store/turns";
import { useView } from "../../store/view";
import { counted } from "../../text/counted";
import { loadEncoding } from "../../text/encodings";
import { columnEncoding, type Column } from "./column";
import { openPasteDialog, type Destination, type PasteRequest } from "./request";

const LABEL = "Paste";
const NOTICE = "paste";

async function openReading({ form, bytes }: GoodReading, encoding: string): Promise<void> {
  const isText = form === PLAIN_TEXT;
  const before = useFile.getState().file;
  await openBytes(isText ? "pasted.txt" : "pasted.bin", bytes);
  if (!isText || useFile.getState().file === before) return;
  await chooseEncoding(encoding);
  showTab("text");
}

function overwritesAt(destination: Destination): boolean {
  return destination === "characters" ? overwritesCharacters() : !useView.getState().isInserting;
}

function piecesOf(copied: Copied): readonly Piece[] {
  if (copied.kind === "bytes") return spliceBytes(0, 0, copied.bytes).insert;
  if (copied.blob === useFile.getState().file?.blob && shown().space === FILE_SPACE) return copied.pieces;
  throw new Error(
    "Those bytes were too many for the clipboard, and their file has since been closed or saved. Copy them again.",
  );
}

interface Action {
  readonly label: string;
  readonly run: () => unknown;
}

/** After another change, this paste is no longer the one that an undo would take back, so its notice goes. */
function announce(message: string, actions: readonly Action[], warnings: readonly Warning[] = []): void {
  const { revision } = useFile.getState();
  const details = warnings.map(({ line, message }) => ({ text: `Line ${line}: ${message}.` }));
  notify({ key: NOTICE, message, actions, ...(details.length > 0 && { tone: "warning", details }) });
  const stopWatching = useFile.subscribe((now) => {
    if (now.revision === revision) return;
    stopWatching();
    dismissNotice(NOTICE);
  });
}

interface Written {
  /** Such as "Pasted 4 bytes, overwriting 4". */
  readonly summary: string;
  readonly overwritten: number;
  readonly takeBack: () => void;
}

/** Undefined if nothing changed. */
async function write(copied: Copied, destination: Destination, overwrites: boolean): Promise<Written | undefined> {
  const { selection } = useSelection.getState();
  const [{ revision }, { size }] = [useFile.getState(), shown()];
  const length = copied.kind === "bytes" ? copied.bytes.length : copied.length;
  if (copied.kind === "bytes" && destination === "characters") await writeCharacters(copied.bytes, LABEL, overwrites);
  else {
    const splice = spliceAtCursor(piecesOf(copied), overwrites);
    await changeShown([splice], LABEL);
    selectShown(splice.from + length);
  }
  if (useFile.getState().revision === revision) return undefined;
  const overwritten = overwrites ? size + length - shown().size : 0;
  const takeBack = () => {
    undo();
    select(selection);
  };
  const loss = overwritten > 0 ? `, overwriting ${overwritten.toLocaleString("en")}` : "";
  return { summary: `Pasted ${counted(length, "byte")}${loss}`, overwritten, takeBack };
}

/** Takes a paste back, and makes it in the other mode. */
function otherMode(written: Written, copied: Copied, destination: Destination, overwrites: boolean): Action {
  const again = () => {
    written.takeBack();
    return write(copied, destination, overwrites);
  };
  return { label: overwrites ? "Overwrite instead" : "Insert instead", run: () => inTurn(again) };
}

/** Writes the bytes, and says how the text was read. */
export async function place(reading: GoodReading, request: PasteRequest, destination: Destination): Promise<void> {
  const how = `Read as: ${describeReading(reading)}.`;
  const readDifferently = (takeBack: () => void) => ({
    label: "Read differently…",
    run: () => openPasteDialog({ ...request, earlier: { destination, takeBack } }),
  });
  if (destination === "file") {
    const { revision } = useFile.getState();
    await openReading(reading, request.encoding);
    if (useFile.getState().revision === revision) return;
    return announce(
      `Pasted ${counted(reading.bytes.length, "byte")}. ${how}`,
      [readDifferently(() => {})],
      reading.warnings,
    );
  }
  const copied = { kind: "bytes", bytes: reading.bytes } as const;
  const written = await write(copied, destination, overwritesAt(destination));
  if (!written) return;
  const others = written.overwritten > 0 ? [otherMode(written, copied, destination, false)] : [];
  announce(`${written.summary}. ${how}`, [readDifferently(written.takeBack), ...others], reading.warnings);
}

/** Bytes that were cut are inserted in either mode: they left a gap, and overwriting would lose as many again. */
async function pasteCopied(copied: Copied, destination: Destination): Promise<void> {
  if (copied.kind === "bytes" && destination === "file") return openBytes("pasted.bin", copied.bytes);
  const isMoved = copied.wasCut === true && overwritesAt(destination);
  const written = await write(copied, destination, !isMoved && overwritesAt(destination));
  if (!written || !(isMoved || written.overwritten > 0)) return;
  const message = isMoved ? `${written.summary}. What was cut is inserted.` : `${written.summary}.`;
  announce(message, [otherMode(written, copied, destination, isMoved)]);
}

/** Pastes at once if there is one clear reading, and otherwise asks. In a column of text, text is text. */
export async function pasteText(text: string, column: Column | undefined): Promise<void> {
  const destination = !hasFile() ? "file" : column === "characters" ? "characters" : "cursor";
  const copied = recallCopy(text);
  if (copied) return pasteCopied(copied, destination);

  const shownEncoding = column && columnEncoding(column);
  const request = { text, encoding: shownEncoding ?? "utf8" };
  const encoding = await loadEncoding(request.encoding);
  const reading = shownEncoding
    ? readAs(PLAIN_TEXT, text, encoding)
    : soleReading(readingsOf(text, encoding), text, column === "hex" ? "hex" : undefined);
  if (reading?.kind !== "bytes") return openPasteDialog(request);
  await place(reading, request, destination);
}
