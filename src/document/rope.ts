/** A persistent AVL tree with a piece at each leaf. No leaf is empty; `undefined` is the empty rope. */
import { pieceLength, type Piece } from "./change";
import { slicePiece } from "./piece";

interface Leaf {
  readonly kind: "leaf";
  readonly length: number;
  readonly height: 0;
  readonly piece: Piece;
}

interface Branch {
  readonly kind: "branch";
  readonly length: number;
  readonly height: number;
  readonly left: Node;
  readonly right: Node;
}

type Node = Leaf | Branch;
export type Rope = Node | undefined;

function leaf(piece: Piece): Rope {
  const length = pieceLength(piece);
  return length ? { kind: "leaf", length, height: 0, piece } : undefined;
}

function branch(left: Node, right: Node): Branch {
  const height = Math.max(left.height, right.height) + 1;
  return { kind: "branch", length: left.length + right.length, height, left, right };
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

export function collect(rope: Rope, into: Piece[] = []): Piece[] {
  if (rope?.kind === "leaf") into.push(rope.piece);
  else if (rope) collect(rope.right, collect(rope.left, into));
  return into;
}
