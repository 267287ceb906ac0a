/** Where in a generated function an expression or a statement stands. */
import { identifier, uniqueNames } from "../../layout/names";
import type { StructDef, Type } from "../../layout/model";
import type { Code } from "./code";
import type { Dialect } from "./dialect";
import type { Program } from "./program";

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
