import fc from "fast-check";
import { memorySource } from "../bytes/source";
import { documentSource } from "./source";

export const FILE = Uint8Array.from({ length: 200 }, (_, index) => index);

const piece = fc.oneof(
  fc.record({ kind: fc.constant("file"), offset: fc.nat(150), length: fc.nat(50) }),
  fc.record({ kind: fc.constant("bytes"), bytes: fc.uint8Array({ maxLength: 6 }) }),
  fc.record({ kind: fc.constant("fill"), pattern: fc.uint8Array({ minLength: 1, maxLength: 4 }), length: fc.nat(20) }),
);

/** Splices whose place is settled by `applyToArray`, once the length is known. */
export const drafts = fc.array(
  fc.record({ at: fc.nat(), removed: fc.nat(25), insert: fc.array(piece, { maxLength: 3 }) }),
  {
    minLength: 1,
    maxLength: 4,
  },
);

function expand(piece, file) {
  if (piece.kind === "file") return [...file.subarray(piece.offset, piece.offset + piece.length)];
  if (piece.kind === "bytes") return [...piece.bytes];
  return Array.from({ length: piece.length }, (_, index) => piece.pattern[index % piece.pattern.length]);
}

/** The reference: the same edits on a plain array. */
export function applyToArray(before, draftList) {
  const after = [...before];
  const changes = draftList.map(({ at, removed, insert }) => {
    const from = at % (after.length + 1);
    const to = Math.min(from + removed, after.length);
    after.splice(from, to - from, ...insert.flatMap((piece) => expand(piece, FILE)));
    return { from, to, insert };
  });
  return { changes, after };
}

export function contentOf(document, file = FILE) {
  return [...documentSource(document, memorySource(file)).read(0, document.size)];
}
