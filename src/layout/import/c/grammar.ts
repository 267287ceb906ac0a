import type { Attributes } from "./attributes";
import type { Constant } from "./constant";
import type { Token } from "./lexer";
import type { Scope } from "./scope";
import type { CType } from "./types";

/** The part of a declaration before its names. */
export interface Specifiers {
  readonly type: CType;
  readonly attributes: Attributes;
  /** The storage classes and qualifiers: `typedef`, `static`, `const`... */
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
  readonly scope: Scope;
  specifiers(): Specifiers;
  declarator(specifiers: Specifiers): Declarator;
  /** Reads a type without a name, if one starts `ahead` tokens on, passing those tokens. */
  typeName(ahead?: number): CType | undefined;
  /** Reads any number of attributes. */
  attributes(into: Attributes): void;
  constant(): Constant;
}
