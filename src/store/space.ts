import { create } from "zustand";
import { askDecoder, useDecoder } from "./decoder";
import { selectField } from "./field";
import { FILE_SPACE, select, useSelection } from "./selection";

interface SpaceState {
  /** The output of a `via`, which the byte views show in place of the file while the selection lies in it. */
  readonly open?: { readonly path: string; readonly size: number };
}

export const useSpace = create<SpaceState>(() => ({}));

export function openSpace(path: string): void {
  select({ space: path, bitFrom: 0, bitTo: 0 });
}

/** Goes back to the stored bytes that the open space came from. */
export async function closeSpace(): Promise<void> {
  await selectField(useSelection.getState().selection.space);
}

/** Clipped to the space; undefined where there is none at that path. */
export async function readSpace(path: string, byteOffset: number, length: number): Promise<Uint8Array | undefined> {
  return (await askDecoder("spaceBytes", { path, byteOffset, length }))?.bytes;
}

export async function showSelectedSpace(): Promise<void> {
  const path = useSelection.getState().selection.space;
  const found = path === FILE_SPACE ? undefined : await askDecoder("spaceBytes", { path, byteOffset: 0, length: 0 });
  if (useSelection.getState().selection.space !== path) return;
  const { open } = useSpace.getState();
  if (open?.path !== path || open.size !== found?.size)
    useSpace.setState({ open: found ? { path, size: found.size } : undefined });
  if (!found && path !== FILE_SPACE) select({ bitFrom: 0, bitTo: 0 });
}

export function startFollowingSpace(): void {
  useSelection.subscribe(({ selection }, before) => selection.space !== before.selection.space && showSelectedSpace());
  useDecoder.subscribe(({ version }, before) => version !== before.version && showSelectedSpace());
}
