/** The edit box of the field view. Its draft lives here, so that it outlasts its row scrolling out of sight. */
import { create } from "zustand";
import type { Choice, Control, Row } from "../../inspect/row";
import { holdBox, reportDropped } from "../../store/boxes";
import { askDecoder } from "../../store/decoder";
import { editField } from "../../store/edit";
import { selectedField, selectField, useField } from "../../store/field";
import { useFile } from "../../store/file";
import { useLayout } from "../../store/layout";
import { messageOf } from "../../store/notices";
import { renameField, retypeField } from "../../store/rewrite";
import { hasHiddenCharacter } from "../../text/visible";
import type { FieldInfo } from "../../worker/decode/protocol";
import { withEscapes, withoutEscapes } from "./escapes";
import { keepThroughFilter } from "./view";

export interface Draft {
  readonly field: FieldInfo;
  readonly column: "name" | "value" | "type";
  readonly control: Control;
  readonly text: string;
  /** Until the text is changed, Enter only closes the box: a shown value may not be all that its bytes hold. */
  readonly isTouched?: boolean;
  readonly isEscaped?: boolean;
  /** For a name or a type: the text that declares the field. */
  readonly layoutText?: string;
  /** Set while the edit is being worked out. */
  readonly commit?: { readonly controller: AbortController; readonly outcome: Promise<string | undefined> };
  /** It is being written because it was left, so a refusal calls the user back. */
  readonly isLeft?: boolean;
  readonly refusal?: string;
}

export const useDraft = create<{ readonly draft?: Draft }>(() => ({}));

export function updateDraft(patch: Partial<Draft>): void {
  useDraft.setState(({ draft }) => ({ draft: draft && { ...draft, refusal: undefined, isTouched: true, ...patch } }));
}

/** A write that is under way goes on. */
export function closeDraft(): void {
  useDraft.setState({ draft: undefined });
}

export function cancelDraft(): void {
  useDraft.getState().draft?.commit?.controller.abort();
  closeDraft();
}

/** Takes the box away from a field, for another. What it holds is still written, or its refusal reported. */
function replaceDraft(next: Draft | undefined): void {
  const { draft } = useDraft.getState();
  if (draft?.refusal !== undefined) reportDropped(draft.text, draft.refusal);
  else void commitDraft();
  useDraft.setState({ draft: next });
}

/** The values that are being written, by path. Their rows still show the old ones. */
const underWay = new Map<string, string>();

/** Rejects where the value is too long for a box. */
export async function editValue(field: FieldInfo): Promise<void> {
  const { control, path } = field;
  const original = control && (underWay.get(path) ?? control.text ?? (await askDecoder("typedValue", { path })));
  if (!control || original === undefined) return;
  const isEscaped = control.kind === "text" && hasHiddenCharacter(original);
  const text = isEscaped ? withEscapes(original) : original;
  replaceDraft({ field, column: "value", control, text, isEscaped });
}

/** A digit typed on a number starts its new value, as in a spreadsheet. */
export function editFromDigit(digit: string): void {
  const field = selectedField();
  const control = field?.control;
  if (field && control && control.kind !== "text" && control.kind !== "bytes")
    replaceDraft({ field, column: "value", control, text: digit, isTouched: true });
}

export function editDeclaration(field: FieldInfo, column: "name" | "type", text: string): void {
  replaceDraft({ field, column, control: { kind: "number" }, text, layoutText: useLayout.getState().source.text });
}

/** Lists these under the box, if it is still the one for this field's type. */
export function offerTypes(field: FieldInfo, choices: readonly Choice[]): void {
  const { draft } = useDraft.getState();
  if (draft?.field === field && draft.column === "type")
    useDraft.setState({ draft: { ...draft, control: { kind: "choice", choices } } });
}

