import type { Integer } from "../../bytes/integer";
import type { BinaryOperator } from "../../layout/expression";
import type { Code } from "./code";
import type { IntKind, Kind } from "./kinds";

export interface Parameter {
  readonly name: string;
  readonly type: string;
}

export interface Property {
  readonly key: string;
  readonly type: string;
  readonly isOptional: boolean;
  readonly doc?: string;
}

interface Label {
  readonly name: string;
  readonly value: Integer;
}

/** What `parse` and `build` are made from. */
interface Entry {
  readonly type: string;
  readonly read: string;
  readonly write: string;
  /** The arguments that give a stream its byte order and bit order. */
  readonly order: string;
}

type Idiom = (...operands: string[]) => string;

/** How one target language spells things. Operands that are passed as text are atoms. */
export interface Dialect {
  /** What stands between two definitions. */
  readonly gap: string;
  readonly none: string;
  /** Whether integers too wide for a double have a type of their own. */
  readonly hasBigInt: boolean;
  /** Whether an integer can carry its label. */
  readonly hasEnums: boolean;
  /** Whether structs have declared types, which then hold the fields' comments. */
  readonly hasTypes: boolean;
  readonly keywords: readonly string[];
  /** Names that an enum's label, or a struct's key, cannot have. */
  readonly reservedLabels: readonly string[];
  readonly reservedKeys: readonly string[];
  readonly runtime: string;

  /** The name of a function or a method, from its camel-case form. */
  name(camelCase: string): string;
  string(text: string): string;
  bytes(bytes: Uint8Array): string;
  boolean(value: boolean): string;
  float(value: number): string;
  /** The runtime's name for an encoding, unless it must be given as a table. */
  encoding(id: string): string | undefined;
  floatArguments(format: "f16" | "f32" | "f64"): readonly [method: string, ...args: string[]];

  access(owner: string, key: string, mayBeAbsent?: boolean): string;
  has(owner: string, key: string): string;
  lambda(parameters: readonly (string | undefined)[], body: string): string;
  cast(code: Code, type: string): Code;
  /** Between numbers, integers and booleans. */
  convert(code: Code, to: Kind): Code;
  truth(code: Code): Code;
  not(code: Code): Code;
  logical(left: Code, operator: "&&" | "||", right: Code): Code;
  equal(left: Code, right: Code, isNegated: boolean): Code;
  arithmetic(left: Code, operator: BinaryOperator, right: Code, kinds: readonly [IntKind, IntKind, IntKind]): Code;
  conditional(test: Code, then: Code, otherwise: Code): string;
  readonly idioms: Readonly<
    Record<
      | "length"
      | "characters"
      | "joinBytes"
      | "toBytes"
      | "toText"
      | "truncate"
      | "isPresent"
      | "slice"
      | "sliceText"
      | "last"
      | "lookup"
      | "every"
      | "newList"
      | "fileBytes",
      Idiom
    >
  >;

  statement(text: string): string;
  comment(text: string): string;
  declare(name: string, value: string): string;
  newStruct(type: string, keepsBytes: boolean): string;
  setDefault(owner: string, key: string, value: string): string;
  /** An arm without a test is the last. */
  branches(arms: readonly { readonly test?: string; readonly lines: readonly string[] }[]): string[];
  /** Items that are numbered come as pairs of an index and an item. */
  loop(
    over: { items: string; isNumbered: boolean },
    item: string,
    index: string | undefined,
    lines: readonly string[],
  ): string[];

  header(title: string): string;
  enumeration(name: string, labels: readonly Label[], doc?: string): string;
  structType(name: string, properties: readonly Property[], doc?: string): string | undefined;
  function(name: string, parameters: readonly Parameter[], result: string, lines: readonly string[]): string;
  entry(entry: Entry): string;
  constant(name: string, value: string): string;
}
