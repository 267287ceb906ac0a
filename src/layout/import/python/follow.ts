/** Follows a script's statements without its data. Nothing is run: values are worked out as far as the text gives them. */
import { parseInteger } from "../../../bytes/integer";
import type { Span } from "../../model";
import { Fault } from "../fault";
import { Amount } from "./amount";
import { ctypeIn, ROOT_CLASS, structureOf } from "./ctypes";
import { choose, repeatPasses } from "./flow";
import {
  callLibrary,
  FILE_METHODS,
  fileMethod,
  fillArray,
  filledArray,
  formatOf,
  overlay,
  STRUCT_FUNCTIONS,
} from "./library";
import { arrayMethod, isInPlace, newByteOrder, reshape, view } from "./numpy";
import {
  applyBinary,
  applyUnary,
  fieldIn,
  formatValue,
  isAboutEnd,
  isStored,
  itemAt,
  joined,
  stringMethod,
  truthOf,
} from "./operators";
import { reordered } from "./record";
import { Call, type Script } from "./script";
import type { Branch, Statement, Syntax } from "./syntax";
import {
  amountOf,
  type Class,
  constantOf,
  endOf,
  isTyped,
  itemsIn,
  numberValue,
  type Scope,
  type Value,
  type ValueOf,
} from "./value";

const MAX_DEPTH = 300;
const MAX_UNROLLED = 10_000;
const CONSTANTS = new Map([
  ["True", 1],
  ["False", 0],
]);
/** Modules whose `open` gives other bytes than the file's. */
const DECOMPRESSORS = /^(?:gzip|bz2|lzma|zstd|zstandard|lz4|frame)$/;
const HARMLESS = /^(?:print|repr|type|isinstance|hasattr|fstat|stat|exists|isfile|format|info|debug)$/;
/** What makes other bytes of those that it is given. */
const TRANSFORMS =
  /decompress|decrypt|decode|inflate|reversed|unescape|unstuff|xor|^(?:load|replace|r?split|[lr]?strip|r?partition|translate|remove(?:pre|suf)fix)$/;
const RECORD_MODULES = /^(?:rec|records)$/;

type SyntaxOf<Kind extends Syntax["kind"]> = Syntax & { readonly kind: Kind };

/** `self.width`, `header["width"]` and `len(width)` all name `width`. */
function labelOf(syntax: Syntax | undefined): string | undefined {
  if (syntax?.kind === "name") return syntax.text === "_" ? undefined : syntax.text;
  if (syntax?.kind === "attribute") return syntax.name;
  if (syntax?.kind === "unary") return labelOf(syntax.operand);
  if (syntax?.kind === "index") return syntax.index.kind === "string" ? syntax.index.text : labelOf(syntax.of);
  if (syntax?.kind !== "call") return undefined;
  return labelOf(
    syntax.callee.kind === "attribute" && syntax.callee.name === "encode" ? syntax.callee.of : syntax.args[0]?.value,
  );
}

const isStarred = (syntax: Syntax) => syntax.kind === "unary" && syntax.operator === "*";

