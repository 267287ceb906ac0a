/** A persistent AVL tree with a piece at each leaf. No leaf is empty; `undefined` is the empty rope. */
import { pieceLength, type Piece } from "./change";
import { slicePiece, type Extent } from "./piece";

/** Typed bytes that follow one another share a piece, up to this many. */
const MAX_SHARED_BYTES = 256;

interface Leaf {
  readonly kind: "leaf";
  readonly length: number;
  readonly height: 0;
  readonly isChanged: boolean;
  readonly piece: Piece;
}

interface Branch {
  readonly kind: "branch";
  readonly length: number;
  readonly height: number;
  /** Whether any of its bytes do not come from the file. */
  readonly isChanged: boolean;
  readonly left: Node;
  readonly right: Node;
}

type Node = Leaf | Branch;
export type Rope = Node | undefined;

function leaf(piece: Piece): Rope {
  const length = pieceLength(piece);
  return length ? { kind: "leaf", length, height: 0, isChanged: piece.kind !== "file", piece } : undefined;
}

function branch(left: Node, right: Node): Branch {
  const height = Math.max(left.height, right.height) + 1;
  const isChanged = left.isChanged || right.isChanged;
  return { kind: "branch", length: left.length + right.length, height, isChanged, left, right };
}

/** Joins two trees whose heights differ by at most two. */
function balance(left: Node, right: Node): Branch {
  if (left.kind === "branch" && left.height > right.height + 1) {
    const inner = left.right;
    return inner.kind === "branch" && inner.height > left.left.height
      ? branch(branch(left.left, inner.left), branch(inner.right, right))
      : branch(left.left, branch(inner, right));
  }
  if (right.kind === "branch" && right.height > left.height + 1) {
    const inner = right.left;
    return inner.kind === "branch" && inner.height > right.right.height
      ? branch(branch(left, inner.left), branch(inner.right, right.right))
      : branch(branch(left, inner), right.right);
  }
  return branch(left, right);
}

function joinNodes(left: Node, right: Node): Node {
  if (left.kind === "branch" && left.height > right.height + 1) return balance(left.left, joinNodes(left.right, right));
  if (right.kind === "branch" && right.height > left.height + 1)
    return balance(joinNodes(left, right.left), right.right);
  return branch(left, right);
}

export function join(left: Rope, right: Rope): Rope {
  return left && right ? joinNodes(left, right) : (left ?? right);
}

export function ropeOf(pieces: readonly Piece[], from = 0, to = pieces.length): Rope {
  if (to - from > 1) {
    const middle = Math.floor((from + to) / 2);
    return join(ropeOf(pieces, from, middle), ropeOf(pieces, middle, to));
  }
  const piece = pieces[from];
  return piece && leaf(piece);
}

/** Bounds outside the rope are clipped to it. */
export function slice(rope: Rope, from: number, to: number): Rope {
  if (!rope || to <= 0 || from >= rope.length) return undefined;
  if (from <= 0 && to >= rope.length) return rope;
  if (rope.kind === "leaf") return leaf(slicePiece(rope.piece, Math.max(from, 0), Math.min(to, rope.length)));
  const middle = rope.left.length;
  return join(slice(rope.left, from, to), slice(rope.right, from - middle, to - middle));
}

function lastPiece(rope: Rope): Piece | undefined {
  return rope?.kind === "branch" ? lastPiece(rope.right) : rope?.piece;
}

/** Like `join`, but a few typed bytes lengthen the typed piece before them, so that a piece is not made for each key. */
export function append(rope: Rope, added: Rope): Rope {
  if (!rope || added?.kind !== "leaf" || added.piece.kind !== "bytes") return join(rope, added);
  const last = lastPiece(rope);
  if (last?.kind !== "bytes" || last.bytes.length + added.length > MAX_SHARED_BYTES) return join(rope, added);
  const bytes = new Uint8Array(last.bytes.length + added.length);
  bytes.set(last.bytes);
  bytes.set(added.piece.bytes, last.bytes.length);
  return join(slice(rope, 0, rope.length - last.bytes.length), leaf({ kind: "bytes", bytes }));
}

/** Adds the pieces of a range, cut to fit it. */
export function collect(rope: Rope, from: number, to: number, into: Piece[]): void {
  if (!rope || to <= 0 || from >= rope.length) return;
  if (rope.kind === "branch") {
    collect(rope.left, from, to, into);
    collect(rope.right, from - rope.left.length, to - rope.left.length, into);
  } else if (from <= 0 && to >= rope.length) into.push(rope.piece);
  else into.push(slicePiece(rope.piece, Math.max(from, 0), Math.min(to, rope.length)));
}

/** See `PieceTree.changedRanges`. */
export function changedExtents(rope: Rope, { from, to }: Extent, grainBytes: number): Extent[] {
  const extents: Extent[] = [];
  function visit(node: Node, start: number): void {
    const end = start + node.length;
    if (!node.isChanged || end <= from || start >= to) return;
    if (node.kind === "branch" && (node.length > grainBytes || start < from || end > to)) {
      visit(node.left, start);
      visit(node.right, start + node.left.length);
      return;
    }
    const joined = extents.at(-1)?.to === start ? extents.pop() : undefined;
    extents.push({ from: joined?.from ?? Math.max(start, from), to: Math.min(end, to) });
  }
  if (rope && from < to) visit(rope, 0);
  return extents;
}
