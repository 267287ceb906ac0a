import fc from "fast-check";
import { expect, test } from "vitest";
import { spliceBytes } from "./change";
import { record, redo, startHistory, undo } from "./history";
import { rangesToRescue, rebaseHistory } from "./rebase";
import { applyToArray, contentOf, drafts, FILE } from "./testing";
import { PieceTree } from "./tree";

const opened = startHistory(PieceTree.ofFile(FILE.length));
const type = (history, at, byte) => record(history, [spliceBytes(at, at + 1, Uint8Array.of(byte))], "Type", "typing");
const sessions = fc.array(fc.tuple(drafts, fc.constantFrom(undefined, "typing")), { maxLength: 12 });

/** The history of some edits, and the bytes after each of its steps. */
function play(session) {
  let history = opened;
  const states = [[...FILE]];
  for (const [draft, mergeKey] of session) {
    const { changes, after } = applyToArray(states.at(-1), draft);
    history = record(history, changes, "Edit", mergeKey);
    states[history.past?.count ?? 0] = after;
  }
  return { history, states };
}

/** Undoes and redoes everything, with a second document that sees only the change sets. */
function expectStates(history, states, file) {
  let follower = history.document;
  for (const go of [undo, redo]) {
    for (let move = go(history); move; move = go(history)) {
      history = move.history;
      follower = follower.apply(move.changes);
      const expected = states[history.past?.count ?? 0].join();
      expect(contentOf(history.document, file).join()).toBe(expected);
      expect(contentOf(follower, file).join()).toBe(expected);
    }
  }
  expect(history.past?.count ?? 0).toBe(states.length - 1);
}

test("undo and redo pass through every state, and their change sets lead there too", () => {
  const property = fc.property(sessions, (session) => {
    const { history, states } = play(session);
    expectStates(history, states, FILE);
  });
  fc.assert(property, { seed: 3 });
});

test("history survives saving in place, at any point in it", () => {
  const property = fc.property(sessions, fc.nat(4), (session, undone) => {
    const played = play(session);
    let history = played.history;
    for (let count = 0; count < undone; count++) history = undo(history)?.history ?? history;
    const rescued = rangesToRescue(history).map(({ from, to }) => ({ from, bytes: FILE.slice(from, to) }));
    const rebased = rebaseHistory(history, rescued);
    expect(rebased.document.changedRanges()).toEqual([]);
    expectStates(rebased, played.states, Uint8Array.from(contentOf(history.document)));
  });
  fc.assert(property, { seed: 4 });
});

test("only bytes that saving destroys need rescuing", () => {
  const history = record(type(opened, 7, 0), [{ from: 20, to: 30, insert: [] }], "Delete");
  expect(rangesToRescue(history)).toEqual([
    { from: 7, to: 8 },
    { from: 20, to: 30 },
  ]);
  expect(() => rebaseHistory(history, [])).toThrow("not rescued");
});

test("typing is one step until it moves elsewhere or is undone", () => {
  const run = type(type(type(opened, 0, 9), 0, 8), 1, 7);
  expect(run.past.count).toBe(1);
  expect(undo(run).history.document).toBe(opened.document);
  expect(type(run, 5, 1).past.count).toBe(2);
  expect(type(redo(undo(run).history).history, 2, 1).past.count).toBe(2);
});

test("an empty change set leaves no step", () => {
  expect(record(opened, [{ from: 3, to: 3, insert: [] }], "Nothing")).toBe(opened);
});
