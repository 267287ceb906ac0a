/** What is known about a layout while its code is written, and where in a function that code stands. */
import type { Expr } from "../layout/expression";
import type { Computed, EnumDef, Field, StructDef, Type } from "../layout/model";
import { identifier, uniqueNames } from "../layout/names";
import { ENCODINGS } from "../text/catalog";
import { loadedEncoding } from "../text/encodings";
import { type Code, type Dialect, runtimeNames } from "./dialect";
import { covers, isWide, join, type Kind, kindOf, UNKNOWN, widened } from "./kinds";
import { declarationsIn, refuse, type Structs, Unexportable } from "./structs";

/** Something from outside a struct that its functions take as a further parameter. */
export type Need =
  /** The nearest struct around it that passes the test. */
  | {
      readonly kind: "struct";
      readonly name: string;
      readonly defs: readonly StructDef[];
      test(def: StructDef): boolean;
    }
  /** A parameter of a struct around it. */
  | { readonly kind: "parameter"; readonly name: string; readonly defs: readonly StructDef[] }
  | { readonly kind: "index"; readonly name: string };

/** A fact about one field of a struct. The empty name stands for the struct itself. */
type Fact =
  /** An expression asks where its bytes are. */
  | "measured"
  /** `build` works it out, so it may be left out. */
  | "filled"
  /** A struct inside names it, perhaps while it is still being read. */
  | "shared"
  /** Of the root: some struct of the layout keeps notes out of sight. */
  | "keeps"
  /** Of the root: some field of the layout is positioned. */
  | "positions";

class StructFacts {
  readonly needs = new Map<string, Need>();
  readonly parameters = new Map<string, Kind>();
  /** Expressions that look at the input, whose values `parse` stores for `build`, by key. */
  readonly remembered = new Map<Expr, string>();
  readonly known = new Set<`${Fact} ${string}`>();
  readonly key: (name: string) => string;
  readonly spareKey: (wanted: string) => string;

  constructor(
    readonly type: string,
    readonly read: string,
    readonly write: string,
    def: StructDef,
    dialect: Dialect,
  ) {
    const names = [...declarationsIn(def.members).keys()];
    const spare = uniqueNames([...dialect.reservedKeys, ...names]);
    const renamed = new Map(
      names.filter((name) => dialect.reservedKeys.includes(name)).map((name) => [name, spare(`${name}_`)]),
    );
    this.key = (name) => renamed.get(name) ?? name;
    this.spareKey = spare;
  }
}

/**
 * Code for one struct depends on facts that turn up in the code for others. So all of it is written again, round
 * after round, until a round teaches nothing new.
 */
export class Program {
  hasLearnt = false;
  /** The first of the round. It counts only in the last, since an earlier one may lack a fact. */
  refusal?: Unexportable;
  usesOffsets = false;
  /** A struct is written apart and then moved into place, so offsets inside it would be wrong. */
  movesStructs = false;
  readonly enums = new Map<EnumDef, { name: string; labels: readonly string[] }>();
  /** The definition of each code page in use, by its constant's name. */
  readonly codePages = new Map<string, string>();
  /** Every name at the top level of the generated file. */
  readonly globals: string[];
  private readonly facts = new Map<StructDef, StructFacts>();
  private readonly kinds = new Map<Computed | Expr, Kind>();
  private readonly unique: (wanted: string) => string;

  constructor(
    readonly structs: Structs,
    readonly dialect: Dialect,
  ) {
    const pages = ENCODINGS.map(({ id }) => id.toUpperCase());
    this.globals = [...dialect.keywords, ...runtimeNames(dialect), ...pages, "parse", "build", "r", "w", "v", "_"];
    this.unique = uniqueNames(this.globals);
  }

  startRound(): void {
    [this.hasLearnt, this.refusal] = [false, undefined];
  }

