/** What a name or a `$` word means where an expression stands. */
import { Fault } from "../fault";
import type { FieldNode, Scope, Stream, StructNode, Value } from "../node";
import type { Meaning, Program } from "./types";
import { valueOf } from "./values";

/** As `Scope.visible`, every child. Unlike Infinity it is a small integer, which keeps scopes cheap. */
export const ALL = 0x3fff_ffff;

/** Every scope that compiled code meets has the same keys in the same order, so that reading one is quick. */
export function scopeOf(
  struct: StructNode,
  visible: number,
  stream: Stream | undefined,
  position: number | undefined,
  order: Scope["order"],
  index: number | undefined,
  it: FieldNode | undefined,
  supposed: Scope["supposed"],
): Scope {
  return { struct, visible, stream, position, order, index, it, supposed };
}

const PROGRAMS_REMEMBERED = 8;

/** One of 30 bits. A struct that has none of a name's bit among those of its own names need not be searched. */
export function bitFor(name: string): number {
  let hash = 0;
  for (let at = 0; at < name.length; at++) hash = (hash * 31 + name.charCodeAt(at)) % 65521;
  return 1 << (hash % 30);
}

/** A name in an expression. It remembers its slots in the structs where it has been looked for. */
export class Name {
  private readonly programs: Program[] = [];
  private readonly meanings: (Meaning | undefined)[] = [];

  private readonly bit: number;

  constructor(readonly text: string) {
    this.bit = bitFor(text);
  }

  in(program: Program): Meaning | undefined {
    if ((program.nameBits & this.bit) === 0) return undefined;
    const { programs } = this;
    for (let at = 0; at < programs.length; at++) if (programs[at] === program) return this.meanings[at];
    const meaning = program.names.get(this.text);
    if (programs.length < PROGRAMS_REMEMBERED) {
      programs.push(program);
      this.meanings.push(meaning);
    }
    return meaning;
  }
}

interface Parameter {
  readonly kind: "parameter";
  readonly struct: StructNode;
  readonly index: number;
}

export type Binding = FieldNode | Parameter;

export function bindingIn(struct: StructNode, meaning: Meaning, visible: number): Binding | undefined {
  const node = struct.nodeMeant(meaning, visible);
  return node ?? (meaning.parameter < 0 ? undefined : { kind: "parameter", struct, index: meaning.parameter });
}

/** The scope around a struct. Earlier structs of its chain are passed over, unless they may have the name. */
export function scopeAround(struct: StructNode, meaning?: Meaning): Scope | undefined {
  const { chain } = struct;
  return chain === undefined || meaning?.isMember ? struct.around : chain.first.scope;
}

/** What is wanted of a name in one struct; undefined if the struct lacks it. */
type Take<Result> = (struct: StructNode, meaning: Meaning, visible: number) => Result | undefined;

/** Looks in the current struct, then in those that contain it in the file. */
export function takeNamed<Result>(name: Name, scope: Scope, take: Take<Result>): Result | undefined {
  for (let at: Scope | undefined = scope; at !== undefined;) {
    const meaning = name.in(at.struct.program);
    const result = meaning && take(at.struct, meaning, scope.visible >= ALL ? ALL : at.visible);
    if (result !== undefined) return result;
    at = scopeAround(at.struct, meaning);
  }
  return undefined;
}

export function bindingNamed(name: Name, scope: Scope): Binding | undefined {
  return takeNamed(name, scope, bindingIn) ?? enclosingField(name, scope);
}

/** The value of what `bindingNamed` would find, without making a node for it. The busiest loop of all has its own copy. */
export function valueNamed(name: Name, scope: Scope): Value {
  for (let at: Scope | undefined = scope; at !== undefined;) {
    const { struct }: Scope = at;
    const meaning = name.in(struct.program);
    const value = meaning && struct.valueMeant(meaning, scope.visible >= ALL ? ALL : at.visible);
    if (value !== undefined) return value;
    at = scopeAround(struct, meaning);
  }
  return valueOf(enclosingField(name, scope));
}

/** Failing all else, a name means a field that the expression is inside: an element may name its own array. */
export function enclosingField(name: Name, { struct }: Scope): FieldNode | undefined {
  for (let at = scopeAround(struct, name.in(struct.program)); at !== undefined;) {
    const meaning = name.in(at.struct.program);
    const node = meaning && at.struct.nodeMeant(meaning, at.visible + 1);
    if (node !== undefined) return node;
    at = scopeAround(at.struct, meaning);
  }
  return undefined;
}

export function rootOf(struct: StructNode): StructNode | null {
  let root = struct;
  while (root.scope && !root.type.root) root = root.chain?.first ?? root.scope.struct;
  return root.type.root === "none" ? null : root;
}

export function indexIn(scope: Scope): number {
  for (let at: Scope | undefined = scope; at; at = scopeAround(at.struct)) if (at.index !== undefined) return at.index;
  throw new Fault("$index is used outside an array");
}

export function streamOf(scope: Scope): Stream {
  return scope.stream ?? scope.struct.content;
}

export function cursorOf(scope: Scope): number {
  return scope.position ?? scope.struct.cursor();
}

/** How far a stream has been read when the expression is met. */
export function cursorIn(stream: Stream, scope: Scope): number | undefined {
  if (scope.struct.content === stream && scope.position !== undefined) return scope.position;
  for (let inner = scope.struct; inner.scope; inner = inner.scope.struct) {
    if (inner.content !== stream && inner.stream === stream && inner.region) return inner.region.end;
  }
  return scope.struct.content === stream ? scope.struct.cursor() : undefined;
}
