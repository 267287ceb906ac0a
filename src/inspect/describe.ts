/** Turns a node or a note into its row. What is slow to read is left out, and remembered by `attempts`. */
import { exact } from "../bytes/integer";
import type { Endian } from "../bytes/order";
import { checksOf } from "../decode/problems/checks";
import { hasAttribute, isHidden, showValue, typedValue, typeNameOf } from "../decode/display";
import { fieldOf } from "../decode/program/expressions";
import type { FieldNode, ScalarNode } from "../decode/node";
import { throughLink } from "../decode/path";
import { problemsOf } from "../decode/problems/problems";
import { rangeOf } from "../decode/stream";
import { storedRange } from "../decode/program/values";
import { subexpressions } from "../layout/expression";
import { counted } from "../text/counted";
import { noteId, type Attempts, type Note } from "./listing";
import { colourOf } from "./spans";
import { ancestors, isParent, knownChildren, transformedSpace, unlessFault, type ParentNode } from "./family";
import { baseFor, meantBy, readingOf } from "./reading";
import type { Choice, Control, Notation, Row } from "./row";

/** A value stored in more bytes than this is fetched when its edit begins. */
const CARRIED_BYTES = 512;
const BOOLEANS: readonly Choice[] = [
  { label: "false", value: 0 },
  { label: "true", value: 1 },
];

function plainBits(count: number): Choice[] {
  return Array.from({ length: count }, (_, bit) => ({ label: `bit ${bit}`, value: exact(1n << BigInt(bit)) }));
}

/** How a field is edited. */
function controlOf(node: ScalarNode, notation: Notation): Control {
  const { type } = node;
  const text =
    (notation === "auto" ? meantBy(node) : undefined) ?? typedValue(node, baseFor(node, notation), CARRIED_BYTES);
  const members = "enum" in type ? type.enum?.members : undefined;
  if (type.kind === "text" || type.kind === "bytes") return { kind: type.kind, text };
  if (type.kind === "bool") return { kind: "choice", text, choices: BOOLEANS };
  const flags = hasAttribute(node, "flags") && (members ?? (type.kind === "int" && plainBits(Math.min(type.bits, 64))));
  if (flags) return { kind: "flags", text, choices: flags };
  return members ? { kind: "choice", text, choices: members } : { kind: "number", text };
}

function isOffsetOf(target: FieldNode, pointer: FieldNode): boolean {
  const { scope } = target;
  const at = target.kind !== "padding" && target.field?.kind === "field" ? target.field.at : undefined;
  if (!at || !scope || isHidden(target)) return false;
  const named = [...subexpressions(at.offset)].filter((term) => "name" in term && term.name === pointer.name);
  return unlessFault(() => named.some((term) => fieldOf(term, scope)?.path === pointer.path)) ?? false;
}

/** The nearest field, in the structs around `pointer`, whose `@` offset is worked out from it. */
function pointedAt(pointer: FieldNode): FieldNode | undefined {
  if (pointer.parent?.kind !== "struct") return undefined;
  for (const around of ancestors(pointer)) {
    if (around.kind !== "struct") continue;
    for (const child of knownChildren(around)) if (isOffsetOf(child, pointer)) return child;
  }
  return undefined;
}

const CONSTANTS = ["integer", "text", "bytes", "enum"];

function pathsDownTo(parent: ParentNode | undefined): string[] {
  const around = parent ? [parent, ...ancestors(parent)] : [];
  return around
    .map(({ path }) => path)
    .slice(0, -1)
    .reverse();
}

function noteRow(note: Note): Row {
  const { kind, parent, start, end, fault } = note;
  const { space } = parent.content;
  const row = { id: noteId(note), kind, ancestors: pathsDownTo(parent), order: parent.order, typeName: "", colour: 0 };
  const place = { space: fault ? "" : space.id, start, end };
  if (kind === "reading")
    return { ...row, ...place, name: "reading on…", value: `${counted(note.before, "item")} so far` };
  if (!fault)
    return { ...row, ...place, name: kind === "gap" ? "gap" : "unused", value: showValue(rangeOf(space, start, end)) };
  const name = fault.path.slice(parent.path.length).replace(/^\./, "") || "file";
  return { ...row, ...place, name, value: "", typeName: "absent", problem: fault.message };
}

function endianOf({ type, order }: ScalarNode): Endian | undefined {
  if (type.kind === "int") return type.bits > 8 && type.bits % 8 === 0 ? (type.endian ?? order.endian) : undefined;
  if (type.kind === "float") return type.endian ?? order.endian;
  const [isWide, pinned] = (type.kind === "text" && /^utf(?:16|32)(le|be)?$/.exec(type.encoding)) || [];
  return isWide && pinned ? (pinned === "be" ? "big" : "little") : isWide ? order.endian : undefined;
}

function verdictOf(node: FieldNode): Pick<Row, "passed" | "problem" | "isFixable"> {
  const problems = problemsOf(node).filter(({ path }) => path === node.path);
  const equals = node.kind !== "padding" && node.field?.kind === "field" ? node.field.equals : undefined;
  const isConstant = equals !== undefined && CONSTANTS.includes(equals.expr.kind);
  const passed = checksOf(node)
    .filter(({ holds }) => holds)
    .map(({ kind, text }) => ({ text, isFormula: kind === "derived" || (kind === "equals" && !isConstant) }));
  const problem = problems.map(({ message }) => message).join("; ") || undefined;
  return { passed, problem, isFixable: problems.some(({ fixable }) => fixable) };
}

function linkOf(node: FieldNode): string | undefined {
  const target = throughLink(node);
  return target !== node ? target.path : isParent(node) ? undefined : pointedAt(node)?.path;
}

function nodeRow(node: FieldNode, notation: Notation, attempts: Attempts): Row {
  const { path, parent, start, order } = node;
  const end = attempts.try(() => node.end());
  const row = {
    id: path,
    kind: node.kind,
    ancestors: pathsDownTo(parent),
    colour: attempts.try(() => colourOf(node)) ?? 0,
    space: node.stream.space.id,
    start,
    end: end ?? start,
    isMeasuring: end === undefined,
    order,
  };
  if (node.kind === "padding") return { ...row, name: "padding", typeName: "", value: showValue(storedRange(node)) };
  if (node.kind === "array" && node.region) attempts.try(() => node.count());
  const isElement = parent?.kind === "array";
  return {
    ...row,
    ...(attempts.try(() => readingOf(node, notation)) ?? { value: "…" }),
    ...attempts.try(() => verdictOf(node)),
    ...(node.kind === "scalar" && { control: controlOf(node, notation), endian: endianOf(node) }),
    path,
    name: node.name || (node.kind === "struct" && node.type.def.isUnion ? "union" : "struct"),
    typeName: typeNameOf(node),
    doc: (isElement ? undefined : node.field?.doc) ?? (node.kind === "struct" ? node.type.def.doc : undefined),
    link: attempts.try(() => linkOf(node)),
    layoutSpan: node.field?.span,
    element: isElement ? { array: parent.path, index: node.index } : undefined,
    hasChildren: isParent(node) && (attempts.try(() => node.child(0) !== undefined) ?? true),
    hasVia: transformedSpace(node) !== undefined,
  };
}

export function describe(item: FieldNode | Note, notation: Notation, attempts: Attempts): Row {
  return "path" in item ? nodeRow(item, notation, attempts) : noteRow(item);
}
