/** Jobs that find one field. Null means that there is none. */
import type { FieldNode } from "../../../decode/node";
import { describe } from "../../../inspect/describe";
import { ancestors, isParent, knownChildren, transformedSpace } from "../../../inspect/family";
import { placeGap, type Note } from "../../../inspect/listing";
import type { Notation, Row } from "../../../inspect/row";
import { quickAttempts, type JobContext } from "../job";
import { coversOf } from "./spans";

/** A declaration that is not met among this many fields is taken to be unused. */
const MAX_FIELDS_SEARCHED = 20_000;
const ELEMENTS_SEARCHED = 200;

function rowOf(context: JobContext, item: FieldNode | Note | undefined, notation: Notation = "auto"): Row | null {
  return item ? describe(item, notation, quickAttempts(context)) : null;
}

export async function field(
  context: JobContext,
  { path, notation }: { path: string; notation?: Notation },
): Promise<Row | null> {
  return rowOf(context, await context.slice(() => context.tree.nodeAt(path)), notation);
}

export async function fieldAt(
  context: JobContext,
  { space, bit, notation }: { space: string; bit: number; notation?: Notation },
): Promise<Row | null> {
  const { tree, findings, slice } = context;
  const range = { space, start: bit, end: bit + 1 };
  const [cover] = await coversOf(context, range);
  if (cover || space !== "" || bit >= tree.root.stream.end) return rowOf(context, cover?.node, notation);
  const note = await slice(() => placeGap(tree.root, range));
  const isAround = ({ start, end }: Note) => start <= bit && bit < end;
  return rowOf(context, note.kind === "tail" ? note : findings.gapRows.get(note.parent.path)?.find(isAround));
}

/** The field declared at a place in the layout text: the nearest to the field at `near`, or else the first. */
export async function declaredField(
  context: JobContext,
  input: { textOffset: number; near?: string },
): Promise<Row | null> {
  const { tree, slice } = context;
  const isWanted = (node: FieldNode) => {
    const span = node.kind === "padding" ? undefined : node.field?.span;
    return span && span.file === undefined && span.from <= input.textOffset && input.textOffset <= span.to;
  };
  const near = await slice(() => tree.nodeAt(input.near ?? ""));
  const around = near ? [...ancestors(near)].filter(({ kind }) => kind === "struct") : [];
  const queue: FieldNode[] = [...around.flatMap((struct) => [...knownChildren(struct)]), tree.root];
  const attempts = quickAttempts(context);
  for (const node of queue) {
    if (isWanted(node)) return rowOf(context, node);
    if (!isParent(node) || queue.length > MAX_FIELDS_SEARCHED) continue;
    await slice(() => attempts.try(() => node.child(node.kind === "array" ? ELEMENTS_SEARCHED : Infinity)));
    const count = Math.min(node.knownCount, node.kind === "array" ? ELEMENTS_SEARCHED : Infinity);
    for (let index = 0; index < count; index++) queue.push(...[node.child(index) ?? []].flat());
  }
  return null;
}

/** The array that a field is or lies in; failing that, the largest at the top level. */
export function nearestArray({ tree, slice }: JobContext, { path = "" }: { path?: string }): Promise<string | null> {
  return slice(() => {
    const node = tree.nodeAt(path) ?? tree.root;
    const topLevel = [...knownChildren(tree.root)].filter((child) => child.kind === "array");
    const candidates = [node, ...ancestors(node), ...topLevel.sort((a, b) => b.knownCount - a.knownCount)];
    return candidates.find(({ kind }) => kind === "array")?.path ?? null;
  });
}

/** A typed path as the tree spells it. Rejects with the step at which it goes wrong. */
export function resolvePath({ file, slice }: JobContext, { path }: { path: string }): Promise<string> {
  if (path === "") throw new Error("That is not a path. A path looks like chunks[2].data.");
  return slice(() => file.field(path).path);
}

/** Some of the bytes that come out of the `via` of the field at a path. Null where there is no such field. */
export function spaceBytes({ tree, slice }: JobContext, input: { path: string; byteOffset: number; length: number }) {
  return slice(() => {
    const node = tree.nodeAt(input.path);
    const reader = node && transformedSpace(node)?.reader;
    if (!reader) return null;
    const from = Math.min(input.byteOffset, reader.size);
    // A copy, since a message would carry the whole buffer behind a view.
    return { size: reader.size, bytes: reader.read(from, Math.min(input.length, reader.size - from)).slice() };
  });
}
