import { parseInteger } from "../../bytes/integer";
import { askDecoder } from "../../store/decoder";
import { selectedField, selectField } from "../../store/field";
import { focusLater, TREE_ID } from "../kit/field-focus";
import { setQuery } from "./view";

async function pathOf(place: string): Promise<string> {
  const index = parseInteger(place.replace(/^\[(.*)\]$/, "$1").replaceAll(",", ""));
  if (index === undefined) return place;
  const array = await askDecoder("nearestArray", { path: selectedField()?.path });
  if (!array) throw new Error("Select an array first, or give its name, as in values[7].");
  return `${array}[${index}]`;
}

/** Goes to a path, or to an index in the array around the selection. A negative index counts from the end. */
export async function goToField(place: string): Promise<void> {
  const path = await askDecoder("resolvePath", { path: await pathOf(place.trim()) });
  if (path === undefined) return;
  setQuery("");
  await selectField(path);
  focusLater(TREE_ID);
}