  /** Notes a refusal and goes on, so that the round still learns from the rest. */
  tolerating<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unexportable)) throw error;
      this.refusal ??= error;
      return undefined;
    }
  }

  private global(wanted: string): string {
    const name = this.unique(wanted);
    this.globals.push(name);
    return name;
  }

  /** Types start with a capital and locals do not, so the two never meet. */
  private typeName(name: string): string {
    return this.global(
      identifier(name).replace(/^_*(.?)/, (_, first: string) =>
        /[a-z]/i.test(first) ? first.toUpperCase() : `T${first}`,
      ),
    );
  }

  of(def: StructDef): StructFacts {
    let facts = this.facts.get(def);
    if (facts) return facts;
    const type = this.typeName(def === this.structs.root ? "Root" : def.name || "Part");
    const [read = "", write = ""] = ["read", "write"].map((verb) => this.global(this.dialect.name(verb + type)));
    this.facts.set(def, (facts = new StructFacts(type, read, write, def, this.dialect)));
    return facts;
  }

  enumOf(def: EnumDef): { name: string; labels: readonly string[] } {
    let named = this.enums.get(def);
    if (named) return named;
    const unique = uniqueNames(this.dialect.reservedLabels);
    // Python gives names with a leading underscore special meanings in an enum.
    const labels = def.members.map(({ label }) => unique(identifier(label).replace(/^_/, "x_")));
    this.enums.set(def, (named = { name: this.typeName(def.name || "Labels"), labels }));
    return named;
  }

  encoding(id: string): string {
    const known = this.dialect.encoding(id);
    if (known) return known;
    const encoding = loadedEncoding(id);
    const isMultiByte = ENCODINGS.find((each) => each.id === id)?.group === "East Asian";
    if (!encoding || isMultiByte) refuse(`the encoding ${id}`);
    const name = id.toUpperCase();
    const table = () => encoding.decode(Uint8Array.from(Array(256).keys())).text;
    if (!this.codePages.has(name))
      this.codePages.set(name, `${this.dialect.name("codePage")}(${this.dialect.string(table())})`);
    return name;
  }

  knows(def: StructDef, fact: Fact, name = ""): boolean {
    return this.of(def).known.has(`${fact} ${name}`);
  }

  learn(def: StructDef, fact: Fact, name = ""): void {
    this.hasLearnt ||= !this.knows(def, fact, name);
    this.of(def).known.add(`${fact} ${name}`);
  }

  learnNeed(def: StructDef, key: string, need: Need): void {
    const { needs } = this.of(def);
    this.hasLearnt ||= !needs.has(key);
    if (!needs.has(key)) needs.set(key, need);
  }

  /** The key under which `parse` stores an expression's value. */
  remember(def: StructDef, expr: Expr): string {
    const { remembered, spareKey } = this.of(def);
    this.hasLearnt ||= !remembered.has(expr);
    const key = remembered.get(expr) ?? spareKey("_seen");
    remembered.set(expr, key);
    return key;
  }

  private grow<Key>(kinds: Map<Key, Kind>, key: Key, kind: Kind): void {
    const known = kinds.get(key) ?? UNKNOWN;
    if (covers(known, kind)) return;
    kinds.set(key, widened(join(known, kind)));
    this.hasLearnt = true;
  }

  learnKind(subject: Computed | Expr, kind: Kind): void {
    this.grow(this.kinds, subject, kind);
  }

  learnParameter(def: StructDef, name: string, kind: Kind): void {
    this.grow(this.of(def).parameters, name, kind);
  }

  parameterKind(defs: readonly StructDef[], name: string): Kind {
    return join(...defs.map((def) => this.of(def).parameters.get(name) ?? UNKNOWN));
  }

  valueKind(subject: Field | Computed | Expr): Kind {
    return subject.kind === "field" ? kindOf(subject.type) : (this.kinds.get(subject) ?? UNKNOWN);
  }

  fieldKind(def: StructDef, name: string): Kind {
    return join(...(declarationsIn(def.members).get(name)?.members ?? []).map((member) => this.valueKind(member)));
  }

  /** As TypeScript spells it. */
  typeText(kind: Kind): string {
    switch (kind.is) {
      case "int":
      case "float":
        return isWide(kind) ? "bigint" : "number";
      case "bool":
        return "boolean";
      case "text":
        return "string";
      case "bytes":
        return "Uint8Array";
      case "struct":
        return this.of(kind.def).type;
      case "array":
        return `${this.typeText(kind.element).replace(/^.* \| .*$/, "($&)")}[]`;
      case "mixed":
        return [...new Set(kind.variants.map((variant) => this.typeText(variant)))].join(" | ") || "unknown";
    }
  }
}

