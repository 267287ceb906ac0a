/** Turns a node or a note into its row. What is slow to read is left out, and remembered by `attempts`. */
import type { Endian } from "../../bytes/order";
import { counted } from "../../text/counted";
import { checksOf } from "../../decode/checks";
import { showValue, typeNameOf } from "../../decode/display";
import type { FieldNode, ScalarNode } from "../../decode/node";
import { throughLink } from "../../decode/path";
import { problemsOf } from "../../decode/problems";
import { rangeOf } from "../../decode/stream";
import { storedRange } from "../../decode/values";
import type { Attempts } from "./attempts";
import { colourOf } from "./colour";
import { controlOf } from "./control";
import { ancestors, isParent, transformedSpace, type ParentNode } from "./family";
import { pointedAt } from "./links";
import { noteId, type Note } from "./note";
import { readingOf } from "./reading";
import type { Notation, Row } from "./row";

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
