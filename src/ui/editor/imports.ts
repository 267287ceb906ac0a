import { MAX_LAYOUT_LENGTH } from "../../layout/source";
import { updateLayout, useLayout } from "../../store/layout";
import { decodeSavedText } from "../../text/saved";

/** A character takes at most four bytes in any encoding. */
const MAX_BYTES = MAX_LAYOUT_LENGTH * 4;

/** Gives the layout a file for the name that it imports, whatever the file itself is called. */
export async function supplyImport(name: string, file: File | undefined): Promise<void> {
  if (!file) return;
  if (file.size > MAX_BYTES)
    throw new Error(`An imported layout may have ${MAX_BYTES} bytes, and this has ${file.size}.`);
  const text = await decodeSavedText(new Uint8Array(await file.arrayBuffer()));
  updateLayout({ imports: { ...useLayout.getState().source.imports, [name]: text } });
}