/** A variable that is declared only if something uses it. */
export class Lazy {
  name?: string;

  constructor(private readonly make: () => string) {}

  use(): string {
    return (this.name ??= this.make());
  }
}

/** The function that reads or writes one struct. Its value is `v`. */
export class Body {
  /** The fields that have been passed so far. */
  readonly declared = new Set<string>();
  private notes = 0;
  private readonly unique: (wanted: string) => string;
  private readonly variables = new Map<string, string>();

  constructor(
    readonly program: Program,
    readonly def: StructDef,
    readonly isWriting: boolean,
  ) {
    this.unique = uniqueNames(program.globals);
  }

  local(wanted: string): string {
    return this.unique(
      identifier(this.program.dialect.name(wanted)).replace(/^[A-Z]+/, (capitals) => capitals.toLowerCase()),
    );
  }

  /** A key for the note on what has no name, such as padding. A reader and a writer make the same ones. */
  noteKey(): string {
    return `#${++this.notes}`;
  }

  lazy(wanted: string): Lazy {
    return new Lazy(() => this.local(wanted));
  }

  /** The same local for the same key. */
  variable(key: string, wanted: string): string {
    const name = this.variables.get(key) ?? this.local(wanted);
    this.variables.set(key, name);
    return name;
  }
}

export interface Context {
  readonly body: Body;
  readonly program: Program;
  readonly dialect: Dialect;
  /** The variable of the reader or the writer. */
  readonly stream: string;
  /** The expression that reads a type, for `peek`. */
  read(context: Context, type: Type): Code;
  readonly it?: Code;
  /** The field that `it` is. */
  readonly itName?: string;
  readonly index?: Lazy;
  /** Holds `$pos` where the stream will have moved on. */
  readonly position?: Lazy;
  /** The expression runs once every field is known. */
  readonly isDeferred?: boolean;
}

/** Thrown where a writer meets an expression that looks at bytes which it has yet to write. */
export class NeedsInput extends Error {}

/** Undefined where the code would need the input. */
export function withoutInput<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof NeedsInput) return undefined;
    throw error;
  }
}

/** A call of the runtime. Arguments that are left out at the end take their defaults. */
export function call({ dialect }: Context, name: string, ...args: (string | undefined)[]): string {
  const given = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
  return `${dialect.name(name)}(${given.map((each) => each ?? dialect.none).join(", ")})`;
}

export const method = (context: Context, name: string, ...args: (string | undefined)[]): string =>
  `${context.stream}.${call(context, name, ...args)}`;

/** A call of one of the stream's methods, as a statement. */
export const act = (context: Context, name: string, ...args: (string | undefined)[]): string =>
  context.dialect.statement(method(context, name, ...args));

/** The key of one of the function's own fields, as a literal. */
export const keyLiteral = ({ program, body, dialect }: Context, name: string): string =>
  dialect.string(program.of(body.def).key(name));

/** Runs `make` with `$pos` fixed at the present position. */
export function atPosition(context: Context, make: (context: Context) => string[]): string[] {
  const position = context.body.lazy("position");
  const lines = make({ ...context, position });
  return position.name ? [context.dialect.declare(position.name, `${context.stream}.offset`), ...lines] : lines;
}
