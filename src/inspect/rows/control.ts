import { exact } from "../../bytes/integer";
import { hasAttribute, typedValue } from "../../decode/display";
import type { ScalarNode } from "../../decode/node";
import { meantBy } from "./meaning";
import { baseFor } from "./reading";
import type { Choice, Control, Notation } from "./row";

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
export function controlOf(node: ScalarNode, notation: Notation): Control {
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
