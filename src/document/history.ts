import { insertedLength, type ChangeSet } from "./change";
import { reachOf } from "./position";
import type { PieceTree } from "./tree";

/** One undo step. `changes` leads from `before` to `after`, and `inverse` back. */
export interface Step {
  readonly label: string;
  readonly before: PieceTree;
  readonly after: PieceTree;
  readonly changes: ChangeSet;
  readonly inverse: ChangeSet;
}

interface Entry {
  readonly step: Step;
  readonly rest: Stack;
  /** Of steps, in this entry and the rest. */
  readonly count: number;
  readonly spliceCount: number;
}

export type Stack = Entry | undefined;

/** Immutable and unlimited. The top of each stack is the step nearest to `document`. */
export interface History {
  readonly document: PieceTree;
  readonly past: Stack;
  readonly future: Stack;
  /** The key under which the last step may still grow. */
  readonly mergeKey?: string;
}

/** A new state, and the change set that leads to it from the old one. */
export interface Move {
  readonly history: History;
  readonly changes: ChangeSet;
  readonly label: string;
}

function push(rest: Stack, step: Step): Stack {
  return { step, rest, count: (rest?.count ?? 0) + 1, spliceCount: (rest?.spliceCount ?? 0) + step.changes.length };
}

/** `done` is in the order of doing, and `undone` in the order of redoing. */
export function startHistory(document: PieceTree, done: readonly Step[] = [], undone: readonly Step[] = []): History {
  return { document, past: done.reduce<Stack>(push, undefined), future: undone.reduceRight<Stack>(push, undefined) };
}

/** The steps of `past` or `future`, nearest first. */
export function stepsOf(stack: Stack): Step[] {
  const steps: Step[] = [];
  for (let entry = stack; entry; entry = entry.rest) steps.push(entry.step);
  return steps;
}

/**
 * Makes a function that tells how many steps of a stack lie between the present and a document, if any lead there.
 * It remembers its answers, so that a stack that has grown by one step costs one step.
 */
function stepCounter(end: "before" | "after"): (stack: Stack, document: PieceTree) => number | undefined {
  const found = new WeakMap<PieceTree, WeakMap<Entry, Stack>>();
  return (stack, document) => {
    const known = found.get(document) ?? new WeakMap<Entry, Stack>();
    found.set(document, known);
    const passed: Entry[] = [];
    let entry = stack;
    for (; entry && entry.step[end] !== document && !known.has(entry); entry = entry.rest) passed.push(entry);
    const last = entry && known.has(entry) ? known.get(entry) : entry;
    for (const each of passed) known.set(each, last);
    return stack && last && stack.count - last.count + 1;
  };
}

/** How many undos lead through `past` to a document. */
export const undosTo = stepCounter("before");
/** How many redos lead through `future` to a document. */
export const redosTo = stepCounter("after");

export function makeStep(before: PieceTree, changes: ChangeSet, label: string): Step {
  return { label, before, after: before.apply(changes), changes, inverse: before.invert(changes) };
}

/**
 * Applies a change set as a new step, and drops the steps that were undone. It joins the last step instead if both
 * have the same `mergeKey` and their bytes touch, as in typing. A change set that replaces nothing leaves no step.
 */
export function record(history: History, changes: ChangeSet, label: string, mergeKey?: string): History {
  if (changes.every((splice) => splice.from === splice.to && insertedLength(splice) === 0)) return history;
  const { document, past } = history;
  const step = makeStep(document, changes, label);
  const joins = past && mergeKey !== undefined && mergeKey === history.mergeKey && touches(past.step, step);
  const done = joins ? push(past.rest, merge(past.step, step)) : push(past, step);
  return { document: step.after, past: done, future: undefined, mergeKey };
}

function touches(first: Step, second: Step): boolean {
  const earlier = reachOf(first.changes);
  const later = reachOf(second.changes);
  return later.from <= earlier.newTo && later.oldTo >= earlier.from;
}

function merge({ label, before, changes }: Step, { after, changes: more }: Step): Step {
  const { from, oldTo, newTo } = reachOf([...changes, ...more]);
  return {
    label,
    before,
    after,
    changes: [{ from, to: oldTo, insert: after.pieces(from, newTo) }],
    inverse: [{ from, to: newTo, insert: before.pieces(from, oldTo) }],
  };
}

export function undo({ past, future }: History): Move | undefined {
  if (!past) return undefined;
  const { step, rest } = past;
  const history = { document: step.before, past: rest, future: push(future, step) };
  return { history, changes: step.inverse, label: step.label };
}

export function redo({ past, future }: History): Move | undefined {
  if (!future) return undefined;
  const { step, rest } = future;
  const history = { document: step.after, past: push(past, step), future: rest };
  return { history, changes: step.changes, label: step.label };
}
