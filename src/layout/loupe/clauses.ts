/** What follows a field's name and brackets, and the arguments of `text(...)`, `bytes(...)`, `size(...)` and `via(...)`. */
import { constantInteger } from "../constant";
import type { Expr } from "../expression";
import { fail, failUnknown, misspelt, spanOf } from "../failure";
import type { Attribute, Field, Framing, Length, Repeat, Terminator, Transform } from "../model";
import { closest } from "../names";
import type { Compiler } from "./compiler";
import { checkArgumentCount, fieldName } from "./expressions";
import { child, childrenNamed, part, type Syntax } from "./syntax";
import { ATTRIBUTES, type CLAUSES, CLOCK_NAMES, FRAMING_OPTIONS, isIn, TRANSFORMS } from "./vocabulary";

/** Each is its expression, except that `size` is its whole argument list and one without arguments the clause itself. */
export type Clauses = Partial<Record<keyof typeof CLAUSES | "@" | "==" | "=", Syntax>>;

const BARE: readonly (keyof Clauses)[] = ["resync", "owned", "byte_aligned"];
const MAY_BE_BARE: readonly (keyof Clauses)[] = ["fixed", "fixed_size", "locked", "append_only", "on_demand", "root"];

function entriesOf(node: Syntax): [keyof Clauses, Syntax][] {
  if (node.name === "Equals") return [["==", part(node, 0)]];
  if (node.name === "Derived") return [["=", part(node, 0)]];
  if (node.name === "At") {
    const offset = part(node, 0);
    // `magic @ 4 == 7` is a place and a check: no offset is a comparison.
    if (offset.name !== "Binary" || offset.operator !== "==") return [["@", offset]];
    return [
      ["@", part(offset, 0)],
      ["==", part(offset, 1)],
    ];
  }
  if (node.name !== "Clause") return [];
  // The grammar admits only these words.
  const word = part(node, 0).text as keyof Clauses;
  const args = child(node, "Arguments");
  if (BARE.includes(word)) return args ? fail(args, `${word} takes no arguments`) : [[word, node]];
  if (MAY_BE_BARE.includes(word) && !args) return [[word, node]];
  if (word === "size" && args) return [[word, args]];
  if (args?.children.length !== 1) fail(node, `${word} takes one value in parentheses`);
  return [[word, part(args, 0)]];
}

export function clausesOf(declarator: Syntax): Clauses {
  const clauses: Clauses = {};
  for (const [word, value] of declarator.children.flatMap(entriesOf)) {
    if (clauses[word]) fail(value, `this field already has ${word}`);
    clauses[word] = value;
  }
  return clauses;
}

export function onDemandOf(compiler: Compiler, { on_demand: clause }: Clauses): Pick<Field, "onDemand"> {
  return clause ? { onDemand: clause.name === "Clause" ? {} : { condition: compiler.expression(clause) } } : {};
}

/** What the clauses say of where a field starts. */
export function placingClauses(compiler: Compiler, clauses: Clauses): Partial<Field> {
  const { "@": offset, within, byte_aligned: byteAligned } = clauses;
  for (const word of ["within", "on_demand", "owned", "new_at", "aligned"] as const) {
    const clause = clauses[word];
    if (clause && !offset) fail(clause, `${word} is for a field with an offset: add @`);
  }
  if (!offset) return byteAligned ? { byteAligned: true } : {};
  const holder = within && compiler.expression(within);
  const isStream = holder?.kind === "call" && holder.name === "stream";
  const stream: Expr | undefined = holder && !isStream ? { kind: "call", name: "stream", args: [holder] } : holder;
  return { at: { offset: compiler.expression(offset), ...(stream && { stream }) }, ...onDemandOf(compiler, clauses) };
}

