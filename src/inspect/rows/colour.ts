import type { FieldNode } from "../../decode/node";
import { ancestors } from "./family";

const COLOURS = 6;

/**
 * Neighbouring fields differ, and a field is alike in every element of an array. Each level of structs steps through
 * the colours the other way round, which keeps a struct's last field apart from the field after the struct.
 */
export function colourOf(node: FieldNode): number {
  const members = [node, ...ancestors(node)].filter(({ parent }) => parent?.kind === "struct").reverse();
  const sum = members.reduce((total, { index }, level) => total + (level % 2 ? -index : index), 0);
  return ((sum % COLOURS) + COLOURS) % COLOURS;
}

export function isInOddElement(node: FieldNode): boolean {
  const element = [node, ...ancestors(node)].find(({ parent }) => parent?.kind === "array");
  return element !== undefined && element.index % 2 === 1;
}
