/** The selected row of the field tree, kept in step with the selection of bits. */
import { create } from "zustand";
import type { Notation, Row } from "../inspect/row";
import type { BitRange } from "../inspect/spans";
import type { FieldInfo } from "../worker/decode/protocol";
import { askDecoder, useDecoder } from "./decoder";
import { useFile } from "./file";
import { select, useSelection } from "./selection";
import { useSurvey } from "./survey";

const ORIGIN = "fields";

interface FieldState {
  readonly selected?: Row;
  /** Grows each time the tree is to open and scroll to the selected row. It is 0 in a file just opened. */
  readonly reveal: number;
  readonly notation: Notation;
}

export const useField = create<FieldState>(() => ({ reveal: 0, notation: "auto" }));

/** The bits of the field that the pointer is over, which the byte views mark. */
export const useHoveredField = create<{ readonly bits?: BitRange }>(() => ({}));

export function hoverField(bits: BitRange | undefined): void {
  useHoveredField.setState({ bits });
}

let lookup = new AbortController();

/** Only the latest wish for a selection is granted. */
function nextLookup(): AbortController {
  lookup.abort();
  return (lookup = new AbortController());
}

function isField(row: Row | undefined): row is FieldInfo {
  return row?.path !== undefined;
}

export function selectedField({ selected } = useField.getState()): FieldInfo | undefined {
  return isField(selected) ? selected : undefined;
}

export function useSelectedField(): FieldInfo | undefined {
  return useField(selectedField);
}

function show(selected: Row | undefined, reveal: boolean): void {
  useField.setState((state) => ({ selected, reveal: state.reveal + Number(reveal && selected !== undefined) }));
}

function selectBitsOf(row: Row, reveal: boolean): void {
  const { space, start, end } = row;
  const isStored = row.kind !== "computed" && row.kind !== "reading";
  if (isStored) select({ space, bitFrom: start, bitTo: end }, { origin: ORIGIN, reveal });
  else useSelection.setState({ origin: ORIGIN });
}

/** Selects a row that is already in sight. */
export function selectRow(row: Row): void {
  show(row, false);
  selectBitsOf(row, true);
  // The row may have been drawn before the latest edit.
  if (isField(row)) void follow();
  else nextLookup();
}

/** Selects a field's bits and brings its row into sight. Returns whether there is such a field. */
export async function selectField(path: string): Promise<boolean> {
  // Refreshing the old selection must not overtake this, so it is not cancelled as other lookups are.
  const before = useSelection.getState().reveal;
  const row = await askDecoder("field", { path });
  if (row && useSelection.getState().reveal === before) {
    selectRow(row);
    show(row, true);
  }
  return Boolean(row);
}

/** The first field in the file that was declared at this place in the layout text. */
export async function fieldDeclaredAt(textOffset: number): Promise<FieldInfo | undefined> {
  const row = (await askDecoder("declaredField", { textOffset, near: selectedField()?.path })) ?? undefined;
  return isField(row) ? row : undefined;
}

export async function selectFieldDeclaredAt(textOffset: number): Promise<boolean> {
  const field = await fieldDeclaredAt(textOffset);
  return field !== undefined && selectField(field.path);
}

let isRevealOwed = false;

async function follow(): Promise<void> {
  const { signal } = nextLookup();
  const { selection, origin } = useSelection.getState();
  const { notation } = useField.getState();
  const path = origin === ORIGIN ? selectedField()?.path : undefined;
  // A failure to read is shown by the field view, which meets it too.
  const ignore = () => undefined;
  const kept = path === undefined ? undefined : await askDecoder("field", { path, notation }, { signal }).catch(ignore);
  const at = { space: selection.space, bit: selection.bitFrom, notation };
  const row = kept ?? (await askDecoder("fieldAt", at, { signal }).catch(ignore)) ?? undefined;
  if (signal.aborted) return;
  show(row, isRevealOwed);
  isRevealOwed &&= row === undefined && !useSurvey.getState().report?.isDone;
  const hasMoved = kept && (kept.start !== selection.bitFrom || kept.end !== selection.bitTo);
  if (hasMoved && !kept.isMeasuring) selectBitsOf(kept, false);
}

export function startFollowingSelection(): void {
  useSelection.subscribe(({ selection, origin, reveal }, before) => {
    if (origin === ORIGIN || (selection === before.selection && reveal === before.reveal)) return;
    isRevealOwed ||= origin !== undefined || reveal !== before.reveal;
    void follow();
  });
  useDecoder.subscribe(({ version }, before) => {
    if (version === before.version) return;
    hoverField(undefined);
    void follow();
  });
  useField.subscribe(({ notation }, before) => notation !== before.notation && follow());
  // Gaps and far positioned fields are known only once the survey has met them.
  useSurvey.subscribe(({ findingsVersion }, before) => {
    if (findingsVersion !== before.findingsVersion && !useField.getState().selected) void follow();
  });
  useFile.subscribe(({ file }, before) => {
    if (file?.id === before.file?.id) return;
    isRevealOwed = false;
    useField.setState({ selected: undefined, reveal: 0 });
  });
}