/** What the clauses say of edits alone. */
export function editingClauses(compiler: Compiler, clauses: Clauses): Partial<Field> {
  const {
    update,
    fixed,
    fixed_size: fixedSize,
    locked,
    append_only: appendOnly,
    owned,
    aligned,
    new_at: newAt,
  } = clauses;
  const condition = (node: Syntax): Expr =>
    node.name === "Clause" ? { kind: "boolean", value: true } : compiler.expression(node);
  if (update && (clauses["="] ?? clauses["=="])) fail(update, "a field takes update, = or ==, but only one");
  return {
    ...(update && { update: compiler.expression(update) }),
    ...(fixed && { fixed: condition(fixed) }),
    ...(fixedSize && { fixedSize: condition(fixedSize) }),
    ...(locked && { locked: condition(locked) }),
    ...(appendOnly && { appendOnly: condition(appendOnly) }),
    ...(owned && { owned: true }),
    ...(newAt && { newAt: compiler.expression(newAt) }),
    ...(aligned && { aligned: compiler.expression(aligned) }),
  };
}

/** How an array with an empty bracket ends. */
export function repeatOf(compiler: Compiler, clauses: Clauses, bracket: Syntax | undefined): Repeat {
  const [kind, second] = (["until", "while", "resync"] as const).filter((word) => clauses[word]);
  const clause = kind && clauses[kind];
  if (!clause) return { kind: "rest" };
  if (second) fail(clauses[second] ?? clause, `an array takes ${kind} or ${second}, not both`);
  if (!bracket || bracket.children.length > 0)
    fail(clause, `${kind} needs an array with an empty bracket, as in items[]`);
  return kind === "resync" ? { kind } : { kind, test: compiler.expression(clause) };
}

export function attributeNodes(...holders: (Syntax | undefined)[]): Syntax[] {
  return holders
    .flatMap((holder) => (holder ? childrenNamed(holder, "Attributes") : []))
    .flatMap((group) => group.children);
}

/** Only a warning, like an unknown attribute: the field is still read. */
function checkClock(compiler: Compiler, clock: Syntax | undefined): void {
  if (!clock || CLOCK_NAMES.some((name) => name === clock.text.replaceAll('"', ""))) return;
  const guess = closest(clock.text, CLOCK_NAMES);
  const ways = CLOCK_NAMES.map((name) => `time(${name})`).join(", ");
  compiler.warn(clock, `unknown clock ${clock.text}: write one of ${ways}`, misspelt(spanOf(clock), "", guess).fix);
}

export function lowerAttribute(compiler: Compiler, node: Syntax): Attribute {
  const name = part(node, 0);
  if (!isIn(ATTRIBUTES, name.text)) {
    const guess = closest(name.text, Object.keys(ATTRIBUTES));
    const { message, fix } = misspelt(spanOf(name), `the attribute ${name.text} has no effect`, guess);
    compiler.warn(name, message, fix);
  }
  if (name.text === "time") checkClock(compiler, child(node, "Arguments")?.children[0]);
  const args = (child(node, "Arguments")?.children ?? []).map((arg) => {
    if (arg.name === "NamedArgument") return { name: part(arg, 0).text, value: compiler.expression(part(arg, 1)) };
    return { value: arg.name === "Variable" ? fieldName(compiler, arg) : compiler.expression(arg) };
  });
  return { name: name.text, args };
}

type Options = Partial<Record<keyof typeof FRAMING_OPTIONS, Syntax>>;

/** Without a `length`, a bracket or a clause has yet to give one. */
export type OpenFraming = Partial<Framing>;

export function positionalArguments(args: Syntax | undefined): Syntax[] {
  return args?.children.filter((arg) => arg.name !== "NamedArgument") ?? [];
}

export function optionsOf(args: Syntax | undefined): Options {
  const options: Options = {};
  for (const arg of args?.children ?? []) {
    if (arg.name !== "NamedArgument") continue;
    const name = part(arg, 0);
    if (!isIn(FRAMING_OPTIONS, name.text)) failUnknown(name, "option", Object.keys(FRAMING_OPTIONS));
    if (options[name.text]) fail(name, `${name.text} is given twice`);
    options[name.text] = part(arg, 1);
  }
  return options;
}

