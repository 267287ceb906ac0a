/** A field's value as its row shows it. All text that leaves here is inert. */
import { exact, type Integer } from "../../bytes/integer";
import type { EnumDef } from "../../layout/model";
import { counted } from "../../text/counted";
import { visibleText } from "../../text/visible";
import {
  baseOf,
  characterCode,
  formatInteger,
  hasAttribute,
  isHidden,
  labelOf,
  showNode,
  showValue,
  type Base,
} from "../../decode/display";
import type { ArrayNode, ComputedNode, FieldNode, ScalarNode, StructNode } from "../../decode/node";
import { is } from "../../decode/values";
import { isParent } from "./family";
import { meantBy } from "./meaning";
import type { Notation, Row } from "./row";
import { summaryOf } from "./summary";

const PREVIEW_ELEMENTS = 8;
const PREVIEW_MEMBERS = 6;

type Reading = Pick<Row, "value" | "hint">;

export function baseFor(node: FieldNode, notation: Notation): Base {
  return notation === "auto" ? baseOf(node) : notation;
}

function flagsText(def: EnumDef, value: Integer): string {
  let left = BigInt(value);
  const labels = def.members.flatMap(({ label, value: member }) => {
    const flag = BigInt(member);
    if (flag === 0n || (left & flag) !== flag) return [];
    left &= ~flag;
    return label;
  });
  return [...labels, ...(left ? [formatInteger(exact(left), 16)] : [])].join(" | ") || (labelOf(def, 0) ?? "0");
}

function leafReading(node: ScalarNode | ComputedNode, notation: Notation): Reading {
  const base = baseFor(node, notation);
  const meant = notation === "auto" ? meantBy(node) : undefined;
  if (meant !== undefined) return { value: meant, hint: hasAttribute(node, "time") ? showNode(node, base) : undefined };
  const isFramed = node.kind === "scalar" && node.frame !== undefined;
  const value = isFramed ? null : node.value();
  if (is(value, "struct") || is(value, "array")) return { value: "" };
  if (is(value, "enum") && hasAttribute(node, "flags")) {
    const hint = value.value === 0 ? undefined : showValue(value.value, node, base === 10 ? 16 : base);
    return { value: flagsText(value.def, value.value), hint };
  }
  const isLabelled = is(value, "enum") && labelOf(value.def, value.value) !== undefined;
  return {
    value: showNode(node, base),
    hint: isLabelled ? showValue(value.value, node, base) : characterCode(node, base),
  };
}

/** Reads no more than the first few children. */
function* firstLeaves(parent: StructNode | ArrayNode, count: number): Generator<ScalarNode> {
  for (let index = 0; index < count; index++) {
    const child = parent.child(index);
    if (!child || (isParent(child) && !child.region && (parent.kind === "array" || child.kind === "array"))) return;
    if (child.kind === "scalar" && child.type.kind !== "bytes" && !isHidden(child)) yield child;
  }
}

function arrayReading(array: ArrayNode, notation: Notation): Reading {
  const items = [...firstLeaves(array, Math.min(array.knownCount, PREVIEW_ELEMENTS))];
  const preview = items.map((item) => leafReading(item, notation).value).join(", ");
  const count = `${counted(array.knownCount, "item")}${array.isComplete ? "" : " so far"}`;
  if (!preview) return { value: count };
  return { value: array.isComplete && items.length === array.knownCount ? preview : `${count}: ${preview}, …` };
}

function structReading(struct: StructNode, notation: Notation): Reading {
  const members = () =>
    [...firstLeaves(struct, PREVIEW_MEMBERS)].map((member) => `${member.name}: ${leafReading(member, notation).value}`);
  return { value: summaryOf(struct) ?? members().join(", ") };
}

export function readingOf(node: Exclude<FieldNode, { kind: "padding" }>, notation: Notation): Reading {
  const { value, hint } =
    node.kind === "array"
      ? arrayReading(node, notation)
      : node.kind === "struct"
        ? structReading(node, notation)
        : leafReading(node, notation);
  return { value: visibleText(value), hint };
}

/** What the filter compares. */
export function filterText(node: FieldNode): string {
  return node.kind === "scalar" || node.kind === "computed" ? leafReading(node, "auto").value : "";
}
