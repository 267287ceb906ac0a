/** `sizeof<>` and `_sizeof`, which are constants, but are known only once every type is. */
import type { Expr } from "../../expression";
import type { Span, Type } from "../../model";
import { fixedBits } from "../../constant";
import type { Attribute } from "./declarations";

interface Wanted {
  readonly expr: { readonly kind: "unary"; readonly operator: "+"; operand: Expr };
  readonly measure: () => number | undefined;
  /** Set where nothing can stand in for the constant. */
  readonly span?: Span;
}

export class Sizes {
  private wanted: Wanted[] = [];
  /** An attribute with a switch has a type for each case. */
  private readonly types = new Map<Attribute, Type[]>();

  declare(attribute: Attribute, type: Type): void {
    const types = this.types.get(attribute) ?? [];
    this.types.set(attribute, types);
    types.push(type);
  }

  ofType(type: Type, unitBits: number, span: Span): Expr {
    return this.later({ kind: "context", name: "self" }, () => inUnits(fixedBits(type), unitBits), span);
  }

  /** A fixed size holds before the attribute is read. Any other is the size that `stored` finds in the file. */
  ofAttribute(attribute: Attribute, stored: Expr): Expr {
    return this.later(stored, () => {
      const [only, ...others] = new Set(this.types.get(attribute)?.map(fixedBits));
      return others.length === 0 ? inUnits(only, 8) : undefined;
    });
  }

  /** One size may depend on another, so it goes round until none is left to find. Gives the places of those that have none. */
  settle(): Span[] {
    for (let count = Infinity; this.wanted.length < count;) {
      count = this.wanted.length;
      this.wanted = this.wanted.filter(({ expr, measure }) => {
        const value = measure();
        if (value !== undefined) expr.operand = { kind: "integer", value };
        return value === undefined;
      });
    }
    return this.wanted.flatMap(({ span }) => span ?? []);
  }

  private later(meanwhile: Expr, measure: Wanted["measure"], span?: Span): Expr {
    const expr: Wanted["expr"] = { kind: "unary", operator: "+", operand: meanwhile };
    this.wanted.push({ expr, measure, span });
    return expr;
  }
}

function inUnits(bits: number | undefined, unitBits: number): number | undefined {
  return bits === undefined ? undefined : Math.ceil(bits / unitBits);
}
