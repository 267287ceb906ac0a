/** What follows a field's name and brackets. */
import type { Expr } from "../expression";
import type { Attribute, Field, Repeat } from "../model";
import { closest, misspelt } from "../suggest";
import type { Compiler } from "./compiler";
import { fail, spanOf } from "./failure";
import { fieldName } from "./references";
import { child, childrenNamed, part, type Syntax } from "./syntax";
import { ATTRIBUTES, type CLAUSES, CLOCK_NAMES, isIn } from "./vocabulary";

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
