/** All that the steps of one edit have done so far. Paths are those of the latest tree, unless they say otherwise. */
import type { FieldNode, Value } from "../../decode/node";
import type { Tree } from "../../decode/tree/tree";
import type { ChangeSet, Splice } from "../../document/change";
import { PieceTree } from "../../document/tree";
import type { Layout } from "../../layout/model";
import type { Footprints } from "../reach/footprints";
import { Influence } from "../reach/influence";
import { inverse, renumbered, type Renumbering, type Replacement } from "./shifts";
import type { Repair } from "../request";
import type { Revision } from "./revision";
import { withAncestors } from "../reach/seek";

/** What the user asked to have written: a value, or without one, raw bytes inside the field. */
export interface Target {
  readonly node: FieldNode;
  readonly value?: Value;
}

/** An element has its array's. */
export const declaredName = (node: FieldNode) => (node.kind === "padding" ? "" : (node.field?.name ?? ""));
const lastName = (path: string) => path.slice(path.lastIndexOf(".") + 1);

/** Padding is listed under its struct, and a field may vanish and appear, so those are kept apart. */
function repairKey(reason: Repair["reason"], path: string): string {
  return `${reason === "padding" || reason === "removed" ? reason : "value"} ${path}`;
}

function renamed<T>(byPath: Map<string, T>, renumbering: Renumbering): Map<string, T> {
  return new Map(
    [...byPath].flatMap(([path, each]) => {
      const now = renumbered(path, renumbering);
      return now === undefined ? [] : [[now, each] as const];
    }),
  );
}

/** Of the fields that a revision writes, adds or removes, and of those around them. */
export function namesIn(revision: Revision, also: readonly FieldNode[] = []): { names: string[]; around: string[] } {
  const owners = [...revision.all.map(({ owner }) => owner), ...also];
  const names = owners.filter(({ kind }) => kind === "scalar" || kind === "array").map(declaredName);
  const { pointerNames, pointerArrays } = revision;
  const around = [...withAncestors([...owners, ...pointerArrays])].map(({ name }) => name);
  return { names: [...names, ...pointerNames, ...chosenNames(revision)], around: [...around, ...pointerNames] };
}

/** With `also`, as if the scalars among those were written too. */
export function influenceOf(layout: Layout, revision: Revision, also: readonly FieldNode[] = []): Influence {
  const { names, around } = namesIn(
    revision,
    also.filter(({ kind }) => kind === "scalar"),
  );
  return new Influence(layout, names, new Set(around), revision.isShaping);
}

function chosenNames({ repairs }: Revision): string[] {
  return [...repairs.values()]
    .filter(({ reason }) => reason === "added" || reason === "removed")
    .map(({ path }) => lastName(path));
}

export class Journal {
  readonly changes: Splice[] = [];
  /** The first tree's bytes with the changes. */
  document: PieceTree;
  steps = 0;
  /** Of the fields that were written or repaired, and of those around them. */
  readonly names = new Set<string>();
  readonly namesAround = new Set<string>();
  isResized = false;
  /** Of the fields that the user wrote into, and of the structs and arrays that were written whole. */
  readonly writtenNames = new Set<string>();
  /** By path, the structs that were given a JSON object, with its names; and the members that it names. */
  readonly given = new Map<string, readonly string[]>();
  /** For each new positioned field, its like in the element before. Raw bytes that hold that one take in the new one. */
  readonly neighbours: string[] = [];
  private readonly made = new Map<string, Repair>();
  private readonly renumberings: Renumbering[] = [];
  private targets = new Map<string, Value | undefined>();
  private replacements = new Map<string, Replacement[]>();
  private listed: Repair[] | undefined;

  constructor(
    readonly first: Tree,
    public footprints: readonly Footprints[],
  ) {
    this.document = PieceTree.ofFile(first.source.size);
  }

  get repairs(): readonly Repair[] {
    return (this.listed ??= [...this.made.values()].filter(({ before, after }) => before !== after));
  }

  /** The fields that the user changed, and the arrays whose elements were added or removed. */
  get written(): string[] {
    return [...this.targets.keys(), ...this.replacements.keys()];
  }

  record(revision: Revision, splices: ChangeSet, renumbering: Renumbering | undefined, target: Target | undefined) {
    for (const splice of splices) this.changes.push(splice);
    this.isResized ||= revision.resizing.length > 0 || renumbering !== undefined;
    const owners = revision.all.map(({ owner }) => owner);
    const { names, around } = namesIn(revision);
    this.steps++;
    for (const name of names) this.names.add(name);
    for (const name of around) this.namesAround.add(name);
    for (const name of chosenNames(revision)) this.writtenNames.add(name);
    if (target) this.targets.set(target.node.path, target.value);
    for (const node of [...(target ? [target.node] : []), ...owners.filter(({ kind }) => kind !== "scalar")])
      this.writtenNames.add(declaredName(node));
    if (renumbering) this.renumber(renumbering);
    for (const repair of revision.repairs.values())
      this.note(renumbering ? { ...repair, path: renumbered(repair.path, renumbering) ?? repair.path } : repair);
  }

  private renumber(renumbering: Renumbering): void {
    const { path } = renumbering.array;
    this.renumberings.push(renumbering);
    this.targets = renamed(this.targets, renumbering);
    this.replacements = renamed(this.replacements, renumbering);
    this.replacements.set(path, [...this.replacementsIn(path), renumbering]);
    const earlier = [...this.made.values()];
    this.made.clear();
    for (const repair of earlier) this.note({ ...repair, path: renumbered(repair.path, renumbering) ?? repair.path });
  }

  private note(repair: Repair): void {
    const key = repairKey(repair.reason, repair.path);
    const earlier = this.made.get(key);
    this.made.set(key, earlier ? { ...earlier, after: repair.after } : repair);
    this.listed = undefined;
  }

  /** Where a copy was typed into, its original is what has followed. */
  reportAs(copyPath: string, originalPath: string): void {
    const key = repairKey("derived", copyPath);
    const repair = this.made.get(key);
    this.made.delete(key);
    this.writtenNames.add(lastName(copyPath));
    this.targets.set(copyPath, this.targets.get(originalPath));
    if (repair) this.note({ ...repair, path: originalPath });
  }

  /** Undefined for a field that is new. */
  pathBefore(path: string): string | undefined {
    return this.renumberings.reduceRight<string | undefined>(
      (later, each) => later && renumbered(later, inverse(each)),
      path,
    );
  }

  /** Of a path in the first tree. Undefined for a field that is gone. */
  pathAfter(path: string): string | undefined {
    return this.renumberings.reduce<string | undefined>((earlier, each) => earlier && renumbered(earlier, each), path);
  }

  replacementsIn(path: string): readonly Replacement[] {
    return this.replacements.get(path) ?? [];
  }

  /** The value that a field must now have. */
  typedInto(path: string): Value | undefined {
    const value = this.targets.get(path);
    return value === undefined || this.made.get(repairKey("derived", path))?.reason === "derived" ? undefined : value;
  }

  /** Whether a field was written, or is listed as repaired. */
  accountsFor(path: string): boolean {
    const reasons = ["derived", "padding", "removed"] as const;
    return this.targets.has(path) || reasons.some((reason) => this.made.has(repairKey(reason, path)));
  }

  /** Whether a struct or an array was written as a whole, so that nothing in it need be as it was. */
  isRewritten(path: string): boolean {
    const reason = this.made.get(repairKey("derived", path))?.reason;
    return this.targets.has(path) || reason === "derived" || reason === "added";
  }
}
