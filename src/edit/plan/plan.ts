/**
 * Turns a request into the change set that carries it out, with its repairs, or makes a new file. Nothing is changed here.
 */
import { memorySource } from "../../bytes/source";
import { checksOf } from "../../decode/problems/checks";
import { Circular, Fault } from "../../decode/fault";
import type { FieldNode } from "../../decode/node";
import { throughLink } from "../../decode/path";
import { Tree } from "../../decode/tree/tree";
import type { ChangeSet } from "../../document/change";
import { changedSource } from "../../document/source";
import type { Layout, Type } from "../../layout/model";
import { inOrder } from "../../layout/walk";
import { buildRoot } from "../build/builder";
import { type Given, parseJson } from "../build/given";
import { wholeBytes } from "../change/patch";
import { Footprints } from "../reach/footprints";
import { Immovable } from "../repair/offsets";
import type { Stale } from "../repair/stale";
import { EditDamages, type EditOptions, EditRefused, type EditRequest, type EditResult } from "../request";
import { checkEdit } from "../verify/check";
import { sentence, unrepairedChecksums } from "../verify/findings";
import { appendIndex, duplicateElement, removeElement, replaceElements } from "./elements";
import { moveToEnd, placeIslands } from "./placing";
import { paceOf, Session } from "./session";
import { fieldAt, setField } from "./set";

function takesJson(type: Type): boolean {
  return type.kind === "region"
    ? takesJson(type.inner)
    : type.kind === "struct" || type.kind === "array" || type.kind === "choice";
}

function givenFor(type: Type | undefined, text: string | Given, path: string): Given | undefined {
  if (typeof text !== "string") return text;
  return type && takesJson(type) && (type.kind !== "choice" || /^\s*[[{]/.test(text))
    ? parseJson(text, path)
    : { kind: "typed", text };
}

function wrongValueAt(tree: Tree, path: string): Stale[] {
  const node = tree.nodeAt(path);
  const expected = node && checksOf(node).find(({ holds, expected }) => !holds && expected !== undefined)?.expected;
  return node && node.kind !== "computed" && node.kind !== "padding" && expected !== undefined
    ? [{ node, expected }]
    : [];
}

/** Writing one may spoil another that covers it, so it goes round until all hold. */
async function fix(session: Session, paths: readonly string[]): Promise<void> {
  const MAX_ROUNDS = 32;
  for (let round = 0; ; round++) {
    const wrong: Stale[] = [];
    for (const path of paths) wrong.push(...(await session.pace.run(() => wrongValueAt(session.tree, path))));
    if (!wrong[0]) return;
    if (round === MAX_ROUNDS) throw new EditRefused(wrong[0].node.path, "depends on itself, so it cannot be fixed");
    await session.restore(wrong);
    await session.refresh();
  }
}

/** A raw edit repairs nothing inside the transformed bytes, but what is stored around them follows. */
async function spliceInside(session: Session, node: FieldNode, changes: ChangeSet): Promise<void> {
  const frame = node.kind === "scalar" && node.frame?.via ? node.frame : "region" in node ? node.region : undefined;
  if (!frame?.via) throw new EditRefused(node.path, "has no transformed bytes");
  await session.apply({
    target: { node },
    write(revision) {
      const { space, end } = frame.inner;
      const changed = changedSource(space.reader, changes);
      revision.put("raw", {
        space,
        start: 0,
        end,
        owner: node,
        content: wholeBytes(changed.read(0, changed.size), node.order.bitOrder),
        children: { from: 0, to: Infinity },
      });
    },
  });
}

async function carryOut(session: Session, request: EditRequest, { storedForm }: EditOptions): Promise<void> {
  if (request.kind === "fix") return fix(session, request.paths);
  const { run } = session.pace;
  const node = await run(() => throughLink(fieldAt(session.tree, request.path)));
  switch (request.kind) {
    case "set": {
      const { value } = request;
      const stored = storedForm && typeof value === "string" ? await run(() => storedForm(node, value)) : value;
      const given = givenFor("type" in node ? node.type : undefined, stored, node.path);
      return given && setField(session, node.path, given);
    }
    case "insert": {
      if (node.kind !== "array") throw new EditRefused(node.path, "is not an array");
      const index = request.index ?? (await run(() => appendIndex(node)));
      const given = request.value === undefined ? undefined : givenFor(node.type.element, request.value, node.path);
      await replaceElements(session, node, index, index, [given]);
      break;
    }
    case "duplicate":
      await duplicateElement(session, node);
      break;
    case "remove":
      await removeElement(session, node);
      break;
    case "splice":
      await spliceInside(session, node, request.changes);
      break;
  }
  if (session.repairs) await session.refresh(request.kind === "splice" ? node.path : undefined);
}

/** A fault in the file that an edit runs into is a refusal like any other. */
async function refusingFaults<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Fault) throw new EditRefused(path, error.message);
    throw error instanceof Circular ? new EditRefused(path, "depends on itself") : error;
  }
}