function codeUnit(compiler: Compiler, node: Syntax, unitBytes: number): number {
  const expr = compiler.expression(node);
  const value = expr.kind === "text" && expr.value.length === 1 ? expr.value.charCodeAt(0) : constantInteger(expr);
  const limit = 256 ** unitBytes;
  if (value !== undefined && value >= 0 && value < limit) return Number(value);
  return fail(node, `expected one character, or a constant from 0 to ${limit - 1}`);
}

function terminatorOf(compiler: Compiler, options: Options, unitBytes: number): Terminator | undefined {
  const { end } = options;
  const flags: { include?: true; leave?: true; optional?: true } = {};
  const isTerminated = end && end.text !== "none" && end.text !== "high_bit";
  for (const name of ["include", "leave", "optional"] as const) {
    const flag = options[name];
    if (!flag) continue;
    if (!isTerminated) fail(flag, `${name} needs a terminator: add end: 0`);
    if (constantInteger(compiler.expression(flag)) ?? fail(flag, "expected true or false")) flags[name] = true;
  }
  return isTerminated ? { unit: codeUnit(compiler, end, unitBytes), ...flags } : undefined;
}

function lengthOf(compiler: Compiler, { size, chars, prefix, end }: Options): Length | undefined {
  const highBit = end?.text === "high_bit" ? end : undefined;
  const [, second] = [size, chars, prefix, highBit].filter((each) => each !== undefined);
  if (second) fail(second, "the length is already given: keep one of size, chars, prefix and end: high_bit");
  if (size) return { kind: "size", bytes: compiler.count(size) };
  if (chars) return { kind: "chars", count: compiler.count(chars) };
  if (highBit) return { kind: "highBit" };
  if (!prefix) return end && end.text !== "none" ? { kind: "terminated" } : undefined;
  const type = compiler.typeArgument(prefix);
  if (type.kind === "int" || type.kind === "varint") return { kind: "prefix", type };
  return fail(prefix, `a prefix is an integer, and ${prefix.text} is not one`);
}

/** Sized text ends at its first NUL unless it is padded, or says `end: none`. */
export function textFraming(compiler: Compiler, args: Syntax | undefined, encoding: string): OpenFraming {
  const options = optionsOf(args);
  const unitBytes = Number(/^utf(16|32)/.exec(encoding)?.[1] ?? 8) / 8;
  if (options.end?.text === "high_bit" && unitBytes > 1)
    fail(options.end, "high_bit needs an encoding of single bytes");
  const length = lengthOf(compiler, options);
  const endsAtNul = !options.end && !options.pad && (length?.kind ?? "size") === "size";
  const terminator = terminatorOf(compiler, options, unitBytes) ?? (endsAtNul ? { unit: 0 } : undefined);
  const pad = options.pad && { pad: codeUnit(compiler, options.pad, unitBytes) };
  return { ...(length && { length }), ...(terminator && { terminator }), ...pad };
}

export function byteFraming(compiler: Compiler, args: Syntax | undefined): OpenFraming {
  const options = optionsOf(args);
  const [size, extra] = positionalArguments(args);
  const second = extra ?? (size && options.size);
  if (second) fail(second, "the size is already given");
  if (options.chars) fail(options.chars, "only text is counted in characters");
  if (options.write) fail(options.write, "only text is written in an encoding");
  const length = lengthOf(compiler, size ? { ...options, size } : options);
  const terminator = terminatorOf(compiler, options, 1);
  const pad = options.pad && { pad: codeUnit(compiler, options.pad, 1) };
  return { ...(length && { length }), ...(terminator && { terminator }), ...pad };
}

export function lowerTransform(compiler: Compiler, node: Syntax): Transform {
  const name = child(node, "FunctionName") ?? node;
  const args = child(node, "Arguments")?.children ?? [];
  const kind = name.text;
  if (!isIn(TRANSFORMS, kind)) failUnknown(name, "transform", Object.keys(TRANSFORMS));
  checkArgumentCount(name, kind === "xor" ? ["key"] : kind === "rotate" ? ["bits"] : [], args.length);
  if (kind !== "xor" && kind !== "rotate") return { kind };
  const argument = compiler.expression(part(part(node, 1), 0));
  return kind === "xor" ? { kind, key: argument } : { kind, bits: argument };
}
