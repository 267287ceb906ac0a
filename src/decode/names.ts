/** What a name or a `$` word means where an expression stands. */
import { Fault } from "./fault";
import type { FieldNode, Scope, Stream, StructNode } from "./node";
import { programOf } from "./program";

export type Binding =
  | { readonly kind: "node"; readonly node: FieldNode }
  | { readonly kind: "parameter"; readonly struct: StructNode; readonly index: number };

export function bindingIn(struct: StructNode, name: string, visible?: number): Binding | undefined {
  const node = struct.member(name, visible);
  if (node) return { kind: "node", node };
  const index = struct.type.def.parameters.indexOf(name);
  return index < 0 ? undefined : { kind: "parameter", struct, index };
}

/** The scope around a struct. Earlier structs of its chain are passed over, unless they may have the name. */
export function scopeAround(struct: StructNode, name?: string): Scope | undefined {
  const { chain, type } = struct;
  if (!chain) return struct.scope;
  const { lastDeclared, onDemand } = programOf(type.def);
  const isDeclared = name !== undefined && (lastDeclared.has(name) || onDemand.has(name));
  return isDeclared ? struct.scope : chain.first.scope;
}

/** Looks in the current struct, then in those that contain it in the file. */
export function lookUp(name: string, scope: Scope): Binding | undefined {
  for (let at: Scope | undefined = scope; at; at = scopeAround(at.struct, name)) {
    const binding = bindingIn(at.struct, name, scope.visible === Infinity ? Infinity : at.visible);
    if (binding) return binding;
  }
  // Failing all else, a field that the expression is inside: an element may name its own array.
  for (let at = scopeAround(scope.struct, name); at; at = scopeAround(at.struct, name)) {
    const binding = bindingIn(at.struct, name, at.visible + 1);
    if (binding) return binding;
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