/** Starts again whenever a positioned field turns out to need another place, with that field moved first. */
async function carryOutWithRoom(tree: Tree, request: EditRequest, options: EditOptions): Promise<Session> {
  const MAX_MOVES = 16;
  const moved: string[] = [];
  const footprints = await Footprints.allIn(tree, paceOf(options));
  for (;;) {
    const session = new Session(tree, footprints, options);
    try {
      for (const path of moved) await moveToEnd(session, path);
      await carryOut(session, request, options);
      return session;
    } catch (error) {
      const mover = error instanceof Immovable ? error.moverPath : undefined;
      const path = mover === undefined ? undefined : session.journal.pathBefore(mover);
      if (path === undefined || moved.includes(path) || moved.length === MAX_MOVES) throw error;
      moved.push(path);
    }
  }
}

async function planChecked(tree: Tree, request: EditRequest, options: EditOptions): Promise<EditResult> {
  // What force allows is the last resort: another way to make the edit may do no damage.
  const session = await carryOutWithRoom(tree, request, { ...options, force: false }).catch((error: unknown) => {
    if (!options.force || !(error instanceof EditDamages)) throw error;
    return carryOutWithRoom(tree, request, options);
  });
  const { journal, pace } = session;
  if (journal.changes.length === 0) return { changes: [], repairs: [], warnings: [] };
  const refuses = session.hasChangedContent && session.repairs && !options.force;
  const { first, warnings } = await checkEdit(journal, session.tree, refuses, pace);
  if (refuses && first) {
    const refusal = new EditDamages(pathOf(request), `after this edit, ${sentence(first, false)}`);
    if (first.kind !== "problem" || !options.onProblem) throw refusal;
    options.onProblem(refusal);
  }
  const unrepaired = await pace.run(() => unrepairedChecksums(tree, pathOf(request)));
  return {
    changes: journal.changes,
    repairs: journal.repairs,
    warnings: [...(refuses ? [] : warnings), ...unrepaired],
  };
}

const pathOf = (request: EditRequest) => ("path" in request ? request.path : "");

/**
 * Rejects with `EditRefused` if the edit, or a repair that it needs, is impossible; and with `EditDamages` if an edit of
 * text, bytes or elements would change another field or cause a problem. For a number, that is a warning.
 */
export function planEdit(tree: Tree, request: EditRequest, options: EditOptions = {}): Promise<EditResult> {
  return refusingFaults(pathOf(request), () => planChecked(tree, request, options));
}

/** A layout that is one array takes a JSON array for it, and starts with one element when nothing is given. */
function withLoneArray(layout: Layout, given: Given | undefined): Given | undefined {
  const [only, ...others] = inOrder(layout.root).filter((member) => member.kind === "field");
  if (!only || others.length > 0 || only.type.kind !== "array") return given;
  const items: Given | undefined =
    given ?? (only.type.repeat.kind === "rest" ? { kind: "list", items: [undefined] } : undefined);
  const isElement = items?.kind === "record" && !items.members.has(only.name) && items.members.size > 0;
  const list: Given | undefined = isElement ? { kind: "list", items: [items] } : items;
  return list?.kind === "list" ? { kind: "record", members: new Map([[only.name, list]]) } : given;
}

/** A new file with the values that the JSON gives. Constants, counts, offsets and checksums are filled in; the rest is zero. */
export function createFile(layout: Layout, json?: string): Promise<Uint8Array> {
  return refusingFaults("", async () => {
    const session = new Session(new Tree(layout, memorySource(new Uint8Array(0))), [], {});
    const { root, space } = session.tree;
    const { bits, islands } = buildRoot(
      root,
      withLoneArray(layout, json === undefined ? undefined : parseJson(json, "")),
    );
    const content = wholeBytes(bits.bytes, bits.bitOrder);
    await session.apply({
      repair: false,
      write: (revision) => revision.put("file", { space, start: 0, end: 0, content, owner: root }),
    });
    await placeIslands(session, islands, true);
    await session.refresh();
    const { source } = session.tree;
    return source.read(0, source.size);
  });
}
