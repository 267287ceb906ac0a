import type { Attributes } from "./attributes";
import type { Constant } from "./constant";
import type { Token } from "./lexer";
import type { CType } from "./types";
import type { Unit } from "./unit";

/** The part of a declaration before its names. */
export interface Specifiers {
  readonly type: CType;
  readonly attributes: Attributes;
  /** The storage classes and qualifiers: `typedef`, `static`, `const`, `auto`... */
  readonly words: ReadonlySet<string>;
}

export interface Declarator {
  readonly name?: Token;
  readonly type: CType;
  /** Its own attributes, with those of the specifiers. */
  readonly attributes: Attributes;
}

/** The rules that struct bodies, enum bodies and constants need from declarations, which in turn contain them. */
export interface Grammar {
  readonly unit: Unit;
  specifiers(): Specifiers;
  declarator(specifiers: Specifiers): Declarator;
  /** Whether a type starts `ahead` tokens on. */
  atType(ahead?: number): boolean;
  /** Reads a type without a name. One that is unknown is broken. */
  typeName(): CType;
  /** Reads any number of attributes and annotations. */
  attributes(into: Attributes): void;
  /** Reads an expression, whose value may be unknown. */
  expression(isInAngles?: boolean): Constant;
  /** Reads an expression whose value is needed, and is an integer. */
  constant(isInAngles?: boolean): Constant;
}
