/** How the Text view reads the shown bytes. */
import { create } from "zustand";
import type { TextSource } from "../text/chunks";
import type { Detection } from "../text/detect";
import { encodingOf, loadEncoding } from "../text/encodings";
import { useFile } from "./file";
import { readShown, shown } from "./shown";

interface TextState {
  /** The id of an encoding that has been loaded. */
  readonly encoding: string;
  /** The user has picked the encoding, so detection leaves it alone. */
  readonly isChosen: boolean;
  readonly detection: Detection | undefined;
  /** The offset at which UTF-16 or UTF-32 units begin. */
  readonly unitShift: number;
  readonly showsBytes: boolean;
}

const FOR_NEW_FILE = { encoding: "utf8", isChosen: false, detection: undefined, unitShift: 0 };

export const useText = create<TextState>(() => ({ ...FOR_NEW_FILE, showsBytes: true }));

useFile.subscribe((now, before) => now.file?.id !== before.file?.id && useText.setState(FOR_NEW_FILE));

export async function chooseEncoding(id: string): Promise<void> {
  await loadEncoding(id);
  useText.setState({ encoding: id, isChosen: true, unitShift: 0 });
}

export function textSource(): TextSource {
  const { encoding, unitShift } = useText.getState();
  return { encoding: encodingOf(encoding), unitShift, size: shown().size, read: readShown };
}
