import { expect } from "vitest";
import { bitsAfter, fixedBits } from "../constant";
import { compileC } from "./c/compile";

export const compileHeader = (text, choices = {}) => compileC({ language: "c", text, ...choices });

/** The bit offset of each field of a fixed struct, looking into anonymous members. */
export function bitOffsets(def, base = 0) {
  let end = 0;
  const entries = def.members.flatMap((member) => {
    const start = def.isUnion && member.kind === "field" ? 0 : end;
    end = bitsAfter(member, start);
    if (member.kind !== "field") return [];
    return member.anonymous ? Object.entries(bitOffsets(member.type.def, base + start)) : [[member.name, base + start]];
  });
  return Object.fromEntries(entries);
}

/** The record of a layout that repeats one: its size, its fields' byte offsets, and its fields by name. */
export function recordIn(layout) {
  const { element } = layout.root.members.find(({ name }) => name === "records").type;
  const { def = { members: [] } } = element;
  const offsets = Object.fromEntries(Object.entries(bitOffsets(def)).map(([name, bits]) => [name, bits / 8]));
  const fields = Object.fromEntries(def.members.map((member) => [member.name, member]));
  return { def, bytes: fixedBits(element) / 8, offsets, fields };
}

export function recordOf(text, choices) {
  const { layout, diagnostics } = compileHeader(text, choices);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return recordIn(layout);
}
