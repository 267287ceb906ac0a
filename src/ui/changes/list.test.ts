import { expect, test } from "vitest";
import { spliceBytes } from "../../document/change";
import { record, startHistory, undo } from "../../document/history";
import { contentOf, FILE } from "../../document/testing";
import { PieceTree } from "../../document/tree";
import { ChangeList } from "./list";

const set = (at, byte) => spliceBytes(at, at + 1, Uint8Array.of(byte));
const edited = record(startHistory(PieceTree.ofFile(FILE.length)), [set(10, 0xaa), set(2, 0xbb)], "Set");
const shifted = record(edited, [spliceBytes(0, 0, Uint8Array.of(1, 2, 3))], "Insert");

function rowsOf(history) {
  const list = new ChangeList(history);
  return Array.from({ length: list.count }, (_, row) => {
    const { label, isUndone, before, after, place } = list.at(row);
    return [label, isUndone, contentOf(PieceTree.of(before)), contentOf(PieceTree.of(after)), place.from, place.to];
  });
}

test("each splice has its old and new bytes, and the place where they are now", () => {
  expect(rowsOf(shifted)).toEqual([
    ["Insert", false, [], [1, 2, 3], 0, 3],
    ["Set", false, [10], [0xaa], 13, 14],
    ["Set", false, [2], [0xbb], 5, 6],
  ]);
});

test("undone changes stay listed, at the place where they would go", () => {
  const later = record(shifted, [set(50, 0)], "Later");
  expect(rowsOf(undo(undo(later).history).history).slice(0, 3)).toEqual([
    ["Later", true, [47], [0], 47, 48],
    ["Insert", true, [], [1, 2, 3], 0, 0],
    ["Set", false, [10], [0xaa], 10, 11],
  ]);
});
