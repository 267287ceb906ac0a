/** Values that have been typed into a box (in Fields, Value or Table) and are not in the document yet. */
import { dismissNotice, notify } from "./notices";

const NOTICE = "box";

interface Box {
  /** Writes the value, or waits for the write under way. Gives the reason for a refusal. */
  readonly commit: () => Promise<string | undefined>;
  readonly discard: () => void;
}

const boxes = new Set<Box>();

/** Call while a box holds typing. Returns the way to say that it has been written or given up. */
export function holdBox(box: Box): () => void {
  boxes.add(box);
  return () => {
    boxes.delete(box);
    if (boxes.size === 0) dismissNotice(NOTICE);
  };
}

export function hasTypedValue(): boolean {
  return boxes.size > 0;
}

/**
 * For whatever takes the document out of the page or replaces it. False if a value is refused: a notice then gives
 * `consequence` ("Nothing was saved") and the reason.
 */
export async function commitBoxes(consequence: string): Promise<boolean> {
  for (const box of [...boxes]) {
    const refusal = await box.commit();
    if (refusal === undefined) continue;
    notify({
      key: NOTICE,
      tone: "error",
      message: `${consequence}, because a value that you typed is refused. ${refusal}`,
      actions: boxes.has(box) ? [{ label: "Discard the value", run: box.discard }] : [],
    });
    return false;
  }
  return true;
}

/** For a refusal whose box is gone. */
export function reportDropped(text: string, refusal: string): void {
  const brief = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  notify({ tone: "error", message: `“${brief}” was not written. ${refusal}` });
}
