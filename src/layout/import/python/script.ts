/** All that following a script gathers: its variables, its reads, the types that it defines, and the warnings. */
import { visibleText } from "../../../text/visible";
import type { Span } from "../../model";
import type { Diagnostic } from "../../source";
import { Failure } from "../../failure";
import { Amount, FILE_SIZE, ZERO } from "./amount";
import {
  amountOf,
  type Bytes,
  endOf,
  numberValue,
  type Read,
  type Source,
  type Step,
  type Value,
  type ValueOf,
} from "./value";

const MAX_DEPTH = 300;
const MAX_STEPS = 3_000_000;
const MAX_WARNINGS = 20;
const BYTE = { spelling: "bytes", bytes: 1, align: 1, dimensions: [] };

export class Script {
  private depth = 0;
  /** Variables by scope and name, and the cursors of files. Values never change, so a copy is a snapshot. */
  state = new Map<string, Value>();
  steps: Step[] = [];
  /** The types and formats that it makes, for when it reads nothing. */
  readonly definitions: Value[] = [];
  /** What it passes as a dtype to calls that are not followed. */
  readonly mentionedTypes: Value[] = [];
  readonly undefinedNames = new Map<string, Value>();
  readonly warnings = new Map<string, Diagnostic>();
  /** The id of the latest step. */
  lastId = 0;
  /** Reads past this id belong to the statement at hand. */
  statementStart = 0;
  /** What the statement at hand assigns to held before it. Null if it keeps its result in no other way. */
  replaced: Value | undefined | null = null;
  private lastIdentity = 0;
  private stepsLeft = MAX_STEPS;
  private readonly paths = new Map<string, Source>();

  constructor(readonly text: string) {}

  deeper<T>(span: Span, work: () => T): T {
    this.spend(1, span);
    if (this.depth >= MAX_DEPTH)
      throw new Failure(span, `Calls and expressions nest deeper than the limit of ${MAX_DEPTH}`);
    this.depth++;
    const result = work();
    this.depth--;
    return result;
  }

