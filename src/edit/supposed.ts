import type { Scope } from "../decode/node";
import { AS_IT_IS, termOf, valueIn, type Supposition } from "./term";

/** A scope in which names have the values that an edit is about to give them. */
export function supposedScope(scope: Scope, world: Supposition): Scope {
  const supposed: Scope["supposed"] = {
    evaluate: (expr, where) => valueIn(world, termOf(expr, { ...where, supposed: undefined })),
    valueOf: (node) => world.valueOf(node),
  };
  return { ...scope, supposed };
}

/** The values that names have in a scope. */
export function worldOf({ supposed }: Scope): Supposition {
  return supposed ? { ...AS_IT_IS, valueOf: supposed.valueOf } : AS_IT_IS;
}
