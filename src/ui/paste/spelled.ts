/** A dump or a log that is opened as a file stays that file, and the bytes that it spells are offered. */
import { MAX_TEXT_LENGTH } from "../../notation/limits";
import { useFile } from "../../store/file";
import { dismissNotice, notify, reportFailure } from "../../store/notices";
import { openPasteDialog } from "./request";

const NOTICE = "spelled";
const SEARCHED_BYTES = 64 * 1024;

async function textOf(blob: Blob): Promise<string> {
  const { decodeSavedText } = await import("../../text/saved");
  return decodeSavedText(new Uint8Array(await blob.arrayBuffer()));
}

/** Nearly all ASCII, in one byte a letter or in two. This spares other files the loading of the readers. */
function maySpellBytes(start: Uint8Array): boolean {
  const letters = start.filter((byte) => byte >= 0x20 && byte < 0x7f).length;
  const controls = start.filter((byte) => byte > 0 && byte < 0x20 && ![0x09, 0x0a, 0x0d, 0x1a, 0x1b].includes(byte));
  return letters * 3 > start.length && controls.length * 100 < start.length;
}

async function offer(blob: Blob, fileId: number): Promise<void> {
  const start = blob.slice(0, SEARCHED_BYTES);
  if (blob.size > MAX_TEXT_LENGTH || !maySpellBytes(new Uint8Array(await start.arrayBuffer()))) return;
  const { spelledForm } = await import("../../notation/readings");
  const form = spelledForm(await textOf(start));
  if (!form || useFile.getState().file?.id !== fileId) return;
  const earlier = { destination: "file", takeBack: () => {} } as const;
  const read = async () => openPasteDialog({ text: await textOf(blob), encoding: "utf8", earlier });
  notify({
    key: NOTICE,
    sticky: true,
    message: `This file is text that spells bytes: ${form.label}.`,
    actions: [{ label: "Read those bytes…", run: () => reportFailure(read) }],
  });
}

export function offerSpelledBytes(): void {
  useFile.subscribe(({ file }, before) => {
    if (file?.id === before.file?.id) return;
    dismissNotice(NOTICE);
    // A file that cannot be read is reported by the views.
    if (file) offer(file.blob, file.id).catch(() => {});
  });
}
