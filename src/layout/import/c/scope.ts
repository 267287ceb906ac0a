import type { Abi } from "../../abi/abis";
import { cScalar } from "../../abi/scalars";
import type { Span } from "../../model";
import type { Diagnostic } from "../../source";
import { Fault } from "../fault";
import type { Constant } from "./constant";
import type { Token } from "./lexer";
import type { TokenStream } from "./stream";
import { type CType, scalarType, type Tagged } from "./types";

export class UnknownName extends Fault {
  constructor(
    readonly token: Token,
    readonly what: "type" | "constant" | "macro",
  ) {
    super(token.span, `Unknown ${what} ${token.text.slice(0, 80)}`);
  }
}

/** The state of a parse: the tokens, and everything that has been declared so far. */
export class Scope {
  readonly typedefs = new Map<string, CType>();
  readonly tags = new Map<string, Tagged>();
  readonly constants = new Map<string, Constant | Fault>();
  /** Structs and unions, in the order in which their definitions end. */
  readonly records: Tagged[] = [];
  readonly warnings: Diagnostic[] = [];

  constructor(
    readonly stream: TokenStream,
    readonly abi: Abi,
    readonly packAt: ReadonlyMap<number, number>,
  ) {}

  /** As in C++, a tag names its type without the keyword. */
  typeNamed(name: string): CType | undefined {
    const declared = this.typedefs.get(name);
    if (declared) return declared;
    const scalar = cScalar(name, this.abi);
    return scalar ? scalarType(name, scalar) : this.tags.get(name);
  }

  warn(span: Span, message: string): void {
    this.warnings.push({ severity: "warning", span, message });
  }
}