/** Gives a name to what was read, unless it has one. */
function label(value: Value, name: string | undefined): void {
  if (value.kind === "part" && value.index !== undefined) value.read.format?.name(value.index, 1, name);
  else if (value.kind === "values") {
    const { format } = value.read;
    const isAll = value.to - value.from === format?.valueCount;
    if (isAll) value.read.name ??= name;
    if (!isAll || format.codes.length === 1) format?.name(value.from, value.to - value.from, name, isAll);
  } else if (value.kind === "read")
    value.read.name = value.read.base ? (name ?? value.read.name) : (value.read.name ?? name);
  else if (value.kind === "part" && /^#\d+(?:\[0\])?$/.test(value.term)) value.read.name ??= name;
  else if (value.kind === "bytes" && value.raw?.start.equals(value.start)) {
    value.raw.name ??= name;
    if (value.raw.base && name) value.raw.base.isReplaced = true;
  }
}

export class Follower {
  /** The lines that do not parse. */
  readonly faults = new Set<Fault>();
  /** The values of the top level's statements, for a text that is only a format or a type. */
  readonly results: Value[] = [];
  /** The latest step of a statement that was followed to its end. */
  lastFinishedId = 0;
  private readonly globals: Scope = { id: 0 };
  private scope = this.globals;
  private depth = 0;
  private readonly uncalled = new Map<Syntax, ValueOf<"function">>();
  private readonly running = new Set<Syntax>();
  private returned: Value | undefined;
  /** The conditions on the file's values that leave the loop at hand. */
  private exits: Span[] = [];
  private last: Statement | undefined;

  constructor(private readonly script: Script) {}

  /** Follows the top level, and then each function that nothing calls. */
  follow(statements: readonly Statement[]): void {
    this.last = statements.at(-1);
    this.block(statements);
    const fields = this.lookUp("_fields_");
    if (fields) {
      this.script.warn(
        fields.span,
        "These fields have no class around them, so they are taken for those of a plain Structure",
      );
      const bases = [this.script.unknown(fields.span, "Structure")];
      this.asCtype({ kind: "class", name: "Record", scope: this.globals, fields: [], bases, span: fields.span });
    }
    const mentions = new Map<string, number>();
    for (const [word] of this.script.text.matchAll(/\w+/g)) mentions.set(word, (mentions.get(word) ?? 0) + 1);
    const isEntry = ({ span }: Value) => mentions.get(this.script.text.slice(span.from, span.to)) === 1;
    const functions = [...this.uncalled.values()];
    for (const callee of [...functions.filter(isEntry), ...functions]) {
      if (!this.uncalled.has(callee.syntax)) continue;
      this.callFunction(this.uncalled.get(callee.syntax) ?? callee, new Call([], new Map(), callee.span, callee.span));
    }
  }

  /** Whether the script goes on after it. */
  private block(statements: readonly Statement[]): boolean {
    return statements.every((statement) => this.statement(statement));
  }

  private statement(statement: Statement): boolean {
    const { script } = this;
    const { statementStart, replaced } = script;
    script.statementStart = script.lastId;
    script.replaced = statement === this.last || statement.kind === "return" ? undefined : null;
    const goesOn = this.perform(statement);
    Object.assign(script, { statementStart, replaced });
    this.lastFinishedId = script.lastId;
    return goesOn;
  }

  private perform(statement: Statement): boolean {
    switch (statement.kind) {
      case "expression": {
        const value = this.evaluate(statement.value);
        if (this.scope === this.globals || statement.value.kind === "assignment") this.results.push(value);
        return true;
      }
      case "return": {
        const value = this.evaluate(statement.value);
        if (!this.returned || this.returned.kind === "none") this.returned = value;
        return false;
      }
      case "exit":
        return false;
      case "import":
        for (const [alias, { text, span }] of statement.aliases) this.set(alias, this.script.unknown(span, text));
        return true;
      case "if":
        return this.branch(statement.branches);
      case "while":
        this.loopWhile(statement.test, statement.body);
        return true;
      case "for":
        this.loopOver(statement.target, statement.over, () => this.block(statement.body));
        return true;
      case "class":
        this.defineClass(statement);
        return true;
      case "fault":
        this.faults.add(statement.fault);
        return true;
      case "delete":
        for (const target of statement.targets) if (target.kind === "index") this.remove(target);
        return true;
      case "annotation":
        return true;
    }
  }

  /** `del data[:4]` leaves the rest. What any other deletion leaves is not followed. */
  private remove({ of, index, span }: SyntaxOf<"index">): void {
    const whole = this.evaluate(of);
    if (whole.kind === "dict" || index.kind === "string") return;
    const [from, to, step] = index.kind === "slice" ? index.bounds : [];
    const isHead = to && !step && (!from || constantOf(this.evaluate(from)) === 0);
    const rest = isHead && this.evaluate({ kind: "slice", bounds: [to, undefined], span });
    this.assign(of, rest ? itemAt(this.script, whole, rest, span) : this.script.unknown(span, "", span));
  }

  private branch([first, ...others]: readonly Branch[]): boolean {
    if (!first?.test) return this.block(first?.body ?? []);
    const { span } = first.test;
    const test = this.evaluate(first.test);
    const truth = truthOf(test);
    if (truth !== undefined) return truth ? this.block(first.body) : this.deeper(span, () => this.branch(others));
    const leaves = first.body.some(
      (each) => each.kind === "return" || (each.kind === "exit" && /break|return|continue/.test(each.word)),
    );
    if (leaves && isStored(test)) this.exits.push(span);
    const ways = [() => this.block(first.body), () => this.deeper(span, () => this.branch(others))];
    choose(this.script, { span, isStored: isStored(test), ways });
    return true;
  }

  private deeper<T>(span: Span, work: () => T): T {
    this.script.spend(1, span);
    if (this.depth >= MAX_DEPTH)
      throw new Fault(span, `Calls and expressions nest deeper than the limit of ${MAX_DEPTH}`);
    this.depth++;
    const result = work();
    this.depth--;
    return result;
  }

  /** Runs a loop, and warns of the conditions that would end it sooner. */
  private watched<T>(work: () => T): T {
    const { exits, script } = this;
    this.exits = [];
    const known = script.steps.length;
    const result = work();
    if (script.steps.slice(known).some(({ kind }) => kind === "loop")) {
      for (const span of this.exits)
        script.warn(
          span,
          `The condition ${script.quote(span)} is not followed: the layout reads every record whole, and does not stop at it`,
        );
    }
    this.exits = exits;
    return result;
  }

  private loopWhile(test: Syntax, body: readonly Statement[]): void {
    const enter = () => {
      const value = this.evaluate(test);
      // A read is taken to give all that it asks for, so a test of its length is known too.
      const isEndless = truthOf(value) && (test.kind !== "binary" || /len\(|read/.test(this.script.quote(test.span)));
      if (!isEndless && !isAboutEnd(value)) this.exits.push(test.span);
    };
    this.watched(() => repeatPasses(this.script, { span: test.span, enter, body: () => this.block(body) }, false));
  }

  /** The item of that pass. */
  private itemOf(over: Value, pass: number): Value {
    const { span } = over;
    const index = Amount.of(pass);
    if (over.kind === "range") return numberValue(over.start.plus(over.step.times(index)), span);
    if (over.kind === "calls") return this.call(over.callee, new Call([], new Map(), span, span));
    if (over.kind === "enumerated")
      return { kind: "tuple", items: [numberValue(over.start.plus(index), span), this.itemOf(over.of, pass)], span };
    if (over.kind === "read" && over.read.format)
      return { kind: "values", read: over.read, from: 0, to: over.read.format.valueCount, span };
    if (this.script.isUsedAsFile(over)) this.script.loseCursor(over, span);
    return itemsIn(over)?.[pass] ?? this.script.pieceOf(over, span);
  }

  /** Tells whether every pass was followed. */
  private loopOver(target: Syntax, syntax: Syntax, body: () => unknown): boolean {
    const { script } = this;
    const { span } = syntax;
    const over = this.evaluate(syntax);
    const inner = over.kind === "enumerated" ? over.of : over;
    const enter = (pass: number) => this.assign(target, this.itemOf(over, pass));
    const isOpen = inner.kind === "calls" || (inner.kind === "unknown" && inner.name === "");
    const count = inner.kind === "range" ? inner.count : isOpen ? undefined : Amount.unknown(span);
    const known = itemsIn(inner)?.length ?? count?.constant ?? Infinity;
    if (!itemsIn(inner) && known > 0) {
      const outcome = this.watched(() => repeatPasses(script, { span, count, enter, body }, known <= MAX_UNROLLED));
      if (outcome !== "idle") return false;
    }
    for (let pass = 0; pass < known; pass++) {
      script.spend(1, span);
      enter(pass);
      body();
    }
    return true;
  }

  private comprehension({ item, target, over, span }: SyntaxOf<"comprehension">): Value {
    const items: Value[] = [];
    const key = `items ${this.script.identity()}`;
    // The state holds how many items count, so that those of passes that were only tried do not.
    const counted = () => amountOf(this.script.state.get(key) ?? numberValue(0, span)).constant ?? 0;
    const isWhole = this.loopOver(target, over, () => {
      const at = counted();
      items[at] = this.evaluate(item);
      this.script.state.set(key, numberValue(at + 1, span));
    });
    const loop = this.script.steps.at(-1);
    if (isWhole && item.kind !== "comprehension") return { kind: "list", items: items.slice(0, counted()), span };
    return loop?.kind === "loop" && loop.span === over.span
      ? { kind: "loop", loop, span }
      : this.script.unknown(span, "", item.kind === "call" ? undefined : span);
  }

  private set(name: string, value: Value, scope = this.scope): void {
    this.script.state.set(`${scope.id} ${name}`, value);
  }

  private lookUp(name: string): Value | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.outer) {
      const value = this.script.state.get(`${scope.id} ${name}`);
      if (value) return value;
    }
    return undefined;
  }

  private memberOf(owner: Class, name: string): Value | undefined {
    this.script.spend(1, owner.bases[0]?.span ?? { from: 0, to: 0 });
    const own = this.script.state.get(`${owner.scope.id} ${name}`);
    if (own) return own;
    for (const base of owner.bases) {
      const outer = classOf(base);
      const value = outer && this.deeper(base.span, () => this.memberOf(outer, name));
      if (value) return value;
    }
    return undefined;
  }

  private defineClass({ name: { text: name, span }, bases, body }: Statement & { kind: "class" }): void {
    const { scope: outer } = this;
    const scope = { id: this.script.identity(), outer };
    const fields = body.flatMap((each) => (each.kind === "annotation" ? [each.name] : []));
    const value: ValueOf<"class"> = {
      kind: "class",
      name,
      scope,
      fields,
      bases: bases.map((base) => this.evaluate(base)),
      span,
    };
    this.scope = scope;
    this.block(body);
    this.scope = outer;
    const type = this.asCtype(value);
    this.set(name, type);
    for (const [syntax, method] of this.uncalled)
      if (method.scope === scope) this.uncalled.set(syntax, { ...method, self: type });
  }

  private rootOf({ bases }: Class): string | undefined {
    for (const base of bases) {
      const owner = classOf(base);
      const root = owner
        ? this.deeper(base.span, () => this.rootOf(owner))
        : base.kind === "unknown"
          ? base.name
          : undefined;
      if (root && ROOT_CLASS.test(root)) return root;
    }
    return undefined;
  }

  /** The `ctypes` type that a class defines, or else the class. */
  private asCtype(owner: ValueOf<"class">): Value {
    const { script } = this;
    const { name, span } = owner;
    const fields = script.state.get(`${owner.scope.id} _fields_`);
    const base = owner.bases.map(ctypeIn).find((each) => each !== undefined);
    if (!fields) return base ? { kind: "ctype", element: base, owner, span } : owner;
    const root = this.rootOf(owner);
    const stranger = owner.bases.find(
      (each) => each.kind === "unknown" && !ROOT_CLASS.test(each.name) && each.name !== "object",
    );
    if (stranger || !root) {
      const place = stranger?.span ?? span;
      script.warn(
        place,
        `${script.quote(place)} is not a ctypes class that is known here. It is taken to add no fields, packing or byte order`,
      );
    }
    const attribute = (key: string) => this.memberOf(owner, key);
    const element = structureOf({ name, root: root ?? "Structure", base, fields, attribute }, (at, message) =>
      script.warn(at, message),
    );
    const type: Value = { kind: "ctype", element, owner, span };
    script.definitions.push(type);
    return type;
  }

  private assign(target: Syntax, value: Value): void {
    const { script } = this;
    if (target.kind === "tuple" || target.kind === "list") return this.spread(target.items, value);
    if (target.kind === "unary") return this.assign(target.operand, value);
    const isElement = target.kind === "index" && target.index.kind !== "string";
    if (value.kind === "loop") value.loop.name ??= labelOf(target);
    else label(value, isElement && value.kind !== "part" ? undefined : labelOf(target));
    if (target.kind === "name") return this.set(target.text, value);
    if (target.kind !== "attribute" && target.kind !== "index") return undefined;
    const of = this.evaluate(target.of);
    const owner = classOf(of);
    if (target.kind === "index") {
      const key = this.evaluate(target.index);
      if (of.kind === "dict" && key.kind === "string") {
        script.spend(of.entries.size, target.span);
        this.assign(target.of, { ...of, entries: new Map(of.entries).set(key.text, value) });
      } else if (of.kind === "list") this.assign(target.of, script.unknown(target.span));
      else if (of.kind === "unknown" && key.kind === "string")
        script.state.set(`attribute ${of.source.id} ${key.text}`, value);
    } else if (of.kind === "read" && target.name === "shape")
      this.assign(target.of, reshape(script, of.read, value, undefined, target.span, true));
    else if (of.kind === "read" && target.name === "dtype")
      this.assign(target.of, view(script, of.read, value, target.span, true));
    else if (owner) {
      this.set(target.name, value, owner.scope);
      if (target.name === "_fields_" && of.kind === "class") this.assign(target.of, this.asCtype(of));
    } else if (of.kind === "unknown") script.state.set(`attribute ${of.source.id} ${target.name}`, value);
    else if (of.kind === "dtype")
      script.warn(target.span, `The assignment to ${script.quote(target.span)} is not followed`);
    return undefined;
  }

  /** Names go one to a value, as in Python; or else one to each code of a format, where that is their number. */
  private spread(targets: readonly Syntax[], value: Value): void {
    const { script } = this;
    const star = targets.findIndex(isStarred);
    const items = itemsIn(value);
    if (value.kind !== "values") {
      const isArray = value.kind === "read" && star < 0;
      targets.forEach((target, index) => {
        const stored =
          isArray && (targets.length === 1 || value.read.shape.length === 1) ? this.quietItem(value, index) : undefined;
        const item = items?.length === targets.length && star < 0 ? items[index] : stored;
        if (item && isArray && targets.length > 1 && target.kind === "name") this.set(target.text, item);
        else this.assign(target, item ?? script.pieceOf(value, target.span));
      });
      return;
    }
    const spare = value.to - value.from - targets.length;
    const codes = value.read.format?.codes ?? [];
    const isOnePerValue = star < 0 ? spare === 0 : spare >= -1;
    if (!isOnePerValue && targets.length !== codes.length) {
      const { span } = targets[1] ?? targets[0] ?? value;
      throw new Fault(span, `There are ${targets.length} names, but the format has ${value.to - value.from} values`);
    }
    let from = value.from;
    targets.forEach((target, index) => {
      const count = isOnePerValue ? (index === star ? spare + 1 : 1) : (codes[index]?.count ?? 1);
      const isOne = count === 1 && index !== star;
      value.read.format?.name(from, count, labelOf(target));
      this.assign(target, isOne ? formatValue(value, from, target.span) : { ...value, from, to: from + count });
      from += count;
    });
  }

  /** An element of an array, taken with all the others, so that none is lost. */
  private quietItem(of: Value, index: number): Value {
    const { script } = this;
    const { statementStart } = script;
    script.statementStart = script.lastId;
    const item = itemAt(script, of, numberValue(index, of.span), of.span);
    script.statementStart = statementStart;
    return item;
  }

  private evaluate(syntax: Syntax): Value {
    return this.deeper(syntax.span, () => this.valueOf(syntax));
  }

  private each(items: readonly Syntax[]): Value[] {
    return items.flatMap((item) => {
      const value = this.evaluate(item);
      const spread = isStarred(item) ? itemsIn(value) : undefined;
      this.script.spend(spread?.length ?? 0, item.span);
      return spread ?? [value];
    });
  }

  private valueOf(syntax: Syntax): Value {
    const { script } = this;
    const { span } = syntax;
    switch (syntax.kind) {
      case "name":
        return this.named(syntax);
      case "number": {
        const value = /^[\d.e+]+$/.test(syntax.text)
          ? Number(syntax.text)
          : parseInteger(syntax.text.replace(/l$/i, ""));
        return typeof value === "number" && Number.isSafeInteger(value)
          ? numberValue(value, span)
          : script.unknown(span);
      }
      case "string":
        return syntax;
      case "joined":
        return joined(script, this.each(syntax.items), span);
      case "tuple":
      case "list":
        return { kind: syntax.kind, items: this.each(syntax.items), span };
      case "slice":
        return {
          kind: "slice",
          items: syntax.bounds.map((bound) => (bound ? this.evaluate(bound) : { kind: "none", span })),
          span,
        };
      case "dict": {
        const entries = syntax.entries.map(([keySyntax, valueSyntax]) => {
          const key = this.evaluate(keySyntax);
          const value = keySyntax === valueSyntax ? key : this.evaluate(valueSyntax);
          if (key.kind === "string") label(value, key.text);
          return [key.kind === "string" ? key.text : amountOf(key).text, value] as const;
        });
        return { kind: "dict", entries: new Map(entries), span };
      }
      case "attribute":
        return this.attribute(this.evaluate(syntax.of), syntax.name, span);
      case "index": {
        const [of, index] = [this.evaluate(syntax.of), this.evaluate(syntax.index)];
        const isKey = of.kind === "unknown" && index.kind === "string";
        return isKey ? this.attribute(of, index.text, span) : itemAt(script, of, index, span);
      }
      case "call":
        return this.evaluateCall(syntax);
      case "unary":
        return applyUnary(script, syntax.operator, this.evaluate(syntax.operand), span);
      case "binary":
        return applyBinary(script, syntax.operator, this.evaluate(syntax.left), this.evaluate(syntax.right), span);
      case "conditional":
        return this.conditional(syntax);
      case "assignment": {
        script.replaced = syntax.target.kind === "name" ? this.lookUp(syntax.target.text) : undefined;
        const known = script.steps.length;
        const value = this.evaluate(syntax.value);
        this.assign(syntax.target, value);
        this.noteMask(syntax);
        // A lone value keeps the name of what is worked out from it.
        const [read, other] = script.steps.slice(known).filter(isTyped);
        const format = read?.kind === "read" && !other && read.shape.length === 0 ? read.format : undefined;
        if (format?.valueCount === 1 && value.kind !== "bytes") format.name(0, 1, labelOf(syntax.target), true);
        return value;
      }
      case "comprehension":
        return this.comprehension(syntax);
      case "function": {
        const value = { kind: "function", syntax, scope: this.scope, span } as const;
        if (this.running.size === 0) this.uncalled.set(syntax, value);
        return value;
      }
    }
  }

  /** `data[i] ^= key` makes other bytes of a buffer. */
  private noteMask({ target, value, span }: SyntaxOf<"assignment">): void {
    if (target.kind !== "index" || target.of.kind !== "name" || value.kind !== "binary" || value.operator !== "^")
      return;
    const { kind } = this.named(target.of);
    if (kind === "bytes" || kind === "unknown") this.set(target.of.text, this.script.unknown(span, "", span));
  }

  private named({ text, span }: { text: string; span: Span }): Value {
    const known = this.lookUp(text);
    // Most values keep the place where they are written, so that a mistake in them can be shown.
    if (known) return isStored(known) ? { ...known, span } : known;
    const constant = CONSTANTS.get(text);
    if (constant !== undefined) return numberValue(constant, span);
    if (text === "None") return { kind: "none", span };
    if (text === "__name__") return { kind: "string", text: "__main__", span };
    return this.remembered(`name ${text}`, text, span);
  }

  /** What the script never defines is the same unknown wherever it is named. */
  private remembered(key: string, name: string, span: Span): Value {
    const value = this.script.undefinedNames.get(key) ?? this.script.unknown(span, name);
    this.script.undefinedNames.set(key, value);
    return { ...value, span };
  }

  private conditional({ test, then, otherwise, span }: SyntaxOf<"conditional">): Value {
    const { script } = this;
    const condition = this.evaluate(test);
    const truth = truthOf(condition);
    const isFilter = otherwise.span === test.span;
    if (truth !== undefined) return !truth && isFilter ? script.unknown(span) : this.evaluate(truth ? then : otherwise);
    const values: Value[] = [];
    const ways = [then, otherwise].map((way) => () => {
      values.push(this.evaluate(way));
      return true;
    });
    choose(script, { span: test.span, isStored: isStored(condition), ways });
    return values.find((value) => value.kind !== "number" && isStored(value)) ?? script.unknown(span);
  }

  private attribute(of: Value, name: string, span: Span): Value {
    const { script } = this;
    const owner = classOf(of);
    const member = owner && this.memberOf(owner, name);
    if (member) return member.kind === "function" ? { ...member, self: of } : member;
    const field = of.kind === "read" || of.kind === "part" ? fieldIn(of, name, span) : undefined;
    if (field) return field;
    const simple = /^__ctype_[bl]e__$/.test(name) ? ctypeIn(of) : undefined;
    if (simple) return { kind: "ctype", element: reordered(simple, name.includes("be") ? "big" : "little"), span };
    if (of.kind === "struct" && name === "size")
      return this.call({ kind: "method", of, name: "calcsize", span }, new Call([], new Map(), span, span));
    if (of.kind === "struct" && name === "format") return of.format;
    if (of.kind === "dtype" && name === "itemsize") return numberValue(of.element.bytes, span);
    if (of.kind === "dtype" && name === "descr") return of;
    if (of.kind === "dict" && of.entries.has(name)) return of.entries.get(name) ?? of;
    if (of.kind === "read" && name === "dtype") return { kind: "dtype", element: of.read.element, span };
    if (of.kind === "read" && name === "itemsize") return numberValue(of.read.element.bytes, span);
    if ((of.kind === "read" || of.kind === "part") && /^(?:contents|value)$/.test(name)) return of;
    if (isStored(of) && /^(?:T|real|imag)$/.test(name)) return script.notApplied(of, span);
    if (of.kind === "class" && name !== "_make")
      return this.remembered(`attribute of class ${of.scope.id} ${name}`, name, span);
    if (of.kind !== "unknown") return { kind: "method", of, name, span };
    const key = `attribute ${of.source.id} ${name}`;
    return script.state.get(key) ?? this.remembered(key, name, span);
  }

  private evaluateCall({ callee, args, span }: SyntaxOf<"call">): Value {
    const of = callee.kind === "attribute" ? this.evaluate(callee.of) : undefined;
    const name = callee.kind === "attribute" ? callee.name : "";
    const target = of ? this.attribute(of, name, callee.span) : this.evaluate(callee);
    const positional = args.flatMap(({ keyword, value }) => (keyword === undefined ? [value] : []));
    const isUnpacked = (syntax: Syntax) => syntax.kind === "unary" && syntax.operator === "**";
    const values = this.each(positional.filter((each) => !isUnpacked(each)));
    const keywords = new Map<string, Value>();
    for (const { keyword, value: syntax } of args.filter(
      (each) => each.keyword !== undefined || isUnpacked(each.value),
    )) {
      const value = this.evaluate(syntax);
      if (value.kind === "part") label(value, keyword);
      for (const [key, item] of keyword === undefined && value.kind === "dict"
        ? value.entries
        : [[keyword ?? "**", value] as const])
        keywords.set(key, item);
    }
    const ownSpan = of ? { from: callee.span.to - name.length, to: span.to } : span;
    const call = new Call(values, keywords, span, ownSpan, positional.map(labelOf));
    const isMethod = of?.kind === "unknown" && target.kind === "unknown";
    const result = this.call(isMethod ? { kind: "method", of, name, span } : target, call);
    if (name === "readinto" && result.kind === "read" && positional[0]) {
      this.assign(positional[0], result);
      return numberValue(endOf(result.read).minus(result.read.start), span);
    }
    if (callee.kind === "attribute" && of) this.changeInPlace(callee.of, of, name, call, result);
    return result;
  }

  /** Values never change, so a method that changes its object gives the variable a new one. */
  private changeInPlace(variable: Syntax, of: Value, name: string, call: Call, result: Value): void {
    const { script } = this;
    const { args, span } = call;
    if (result.kind === "read" && (of.kind === "dtype" || (of.kind === "read" && isInPlace(of.read, name, call))))
      this.assign(variable, result);
    const mayBeBytes = of.kind === "bytes" || (of.kind === "unknown" && variable.kind === "name");
    if (mayBeBytes && /^(?:insert|pop|remove|reverse)$/.test(name))
      this.assign(variable, script.unknown(span, "", span));
    if (of.kind !== "list" || !/^(?:append|extend|insert|pop|remove|reverse|sort|clear)$/.test(name)) return;
    const more: Value | undefined =
      name === "append" ? { kind: "list", items: args, span } : name === "extend" ? args[0] : undefined;
    this.assign(variable, more && itemsIn(more) ? applyBinary(script, "+", of, more, span) : script.unknown(span));
  }

  private call(callee: Value, call: Call): Value {
    const { span } = call;
    const type = ctypeIn(callee);
    const known = callee.kind === "unknown" ? this.callNamed(callee.name, call) : undefined;
    if (known) return known;
    if (type) return { kind: "instance", element: type, span };
    if (callee.kind === "function") return this.callFunction(callee, call);
    if (callee.kind === "partial") return this.deeper(span, () => this.call(callee.callee, call.after(...callee.args)));
    if (callee.kind === "class") return this.construct(callee, call);
    return (
      (callee.kind === "method" ? this.callMethod(callee.of, callee.name, call) : undefined) ??
      this.callUnknown(callee, call)
    );
  }

  private callNamed(name: string, call: Call): Value | undefined {
    const [first, ...others] = call.args;
    if (name !== "reshape" || first?.kind !== "read") return callLibrary(this.script, name, call);
    return arrayMethod(this.script, first.read, name, new Call(others, call.keywords, call.span, call.span));
  }

  private callMethod(of: Value, name: string, call: Call): Value | undefined {
    const { script } = this;
    const { span } = call;
    const type = ctypeIn(of);
    if (type && /^from_buffer(?:_copy)?$/.test(name)) {
      const [source, offset] = call.bind(script, "source offset");
      return overlay(script, type, script.bytesOf(source), offset, span);
    }
    const [code, ...others] = call.args;
    const isCast = name === "cast" && code?.kind === "string" && others.length + call.keywords.size === 0;
    const cast = isCast ? formatOf(script, code, span).elementAt(0) : undefined;
    if (cast) return filledArray(script, cast, script.bytesOf(of), span);
    switch (of.kind) {
      case "unknown":
        if (name.startsWith("from_buffer") || (name === "newbyteorder" && of.name))
          throw new Fault(of.span, `${script.quote(of.span)} is not defined here. Paste its definition too`);
        if (name === "view" && call.args.length + call.keywords.size === 1 && code?.kind !== "number")
          return callLibrary(script, "frombuffer", call.after(of));
        if (FILE_METHODS.test(name)) return fileMethod(script, script.fileOf(of), name, call);
        if (name === "open" && DECOMPRESSORS.test(of.name))
          return script.open({ id: script.identity(), madeBy: span }, Amount.of(0), span);
        if (name === "open" && !/^(?:io|os|builtins)$/.test(of.name)) return script.open(of.source, Amount.of(0), span);
        if (
          name.includes("unpack") &&
          Object.hasOwn(STRUCT_FUNCTIONS, name) &&
          of.name !== "struct" &&
          call.args[0]?.kind !== "string"
        )
          throw new Fault(of.span, `${script.quote(of.span)} is not defined here. Paste its definition too`);
        if (/^(?:tobytes|getvalue)$/.test(name)) return of;
        return this.callNamed(RECORD_MODULES.test(of.name) ? `rec.${name}` : name, call);
      case "file":
        return fileMethod(script, of, name, call);
      case "struct":
        return Object.hasOwn(STRUCT_FUNCTIONS, name) ? STRUCT_FUNCTIONS[name]?.(script, call.after(of)) : undefined;
      case "dtype":
        return name === "newbyteorder"
          ? newByteOrder(script, of.element, call)
          : fillArray(script, of.element, name, call);
      case "string":
        if (name === "read_bytes") return { kind: "bytes", ...script.bytesOf(of), span };
        return name === "open"
          ? script.open(script.sourceOf(of), Amount.of(0), span)
          : stringMethod(script, of, name, call);
      case "class":
        return this.construct(of, call);
      case "read":
        return arrayMethod(script, of.read, name, call);
      case "bytes":
        if (name === "decode") return { ...of, span };
        if (FILE_METHODS.test(name)) return fileMethod(script, script.fileOver(of), name, call);
        return name === "tobytes" ? of : undefined;
      case "part":
        return /^(?:decode|r?strip|item|hex)$/.test(name) ? of : undefined;
      case "dict":
        if (name !== "items") return undefined;
        script.spend(of.entries.size, span);
        return {
          kind: "list",
          items: [...of.entries].map(([text, value]) => ({
            kind: "tuple",
            items: [{ kind: "string", text, span }, value],
            span,
          })),
          span,
        };
      // eslint-disable-next-line no-restricted-syntax -- A method of any other value is not followed.
      default:
        return undefined;
    }
  }

  /** A call that is not followed may move a file's cursor, make new bytes of old ones, or name a dtype. */
  private callUnknown(callee: Value, call: Call): Value {
    const { script } = this;
    const { span, ownSpan } = call;
    const name = callee.kind === "method" || callee.kind === "unknown" ? callee.name : "";
    const receiver = callee.kind === "method" ? [callee.of] : [];
    const given = [...receiver, ...call.args, ...call.keywords.values()];
    const type = call.keywords.get("dtype") ?? (name === "astype" ? call.args[0] : undefined);
    if (type) script.mentionedTypes.push(type);
    if (HARMLESS.test(name)) return script.unknown(span);
    for (const value of given) script.loseCursor(value, span);
    if (receiver[0] && isStored(receiver[0])) return script.notApplied(receiver[0], ownSpan);
    if (receiver[0]?.kind === "dtype")
      script.warn(ownSpan, `${script.quote(ownSpan)} is not understood, and is left out`);
    const isNumpy = receiver[0]?.kind === "unknown" && /^(?:np|numpy)$/.test(receiver[0].name);
    if (isNumpy && script.replaced !== null) for (const value of call.args) script.notApplied(value, span);
    const isMade = given.some(({ kind }) => kind === "bytes" || kind === "file") || TRANSFORMS.test(name);
    return script.unknown(span, "", isMade ? span : undefined);
  }

  private construct(owner: ValueOf<"class">, call: Call): Value {
    const { span } = call;
    const initialiser = this.memberOf(owner, "__init__");
    const parameters =
      initialiser?.kind === "function" ? initialiser.syntax.parameters.slice(1).map(({ name }) => name) : undefined;
    const names = parameters ?? owner.fields;
    const [only] = call.args;
    const isSpread = call.args.length === 1 && only?.kind === "values" && only.to - only.from === names.length;
    const args = isSpread ? names.map((_, index) => formatValue(only, only.from + index, span)) : call.args;
    args.forEach((value, index) => label(value, parameters && !isSpread ? undefined : names[index]));
    if (initialiser?.kind === "function") {
      this.callFunction({ ...initialiser, self: owner }, new Call(args, call.keywords, span, span));
      return owner;
    }
    if (names.length === 0) return owner;
    const entries = args.map((value, index) => [names[index] ?? "", value] as const);
    return { kind: "dict", entries: new Map([...entries, ...call.keywords]), span };
  }

  private callFunction({ syntax, scope: home, self }: ValueOf<"function">, call: Call): Value {
    const { script, scope, returned, exits } = this;
    const { span } = call;
    if (this.running.has(syntax)) {
      script.warn(span, `${script.quote(span)} calls its own function, which is not followed`);
      return this.callUnknown(script.unknown(span), call);
    }
    this.uncalled.delete(syntax);
    this.running.add(syntax);
    const takesSelf = self && /^(?:self|cls)$/.test(syntax.parameters[0]?.name ?? "");
    const args = takesSelf ? [self, ...call.args] : call.args;
    this.scope = { id: script.identity(), outer: home };
    syntax.parameters.forEach(({ name, fallback, span: place }, index) => {
      const given = args[index] ?? call.keywords.get(name) ?? (fallback && this.evaluate(fallback));
      this.set(name, given ?? script.unknown(place, name));
    });
    this.returned = undefined;
    this.exits = [];
    const value = this.resultOf(syntax.body) ?? { kind: "none", span };
    Object.assign(this, { scope, returned, exits });
    this.running.delete(syntax);
    return value;
  }

  private resultOf(body: readonly Statement[]): Value | undefined {
    this.block(body);
    return this.returned;
  }
}

const classOf = (value: Value): Class | undefined =>
  value.kind === "class" ? value : value.kind === "ctype" ? value.owner : undefined;
