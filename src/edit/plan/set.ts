/** Gives a field a value. */
import type { ArrayNode, FieldNode, ScalarNode, StructNode, Value } from "../../decode/node";
import { childAt, joinPath, parsePath, throughLink } from "../../decode/path";
import type { Tree } from "../../decode/tree/tree";
import { closest } from "../../layout/names";
import { asElements, type Given, scalarFrom } from "../build/given";
import { Revision, writeValue } from "../change/revision";
import { originalOf } from "../repair/rules";
import { Settlement } from "../repair/settle";
import { EditRefused } from "../request";
import { readsAs, verifyValue } from "../verify/values";
import { replaceElements } from "./elements";
import type { Session } from "./session";

/** Refuses, saying which step leads nowhere. */
export function fieldAt(tree: Tree, path: string): FieldNode {
  const steps = parsePath(path);
  if (!steps) throw new EditRefused(path, "is not a path; paths look like header.width and chunks[2].data");
  return steps.reduce<FieldNode>((near, step) => {
    const child = childAt(near, step);
    if (child) return throughLink(child);
    const parent = throughLink(near);
    const at = joinPath(parent.path, step);
    if (parent.kind === "array") throw new EditRefused(at, `no such element; ${parent.path} has ${parent.count()}`);
    const names = parent.kind === "struct" ? parent.program.memberNames : [];
    if (names.includes(String(step))) throw new EditRefused(at, "is absent from this file");
    const guess = closest(String(step), names);
    throw new EditRefused(at, `no such field${guess ? `. Did you mean ${guess}?` : ""}`);
  }, tree.root);
}

/** A length, an offset or a checksum: typing into one writes just that value. */
async function isBookkeeping(session: Session, node: ScalarNode, value: Value): Promise<boolean> {
  if (node.field?.derived) return true;
  return (
    !node.frame &&
    new Settlement(session.tree, new Revision(), session.pace, session.journal.footprints).governsExtent(node, value)
  );
}

async function writeScalar(session: Session, node: ScalarNode, value: Value, followsValues: boolean): Promise<void> {
  const attempt = (keepSize: boolean) =>
    session.apply({
      write: (revision) => writeValue(revision, node, value, keepSize),
      verify: (after, revision) => verifyValue(node, value, after, revision),
      target: { node, value },
      followsValues,
    });
  try {
    await attempt(false);
  } catch (error) {
    if (!(error instanceof EditRefused) || !node.frame) throw error;
    // Where its size cannot follow, shorter text can still be padded.
    await attempt(true).catch((second: unknown) => Promise.reject(second instanceof EditRefused ? error : second));
  }
}

async function setScalar(session: Session, node: ScalarNode, value: Value): Promise<void> {
  const { run } = session.pace;
  if (await run(() => readsAs(node, value))) return;
  const original = session.repairs ? await run(() => originalOf(node)) : undefined;
  if (original && !(await isBookkeeping(session, original, value))) {
    await setScalar(session, original, value);
    const copy = await run(() => session.tree.nodeAt(node.path));
    if (copy?.kind === "scalar" && !(await run(() => readsAs(copy, value))))
      await writeScalar(session, copy, value, false);
    await session.refresh();
    return session.journal.reportAs(node.path, original.path);
  }
  const isAlone = !session.repairs || (await isBookkeeping(session, node, value));
  await writeScalar(session, node, value, !isAlone);
  session.hasChangedContent ||= node.frame !== undefined && !isAlone;
  // Inside `via` the stored bytes change as a whole, and what covers them must follow whatever was typed.
  if (session.repairs && (!isAlone || node.stream.space.origin)) await session.refresh(node.path);
}

/** Lengths and checksums come last, and only if they were given a new value: the other members' edits repair them. */
async function setMembers(session: Session, struct: StructNode, members: ReadonlyMap<string, Given>): Promise<void> {
  const { run } = session.pace;
  const rank = (name: string) => struct.program.names.get(name)?.rank ?? 0;
  const later: [string, Given][] = [];
  const skipped = new Set<string>();
  for (const [name, given] of members) {
    const node = await run(() => struct.member(name));
    if (node?.kind === "computed") skipped.add(name);
    if (node?.kind !== "scalar" || (node.frame && !node.field?.derived)) continue;
    const value = scalarFrom(given, node.type, node.path);
    if (!(await isBookkeeping(session, node, value))) continue;
    skipped.add(name);
    if (!(await run(() => readsAs(node, value)))) later.push([name, given]);
  }
  const first = [...members].filter(([name]) => !skipped.has(name)).sort(([a], [b]) => rank(a) - rank(b));
  for (const [name, given] of [...first, ...later]) await setField(session, joinPath(struct.path, name), given);
  const { journal, tree } = session;
  journal.given.set(struct.path, [...members.keys()]);
  for (const name of members.keys()) {
    const path = (await run(() => tree.nodeAt(joinPath(struct.path, name))))?.path;
    if (path !== undefined && !journal.given.has(path)) journal.given.set(path, []);
  }
}

async function setElements(session: Session, array: ArrayNode, items: readonly (Given | undefined)[]): Promise<void> {
  const { path } = array;
  const count = await session.pace.run(() => array.count());
  const shared = Math.min(count, items.length);
  if (count !== items.length) {
    await replaceElements(session, array, shared, count, items.slice(shared));
    if (session.repairs) await session.refresh();
  }
  for (const [index, item] of items.slice(0, shared).entries())
    if (item) await setField(session, joinPath(path, index), item);
}

export async function setField(session: Session, path: string, given: Given): Promise<void> {
  const node = await session.pace.run(() => fieldAt(session.tree, path));
  if (node.kind === "scalar") return setScalar(session, node, scalarFrom(given, node.type, node.path));
  if (node.kind === "struct" && given.kind === "record") return setMembers(session, node, given.members);
  const list = node.kind === "array" ? asElements(given) : undefined;
  if (node.kind === "array" && list?.kind === "list") return setElements(session, node, list.items);
  const reasons = {
    struct: 'takes a JSON object, such as {"name": 1}',
    array: "takes a JSON array, such as [1, 2]",
    computed: "is computed from other fields, so edit those",
    padding: "is padding, and can be edited only as bytes",
  };
  throw new EditRefused(node.path, reasons[node.kind]);
}
