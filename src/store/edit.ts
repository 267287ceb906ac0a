import { create } from "zustand";
import { shallow } from "zustand/shallow";
import type { EditRequest, EditResult, Repair } from "../edit/request";
import { counted } from "../text/counted";
import { visibleText } from "../text/visible";
import { askDecoder, runJob } from "./decoder";
import { selectField } from "./field";
import { applyChanges, onDocumentChange, undo, useFile } from "./file";
import { useLayout } from "./layout";
import { dismissNotice, messageOf, notify } from "./notices";
import { inTurn, moveWaitingTurns, pauseFor, takeTurn, turnsUnderWay } from "./turns";

const NOTICE = "field-edit";
const REFUSAL = "edit-refused";
const PROGRESS = "repairing";
/** The reason with which Undo cancels an edit. That is no refusal, so its box closes. */
const UNDONE = "undone";
const PROGRESS_DELAY_MS = 400;
const MAX_REPAIRS_LISTED = 200;
const LABEL_CHARACTERS = 40;

/** Whether an edit also updates the lengths, counts, offsets and checksums that depend on it. */
export const useRepairs = create<{ readonly isOn: boolean }>(() => ({ isOn: true }));

function brief(value: string): string {
  return visibleText(value.length > LABEL_CHARACTERS ? `${value.slice(0, LABEL_CHARACTERS)}…` : value);
}

function labelOf(request: EditRequest, before = ""): string {
  switch (request.kind) {
    case "set":
      return `${request.path}: ${brief(before)} → ${brief(before.startsWith('"') ? `"${request.value}"` : `${request.value}`)}`;
    case "insert":
      return `Add an element to ${request.path}`;
    case "duplicate":
      return `Duplicate ${request.path}`;
    case "remove":
      return `Remove ${request.path}`;
    case "fix":
      return `Fix ${request.paths.length === 1 ? request.paths.join() : counted(request.paths.length, "field")}`;
    case "splice":
      return `Edit the bytes inside ${request.path}`;
  }
}

function repairLine({ path, reason, before, after }: Repair) {
  if (reason === "removed") return { text: `${path}: removed` };
  const change = reason === "added" ? `added, ${brief(after)}` : `${brief(before)} → ${brief(after)}`;
  if (path === "") return { text: `padding: ${change}` };
  return { text: `${path}: ${change}${reason === "padding" ? " (padding)" : ""}`, run: () => selectField(path) };
}

function announce(message: string, { repairs, warnings }: EditResult): void {
  const unlisted = repairs.length - MAX_REPAIRS_LISTED;
  notify({
    key: NOTICE,
    tone: warnings.length > 0 ? "warning" : "success",
    message,
    details: [
      ...warnings.map((warning) => ({ text: `Warning: ${warning}` })),
      ...repairs.slice(0, MAX_REPAIRS_LISTED).map(repairLine),
      ...(unlisted > 0 ? [{ text: `and ${unlisted.toLocaleString("en")} more` }] : []),
    ],
    actions: [{ label: "Undo", run: () => inTurn(undo) }],
  });
  // Its Undo means this edit only until the next change.
  const stop = onDocumentChange(() => {
    stop();
    dismissNotice(NOTICE);
  });
}

/** The last edit that was refused for the damage that it would do, until the next is asked for. */
let damaging: { readonly request: EditRequest; readonly refusal: string; isAllowed: boolean } | undefined;

export function isForceable(refusal: string): boolean {
  return damaging?.refusal === refusal;
}

/** Lets the edit that was just refused through, if it is the next to be asked for. */
export function allowDamage(): void {
  if (damaging) damaging.isAllowed = true;
}

/** The edit whose repairs are being worked out. */
let planning: AbortController | undefined;

/** Undefined if it is cancelled, or if the request may have lost its meaning. */
async function planEdit(request: EditRequest, controller: AbortController) {
  const cancel = () => controller.abort();
  const showProgress = (fraction?: number) =>
    notify({ key: PROGRESS, message: "Repairing and checking this edit", progress: { fraction, cancel } });
  const started = performance.now();
  const timer = setTimeout(showProgress, PROGRESS_DELAY_MS);
  const onProgress = (fraction: number) => performance.now() - started > PROGRESS_DELAY_MS && showProgress(fraction);
  const force = damaging?.isAllowed === true && shallow(damaging.request, request);
  damaging = undefined;
  const input = { request, force, repair: useRepairs.getState().isOn };
  const [fileId, { source }] = [useFile.getState().file?.id, useLayout.getState()];
  planning = controller;
  try {
    // A path still names its field after a change that did not wait its turn, but a splice's offsets may be stale.
    const run = request.kind === "splice" ? runJob : askDecoder;
    const plan = await pauseFor(run("edit", input, { signal: controller.signal, onProgress }));
    return useFile.getState().file?.id === fileId && useLayout.getState().source === source ? plan : undefined;
  } finally {
    planning = undefined;
    clearTimeout(timer);
    dismissNotice(PROGRESS);
  }
}

async function perform(request: EditRequest, controller: AbortController): Promise<string | undefined> {
  // Its Undo would take back this edit.
  dismissNotice(NOTICE);
  const plan = await planEdit(request, controller);
  if (controller.signal.reason === UNDONE) return undefined;
  if (controller.signal.aborted) return "The edit was cancelled. Nothing has changed.";
  if (!plan) return "The file or the layout changed while the edit was being worked out. Try it again.";
  if (useFile.getState().isSaving) return "The file is being saved. Try again when that is done.";
  if ("damage" in plan) {
    damaging = { request, refusal: plan.damage, isAllowed: false };
    return plan.damage;
  }
  if (plan.changes.length === 0) return undefined;
  const label = labelOf(request, plan.before);
  applyChanges(plan.changes, label);
  if (request.kind === "splice") moveWaitingTurns(request.path, request.changes);
  const { length } = plan.repairs;
  const summary =
    request.kind === "fix" ? `Fixed ${counted(length, "field")}` : `${label}, with ${counted(length, "repair")}`;
  if (length > 0 || plan.warnings.length > 0) announce(length > 0 ? summary : label, plan);
  return undefined;
}

/** Like `editField`, for an action that already has its turn. */
export function editInThisTurn(request: EditRequest, controller = new AbortController()): Promise<string | undefined> {
  return perform(request, controller).catch(messageOf);
}

/** Makes an edit and its repairs as one undo step, after those asked for before it. Gives the reason for a refusal. */
export function editField(request: EditRequest, controller?: AbortController): Promise<string | undefined> {
  return takeTurn(() => editInThisTurn(request, controller));
}

/** Takes back the last edit that was asked for: by cancelling it, if it is still being worked out. */
export async function undoLastEdit(): Promise<void> {
  if (planning && turnsUnderWay() === 1) planning.abort(UNDONE);
  else await inTurn(undo);
}

/** For an edit with no box of its own to show a refusal in. Returns whether it was made. */
export async function editOrNotify(request: EditRequest): Promise<boolean> {
  dismissNotice(REFUSAL);
  const refusal = await editField(request);
  if (refusal === undefined) return true;
  const force = () => {
    allowDamage();
    return editOrNotify(request);
  };
  const actions = isForceable(refusal) ? [{ label: "Do it anyway", run: force }] : [];
  notify({ key: REFUSAL, tone: "error", message: refusal, actions });
  // After another change, its path may name another element.
  const stop = onDocumentChange(() => {
    stop();
    dismissNotice(REFUSAL);
  });
  return false;
}
