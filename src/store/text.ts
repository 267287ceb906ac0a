/** The encoding of the shown bytes, which the Text view, the Hex view's text column and Find share. */
import { create } from "zustand";
import type { TextSource } from "../text/chunks";
import type { Detection } from "../text/detect";
import { encodingOf, loadEncoding } from "../text/encodings";
import { GLANCE_BYTES, mayBeText } from "../text/likeness";
import { useFile } from "./file";
import { reportFailure } from "./notices";
import { readShown, shown } from "./shown";
import { useSpace } from "./space";

interface TextState {
  /** The id of an encoding that has been loaded. */
  readonly encoding: string;
  /** The user has picked the encoding, so detection leaves it alone. */
  readonly isChosen: boolean;
  /** The bytes are text in that encoding, by their looks or by the user's word. Other bytes get only a guess. */
  readonly isText: boolean;
  readonly detection: Detection | undefined;
  /** The offset at which UTF-16 or UTF-32 units begin. */
  readonly unitShift: number;
  readonly showsBytes: boolean;
}

const FOR_NEW_FILE = { encoding: "utf8", isChosen: false, isText: false, detection: undefined, unitShift: 0 };

export const useText = create<TextState>(() => ({ ...FOR_NEW_FILE, showsBytes: true }));

export async function chooseEncoding(id: string): Promise<void> {
  await loadEncoding(id);
  useText.setState({ encoding: id, isChosen: true, isText: true, unitShift: 0 });
}

/** The encoding of the Hex view's text column. */
export function textColumnEncoding({ encoding, isText } = useText.getState()): string {
  return isText ? encoding : "ascii";
}

export function textSource(): TextSource {
  const { encoding, unitShift } = useText.getState();
  return { encoding: encodingOf(encoding), unitShift, size: shown().size, read: readShown };
}

const subject = () => `${useFile.getState().file?.id} ${shown().space}`;
const readStart = (length: number) => readShown(0, Math.min(shown().size, length));

let detectedFor: string | undefined;
let detecting: Promise<void> = Promise.resolve();

async function detect(): Promise<void> {
  const started = subject();
  const { detectEncoding, SAMPLE_BYTES } = await import("../text/detect");
  if (subject() !== started) return;
  const sample = await readStart(SAMPLE_BYTES);
  const detection = await detectEncoding(sample);
  await loadEncoding(detection.id);
  if (subject() !== started) return;
  const isText = detection.basis !== "not text" && mayBeText(sample.subarray(0, GLANCE_BYTES));
  useText.setState(({ isChosen }) => (isChosen ? { detection } : { detection, isText, encoding: detection.id }));
}

/** Detects the encoding of the shown bytes, once. Edits do not make it run again, so typing cannot change the encoding. */
export function ensureDetected(): Promise<void> {
  if (detectedFor !== subject()) {
    detectedFor = subject();
    detecting = detect();
  }
  return detecting;
}

export function detectAgain(): Promise<void> {
  detectedFor = undefined;
  useText.setState({ isChosen: false, unitShift: 0 });
  return ensureDetected();
}

/** Detection is slow on what is not text, so for that it waits until the Text view asks. */
async function detectIfText(): Promise<void> {
  const started = subject();
  // A failure to read is shown by the views, which meet it too.
  const start = await readStart(GLANCE_BYTES).catch(() => undefined);
  if (start && subject() === started && mayBeText(start)) await ensureDetected();
}

export function startDetectingText(): void {
  useFile.subscribe(({ file }, before) => {
    if (file?.id === before.file?.id) return;
    useText.setState(FOR_NEW_FILE);
    if (file) void reportFailure(detectIfText);
  });
  useSpace.subscribe(({ open }, before) => {
    if (open?.path === before.open?.path) return;
    if (detectedFor !== subject()) detectedFor = undefined;
    useText.setState(({ isChosen }) => ({ isText: isChosen }));
    void reportFailure(detectIfText);
  });
}
