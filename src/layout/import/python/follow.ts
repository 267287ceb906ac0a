/** Follows a script's statements without its data. Nothing is run: values are worked out as far as the text gives them. */
import { parseInteger } from "../../../bytes/integer";
import type { Span } from "../../model";
import { Failure } from "../../failure";
import { Amount } from "./amount";
import { assign, changeInPlace, isStarred, label, labelOf, remove } from "./assign";
import { asCtype, attribute, memberOf, remembered } from "./attributes";
import { callMethod, callNamed, callUnknown } from "./calls";
import { ctypeIn } from "./ctypes";
import { choose, repeatPasses } from "./flow";
import { applyBinary, applyUnary, formatValue, isAboutEnd, isStored, itemAt, joined, truthOf } from "./operators";
import { Call, type Script } from "./script";
import type { Branch, Statement, Syntax, SyntaxOf } from "./syntax";
import { amountOf, endOf, isTyped, itemsIn, numberValue, type Scope, type Value, type ValueOf } from "./value";

const MAX_UNROLLED = 10_000;
const CONSTANTS = new Map([
  ["True", 1],
  ["False", 0],
]);
export class Follower {
  /** The lines that do not parse. */
  readonly faults = new Set<Failure>();
  /** The values of the top level's statements, for a text that is only a format or a type. */
  readonly results: Value[] = [];
  /** The latest step of a statement that was followed to its end. */
  lastFinishedId = 0;
  private readonly globals: Scope = { id: 0 };
  private scope = this.globals;
  private readonly uncalled = new Map<Syntax, ValueOf<"function">>();
  private readonly running = new Set<Syntax>();
  private returned: Value | undefined;
  /** The conditions on the file's values that leave the loop at hand. */
  private exits: Span[] = [];
  private last: Statement | undefined;

  constructor(readonly script: Script) {}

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
      asCtype(this.script, {
        kind: "class",
        name: "Record",
        scope: this.globals,
        fields: [],
        bases,
        span: fields.span,
      });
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
        for (const target of statement.targets) if (target.kind === "index") remove(this, target);
        return true;
      case "annotation":
        return true;
    }
  }

  private branch([first, ...others]: readonly Branch[]): boolean {
    if (!first?.test) return this.block(first?.body ?? []);
    const { span } = first.test;
    const test = this.evaluate(first.test);
    const truth = truthOf(test);
    if (truth !== undefined)
      return truth ? this.block(first.body) : this.script.deeper(span, () => this.branch(others));
    const leaves = first.body.some(
      (each) => each.kind === "return" || (each.kind === "exit" && /break|return|continue/.test(each.word)),
    );
    if (leaves && isStored(test)) this.exits.push(span);
    const ways = [() => this.block(first.body), () => this.script.deeper(span, () => this.branch(others))];
    choose(this.script, { span, isStored: isStored(test), ways });
    return true;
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
    const enter = (pass: number) => assign(this, target, this.itemOf(over, pass));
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

  set(name: string, value: Value, scope = this.scope): void {
    this.script.state.set(`${scope.id} ${name}`, value);
  }

  private lookUp(name: string): Value | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.outer) {
      const value = this.script.state.get(`${scope.id} ${name}`);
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
    const type = asCtype(this.script, value);
    this.set(name, type);
    for (const [syntax, method] of this.uncalled)
      if (method.scope === scope) this.uncalled.set(syntax, { ...method, self: type });
  }

  evaluate(syntax: Syntax): Value {
    return this.script.deeper(syntax.span, () => this.valueOf(syntax));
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
        return attribute(this.script, this.evaluate(syntax.of), syntax.name, span);
      case "index": {
        const [of, index] = [this.evaluate(syntax.of), this.evaluate(syntax.index)];
        const isKey = of.kind === "unknown" && index.kind === "string";
        return isKey ? attribute(this.script, of, index.text, span) : itemAt(script, of, index, span);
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
        assign(this, syntax.target, value);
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
    return remembered(this.script, `name ${text}`, text, span);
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

  private evaluateCall({ callee, args, span }: SyntaxOf<"call">): Value {
    const of = callee.kind === "attribute" ? this.evaluate(callee.of) : undefined;
    const name = callee.kind === "attribute" ? callee.name : "";
    const target = of ? attribute(this.script, of, name, callee.span) : this.evaluate(callee);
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
      assign(this, positional[0], result);
      return numberValue(endOf(result.read).minus(result.read.start), span);
    }
    if (callee.kind === "attribute" && of) changeInPlace(this, callee.of, of, name, call, result);
    return result;
  }

  private call(callee: Value, call: Call): Value {
    const { span } = call;
    const type = ctypeIn(callee);
    const known = callee.kind === "unknown" ? callNamed(this.script, callee.name, call) : undefined;
    if (known) return known;
    if (type) return { kind: "instance", element: type, span };
    if (callee.kind === "function") return this.callFunction(callee, call);
    if (callee.kind === "partial")
      return this.script.deeper(span, () => this.call(callee.callee, call.after(...callee.args)));
    if (callee.kind === "class") return this.construct(callee, call);
    const result = callee.kind === "method" ? callMethod(this.script, callee.of, callee.name, call) : undefined;
    if (result) return result;
    if (callee.kind === "method" && callee.of.kind === "class") return this.construct(callee.of, call);
    return callUnknown(this.script, callee, call);
  }

  private construct(owner: ValueOf<"class">, call: Call): Value {
    const { span } = call;
    const initialiser = memberOf(this.script, owner, "__init__");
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
      return callUnknown(this.script, script.unknown(span), call);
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