  spend(steps: number, span: Span): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft >= 0) return;
    throw new Failure(
      span,
      `Following this script takes more than the limit of ${MAX_STEPS.toLocaleString("en")} steps`,
    );
  }

  identity(): number {
    this.lastIdentity++;
    return this.lastIdentity;
  }

  quote({ from, to }: Span): string {
    const code = this.text.slice(from, Math.min(to, from + 200)).replace(/\s+/g, " ");
    return `\`${visibleText(code.length > 60 ? `${code.slice(0, 60)}…` : code)}\``;
  }

  warn(span: Span, message: string): void {
    const key = `${span.from} ${message}`;
    const isLast = this.warnings.size >= MAX_WARNINGS && !this.warnings.has(key);
    const more = "More is not followed than these warnings name";
    this.warnings.set(isLast ? more : key, { severity: "warning", span, message: isLast ? more : message });
  }

  unknown(span: Span, name = "", madeBy?: Span): Value {
    return { kind: "unknown", name, source: { id: this.identity(), madeBy }, amount: Amount.unknown(span), span };
  }

  /** Some part of a value. What was made of other bytes in a way that is not followed stays so. */
  pieceOf(whole: Value, span: Span): Value {
    return this.unknown(span, "", whole.kind === "unknown" ? whole.source.madeBy : undefined);
  }

  /** A read that is not yet among the steps. */
  draft(read: Omit<Read, "kind" | "id">): Read {
    this.lastId++;
    return { ...read, kind: "read", id: this.lastId };
  }

  read(parts: Omit<Read, "kind" | "id">, from?: Bytes): Read {
    const read = this.draft(parts);
    for (let raw = from?.raw; raw && !raw.isReplaced; raw = raw.base) raw.isReplaced = true;
    this.steps.push(read);
    return read;
  }

  /** Whether the statement at hand decides what becomes of the read: it made it, or assigns to its variable. */
  isInHand(read: Read): boolean {
    return read.id > this.statementStart || (this.replaced?.kind === "read" && this.replaced.read === read);
  }

  /** Warns of work on values as they are read. What the script does with them later is its own business. */
  notApplied(value: Value, span: Span): Value {
    const read = value.kind === "read" || value.kind === "values" || value.kind === "part" ? value.read : undefined;
    if (read && this.isInHand(read) && this.steps.includes(read))
      this.warn(span, `${this.quote(span)} is not applied: the layout shows the values as they are stored`);
    return this.unknown(span, "", read && span);
  }

  /** What a path names. How the path was put together does not matter. */
  sourceOf(path: Value | undefined): Source {
    if (path?.kind === "file" || (path?.kind === "unknown" && !path.source.madeBy)) return path.source;
    const place = path?.kind === "unknown" ? `made ${path.source.id}` : path?.span.from;
    const key = path?.kind === "string" ? path.text : `\0${place}`;
    const source = this.paths.get(key) ?? { id: this.identity() };
    this.paths.set(key, source);
    return source;
  }

  open(source: Source, origin: Amount, span: Span): Value {
    const file = { kind: "file", source, cursor: `cursor ${this.identity()}`, origin, span } as const;
    this.seek(file, origin);
    return file;
  }

  /** A name that the script does not define is a file at its start. */
  fileOf(value: ValueOf<"file" | "unknown">): ValueOf<"file"> {
    if (value.kind === "file") return value;
    return { kind: "file", source: value.source, cursor: `cursor of ${value.source.id}`, span: value.span };
  }

  /** A memory map is bytes and a file at once. */
  fileOver({ source, start, span }: ValueOf<"bytes">): ValueOf<"file"> {
    const file = { kind: "file", source, cursor: `cursor over ${source.id}`, origin: start, span } as const;
    if (!this.state.has(file.cursor)) this.seek(file, start);
    return file;
  }

  isUsedAsFile(value: Value): boolean {
    return value.kind === "file" || (value.kind === "unknown" && this.state.has(this.fileOf(value).cursor));
  }

  tell(file: ValueOf<"file">): Amount {
    const cursor = this.state.get(file.cursor) ?? this.state.get(`passed ${file.cursor}`);
    return cursor ? amountOf(cursor) : ZERO;
  }

  seek(file: ValueOf<"file">, to: Amount): void {
    this.state.set(file.cursor, numberValue(to.isUsable ? to : Amount.unknown(file.span), file.span));
  }

  /** A call that is not followed moves a file by an unknown amount. A name may only later turn out to be a file. */
  loseCursor(value: Value, span: Span): void {
    if (value.kind !== "file" && value.kind !== "unknown") return;
    const file = this.fileOf(value);
    const to = this.tell(file).plus(Amount.unknown(span));
    if (this.isUsedAsFile(value)) this.seek(file, to);
    else this.state.set(`passed ${file.cursor}`, numberValue(Amount.unknown(span), span));
  }

  /** Bytes that are taken as they are. They become a field if they get a name, and nothing else reads them. */
  take(source: Source, start: Amount, count: Amount | undefined, span: Span, base?: Read): Read {
    return this.read({ family: "raw", source, start, element: BYTE, shape: [count], base, span });
  }

  /** Whatever is not known to be a part of something else is all of a file. */
  bytesOf(value: Value | undefined): Bytes {
    if (value?.kind === "bytes") return value;
    if (value?.kind === "read" && !value.read.isSwapped) {
      const { read } = value;
      return { source: read.source, start: read.start, end: endOf(read), isSliced: read.isPlaced, raw: read };
    }
    if (value?.kind === "unknown") return { source: value.source, start: ZERO, end: FILE_SIZE };
    const isStored = value?.kind === "part" || value?.kind === "read" || value?.kind === "values";
    const source = isStored ? { id: this.identity(), madeBy: value.span } : this.sourceOf(value);
    return { source, start: ZERO, end: FILE_SIZE };
  }
}

/** A call's arguments. */
export class Call {
  constructor(
    readonly args: readonly Value[],
    readonly keywords: ReadonlyMap<string, Value>,
    readonly span: Span,
    /** From the function's own name on. */
    readonly ownSpan: Span,
    /** The name in each argument, where it has one. */
    readonly labels: readonly (string | undefined)[] = [],
  ) {}

  /** The arguments for these parameters. `None` counts as left out, and any other argument gets a warning. */
  bind(script: Script, parameters: string): (Value | undefined)[] {
    const names = parameters.split(" ");
    const strays = [...this.keywords].filter(([name]) => !names.includes(name));
    for (const [name, { span }] of [...strays, ...this.args.slice(names.length).map((value) => ["", value] as const)])
      script.warn(
        span,
        `The argument ${name === "**" || !name ? script.quote(span) : name} is not understood, and is left out`,
      );
    return names
      .map((name, index) => this.args[index] ?? this.keywords.get(name))
      .map((value) => (value?.kind === "none" ? undefined : value));
  }

  /** The same call, with a value before its arguments. */
  after(...first: Value[]): Call {
    const labels = [...first.map(() => undefined), ...this.labels];
    return new Call([...first, ...this.args], this.keywords, this.span, this.ownSpan, labels);
  }
}
