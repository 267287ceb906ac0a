/**
 * Edits take turns, in the order in which they were asked for. One may have to wait for bytes or for its repairs while
 * the user types and clicks on, and each key must still land where the cursor was when it was pressed.
 */
import type { ChangeSet } from "../document/change";
import { mapPosition } from "../document/position";
import { onDocumentChange } from "./file";
import { reportFailure } from "./notices";
import { FILE_SPACE, select, type Selection, useSelection } from "./selection";
import { showSelectedSpace } from "./space";

/** A selection that stays on its bytes until it is gone back to. */
interface Mark {
  selection: Selection;
  readonly origin?: string;
}

const marks = new Set<Mark>();
let lastTurn: Promise<unknown> | undefined;
let turnCount = 0;
let isPaused = false;
/** Where the user last put the cursor during a pause, until an action is asked for there. */
let movedTo: Mark | undefined;
/** Where the cursor was before that, which is where the actions asked for earlier go on. */
let movedFrom: Mark | undefined;

function mark({ selection, origin }: Mark): Mark {
  const made = { selection, origin };
  marks.add(made);
  return made;
}

async function goBackTo({ selection, origin }: Mark): Promise<void> {
  const present = useSelection.getState().selection;
  const isSameSpace = present.space === selection.space;
  if (isSameSpace && present.bitFrom === selection.bitFrom && present.bitTo === selection.bitTo) return;
  select(selection, { origin });
  if (!isSameSpace) await showSelectedSpace();
}

/** Keeps the places of the waiting actions on their bytes through a change to a space. */
export function moveWaitingTurns(space: string, changes: ChangeSet): void {
  for (const each of marks) {
    if (each.selection.space !== space) continue;
    const bitFrom = mapPosition(each.selection.bitFrom, changes, "after", 8);
    const bitTo = Math.max(mapPosition(each.selection.bitTo, changes, "before", 8), bitFrom);
    each.selection = { ...each.selection, bitFrom, bitTo };
  }
}

function endTurn(): void {
  turnCount--;
  if (turnCount > 0) return;
  const last = movedTo;
  [lastTurn, movedTo, movedFrom] = [undefined, undefined, undefined];
  marks.clear();
  if (last) void reportFailure(() => goBackTo(last));
}

/** Runs work that does not use the cursor once the turns before it have ended, and at once if they have. */
export function takeTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  turnCount++;
  const turn = (lastTurn ? lastTurn.then(work) : work()).finally(endTurn);
  lastTurn = turn.catch(() => undefined);
  return turn;
}

/** Takes a turn for an action at the cursor, which must not wait for another turn. A failure is shown as a notice. */
export function inTurn(action: () => unknown): Promise<void> {
  const askedAt = movedTo;
  movedTo = undefined;
  return takeTurn(() =>
    reportFailure(async () => {
      const place = askedAt ?? movedFrom;
      movedFrom = undefined;
      if (place) await goBackTo(place);
      await action();
    }),
  );
}

/** Waits, in a turn, for work that may be long. The cursor's moves meanwhile are the user's. */
export async function pauseFor<Result>(work: Promise<Result>): Promise<Result> {
  isPaused = true;
  const stop = useSelection.subscribe((now, before) => {
    if (now.selection === before.selection) return;
    movedFrom ??= mark(before);
    if (movedTo) marks.delete(movedTo);
    movedTo = mark(now);
  });
  try {
    return await work;
  } finally {
    isPaused = false;
    stop();
  }
}

/** The turn that is running, and those that wait for it. */
export function turnsUnderWay(): number {
  return turnCount;
}

/** Not to be awaited in a turn. */
export async function turnsEnded(): Promise<void> {
  while (lastTurn) await lastTurn;
}

/** Like `turnsEnded` while one is paused, and otherwise immediate. That makes it safe in a turn too. */
export async function longTurnsEnded(): Promise<void> {
  if (isPaused) await turnsEnded();
}

export function startTurns(): void {
  onDocumentChange(({ changes }) => moveWaitingTurns(FILE_SPACE, changes));
}