/** Puts text that may hold line ends in place of a range of the draft. Returns where it ends. */
export function insertEscaped({ text, isEscaped }: Draft, from: number, to: number, inserted: string): number {
  const kept = (part: string) => (isEscaped ? part : withEscapes(part));
  const head = kept(text.slice(0, from)) + withEscapes(inserted);
  updateDraft({ text: head + kept(text.slice(to)), isEscaped: true });
  return head.length;
}

async function write(
  { field, column, layoutText }: Draft,
  value: string,
  commit: AbortController,
): Promise<string | undefined> {
  if (column === "value") return editField({ kind: "set", path: field.path, value }, commit);
  const span = field.layoutSpan;
  // The span is a place in the text as it was when the box opened.
  if (!span || useLayout.getState().source.text !== layoutText) return "The layout has changed since this box opened.";
  return column === "name" ? renameField(span, value) : retypeField(field.path, span, value);
}

async function attempt(draft: Draft, controller: AbortController): Promise<string | undefined> {
  const isOpen = () => useDraft.getState().draft?.commit?.controller === controller;
  const value = draft.isEscaped ? withoutEscapes(draft.text) : draft.text;
  const { path } = draft.field;
  if (draft.column === "value") underWay.set(path, value);
  const refusal = await write(draft, value, controller).catch(messageOf);
  if (underWay.get(path) === value) underWay.delete(path);
  if (refusal === undefined) {
    if (isOpen()) closeDraft();
    return undefined;
  }
  const isShown = isOpen() && (await selectField(path).catch(() => false));
  if (isShown && isOpen()) updateDraft({ commit: undefined, refusal });
  else if (isOpen() || !controller.signal.aborted) reportDropped(draft.text, refusal);
  if (isOpen()) closeDraft();
  return refusal;
}

/** Closes the box, unless the value is refused: then the box stays and says why, and the reason is returned. */
export async function commitDraft({ isLeft = false } = {}): Promise<string | undefined> {
  const { draft } = useDraft.getState();
  if (draft?.commit) return draft.commit.outcome;
  if (!draft?.isTouched) {
    closeDraft();
    return undefined;
  }
  keepThroughFilter(draft.field.path);
  const controller = new AbortController();
  const outcome = attempt(draft, controller);
  updateDraft({ commit: { controller, outcome }, isLeft });
  return outcome.finally(holdBox({ commit: () => outcome, discard: () => controller.abort() }));
}

/** Like `commitDraft`, but a value that has been refused is not tried again. */
export async function leaveDraft(): Promise<string | undefined> {
  return useDraft.getState().draft?.refusal ?? commitDraft({ isLeft: true });
}

/**
 * Takes a key that reaches the tree while the box is open but has not got the focus, as when its row is still being
 * fetched. Such a key must not run a command. Returns whether there is a box.
 */
export function typeAhead(key: string): boolean {
  const { draft } = useDraft.getState();
  if (!draft || draft.field.id !== useField.getState().selected?.id) return false;
  if (draft.commit && key !== "Escape") {
    closeDraft();
    return false;
  }
  if (key === "Escape") cancelDraft();
  else if (key === "Enter") void commitDraft();
  else if ([...key].length === 1) updateDraft({ text: (draft.isTouched ? draft.text : "") + key });
  return true;
}

export function draftOf(row: Row, draft: Draft | undefined): Draft | undefined {
  return draft?.field.id === row.id ? draft : undefined;
}

export function startEditing(): void {
  let release: (() => void) | undefined;
  useDraft.subscribe(({ draft }) => {
    if (draft?.isTouched) release ??= holdBox({ commit: leaveDraft, discard: cancelDraft });
    else {
      release?.();
      release = undefined;
    }
  });
  useFile.subscribe(({ file }, before) => file?.id !== before.file?.id && cancelDraft());
  useField.subscribe(({ selected }, before) => {
    const { draft } = useDraft.getState();
    if (!draft || selected?.id === draft.field.id || selected?.id === before.selected?.id) return;
    if (draft.commit && !draft.isLeft) closeDraft();
    else if (draft.refusal === undefined) void leaveDraft();
    else replaceDraft(undefined);
  });
}
