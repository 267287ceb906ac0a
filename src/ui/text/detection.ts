import { useEffect } from "react";
import { useFile } from "../../store/file";
import { reportFailure } from "../../store/notices";
import { readShown, shown, useShown } from "../../store/shown";
import { useText } from "../../store/text";
import { detectEncoding, SAMPLE_BYTES } from "../../text/detect";
import { loadEncoding } from "../../text/encodings";

const subject = () => `${useFile.getState().file?.id} ${shown().space}`;

let detectedFor: string | undefined;
let detecting: Promise<void> = Promise.resolve();

async function detect(): Promise<void> {
  const started = subject();
  const detection = await detectEncoding(await readShown(0, Math.min(shown().size, SAMPLE_BYTES)));
  await loadEncoding(detection.id);
  if (subject() !== started) return;
  useText.setState(({ isChosen, encoding }) => ({ detection, encoding: isChosen ? encoding : detection.id }));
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

export function useDetection(): void {
  const fileId = useFile(({ file }) => file?.id);
  const { space } = useShown();
  useEffect(() => void reportFailure(ensureDetected), [fileId, space]);
}
