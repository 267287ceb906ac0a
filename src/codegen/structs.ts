/** Which structs a layout uses, what they declare and which contain which, and how a construct in one is refused. */
import type { Computed, Field, Member, Span, StructDef, Type } from "../layout/model";
import { armsOf, innerTypes } from "../layout/walk";

/** A construct that the target cannot express. It learns its place from the innermost field that it passes through. */
export class Unexportable extends Error {
  place?: { readonly path: string; readonly span?: Span };
}

export function refuse(construct: string): never {
  throw new Unexportable(construct);
}

export function placing<T>(path: string, span: Span | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unexportable) error.place ??= { path, span };
    throw error;
  }
}

const MAX_STRUCT_DEPTH = 250;

export function checkDepth(depth: number): void {
  if (depth > MAX_STRUCT_DEPTH) refuse(`structs that nest deeper than the limit of ${MAX_STRUCT_DEPTH}`);
}

interface Declaration {
  /** More than one where branches use the same name. */
  readonly members: (Field | Computed)[];
  readonly isOptional: boolean;
}

export const anonymousDef = (member: Member): StructDef | undefined =>
  member.kind === "field" && member.anonymous && member.type.kind === "struct" ? member.type.def : undefined;

/** An anonymous member counts as a branch with one arm. */
function listsIn(member: Member): readonly (readonly Member[])[] {
  const inner = anonymousDef(member);
  return inner ? [inner.members] : armsOf(member);
}

const declared = new WeakMap<readonly Member[], ReadonlyMap<string, Declaration>>();

/** By name, with those of branches and of anonymous members. */
export function declarationsIn(members: readonly Member[]): ReadonlyMap<string, Declaration> {
  const known = declared.get(members);
  if (known) return known;
  const found = new Map<string, Declaration>();
  const add = (name: string, added: Declaration["members"], isOptional: boolean) => {
    const earlier = found.get(name);
    found.set(name, {
      members: [...(earlier?.members ?? []), ...added],
      isOptional: isOptional && earlier?.isOptional !== false,
    });
  };
  for (const member of members) {
    const arms = listsIn(member).map(declarationsIn);
    for (const [name, { members }] of arms.flatMap((arm) => [...arm]))
      add(name, members, !arms.every((arm) => arm.get(name)?.isOptional === false));
    if ((member.kind === "field" && !anonymousDef(member)) || member.kind === "computed")
      add(member.name, [member], member.kind === "field" && member.type.kind === "choice" && !member.type.otherwise);
  }
  declared.set(members, found);
  return found;
}

export class Structs {
  /** Each after those that it contains, as far as recursion allows. */
  readonly all: StructDef[] = [];
  /** Those that are fields' types, and not just looked ahead at. */
  readonly stored: ReadonlySet<StructDef>;
  /** Those that are `$root` to what is inside them. */
  readonly roots = new Set<StructDef>();
  /** Those that have no `$parent` at some use. */
  readonly orphans = new Set<StructDef>();
  /** Whether a struct has no `$root`, or is one at some of its uses only. */
  hasUnsureRoot = false;
  private readonly containers = new Map<StructDef, Set<StructDef>>();

  constructor(readonly root: StructDef) {
    this.roots.add(root);
    this.containers.set(root, new Set());
    this.visit(root, 0);
    this.stored = new Set(this.all);
  }

  private visit(def: StructDef, depth: number): void {
    checkDepth(depth);
    for (const { members } of declarationsIn(def.members).values())
      for (const member of members) if (member.kind === "field") this.meet(member.type, def, depth);
    this.all.push(def);
  }

  /** Notes that `container` reads the type. Tells whether that is news. */
  meet(type: Type, container: StructDef, depth = 0): boolean {
    if (type.kind !== "struct")
      return innerTypes(type).filter((inner) => this.meet(inner, container, depth)).length > 0;
    const known = this.containers.get(type.def);
    const isRoot = type.root === "self";
    this.hasUnsureRoot ||= type.root === "none" || (known !== undefined && isRoot !== this.roots.has(type.def));
    if (isRoot) this.roots.add(type.def);
    if (type.parent === "none") this.orphans.add(type.def);
    if (known?.has(container)) return false;
    this.containers.set(type.def, (known ?? new Set<StructDef>()).add(container));
    if (!known) this.visit(type.def, depth + 1);
    return true;
  }

  /** The nearest struct that passes the test, on each way out of `def`. */
  around(def: StructDef, test: (outer: StructDef) => boolean): StructDef[] {
    const reached = new Set(this.containers.get(def));
    for (const outer of reached)
      if (!test(outer)) for (const next of this.containers.get(outer) ?? []) reached.add(next);
    return this.all.filter((outer) => reached.has(outer) && test(outer));
  }
}
