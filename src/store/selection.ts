import { create } from "zustand";

/** The space of the file's own bytes. Any other space is the path of a field whose `via` gives the bytes. */
export const FILE_SPACE = "";

/** A half-open range of bits. An empty range is a bare cursor. */
export interface Selection {
  readonly space: string;
  readonly bitFrom: number;
  readonly bitTo: number;
  /** The cursor is at the start, and the anchor at the end. */
  readonly backward?: boolean;
}

interface SelectionState {
  readonly selection: Selection;
  /** The view that made the selection, which need not follow it. */
  readonly origin?: string;
  /** Grows each time the views are to scroll the selection into sight. */
  readonly reveal: number;
}

interface SelectOptions {
  readonly origin?: string;
  /** True unless given. */
  readonly reveal?: boolean;
}

export const useSelection = create<SelectionState>(() => ({
  selection: { space: FILE_SPACE, bitFrom: 0, bitTo: 0 },
  reveal: 0,
}));

export function select(
  range: Omit<Selection, "space"> & { readonly space?: string },
  { origin, reveal = true }: SelectOptions = {},
): void {
  const selection = { ...range, space: range.space ?? FILE_SPACE };
  useSelection.setState((state) => ({ selection, origin, reveal: state.reveal + (reveal ? 1 : 0) }));
}

export function selectBytes(from: number, to: number, options: SelectOptions & { readonly space?: string } = {}): void {
  select({ bitFrom: from * 8, bitTo: to * 8, space: options.space }, options);
}

/** The whole bytes that a selection touches. */
export function selectedBytes({ bitFrom, bitTo }: Selection): { readonly from: number; readonly to: number } {
  const from = Math.floor(bitFrom / 8);
  return { from, to: bitTo === bitFrom ? from : Math.ceil(bitTo / 8) };
}
