import type { FieldNode, Scope, StructNode } from "../decode/node";
import { termOf, valueIn, type Supposition } from "./term";

function overriding<Node extends object>(node: Node, overrides: Partial<Record<keyof Node, () => unknown>>): Node {
  return new Proxy(node, {
    get(target, key) {
      const override: unknown = Object.hasOwn(overrides, key) ? Reflect.get(overrides, key) : undefined;
      if (typeof override === "function") return override();
      const value: unknown = Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}

function supposedNode(node: FieldNode | undefined, world: Supposition): FieldNode | undefined {
  if (node?.kind === "struct") return supposedStruct(node, world);
  if (node?.kind === "scalar") return overriding(node, { value: () => () => world.valueOf(node) });
  if (node?.kind !== "computed") return node;
  const { expr, scope } = node;
  return expr && scope ? overriding(node, { value: () => () => valueIn(world, termOf(expr, scope)) }) : node;
}

function supposedStruct(struct: StructNode, world: Supposition): StructNode {
  const { scope, type } = struct;
  return overriding(struct, {
    member: () => (name: string, visible?: number) => supposedNode(struct.member(name, visible), world),
    scope: () => scope && supposedScope(scope, world),
    chain: () => undefined,
    outer: () => struct.outer && supposedStruct(struct.outer, world),
    args: () => (scope ? type.args.map((argument) => valueIn(world, termOf(argument, scope))) : []),
  });
}

/** A scope in which names have the values that an edit is about to give them. */
export function supposedScope(scope: Scope, world: Supposition): Scope {
  return { ...scope, struct: supposedStruct(scope.struct, world) };
}
