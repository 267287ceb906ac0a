/** Edits of every kind for a decoded file: one of each kind for each sort of field that the file has. */
import { crc32 } from "node:zlib";
import { isHidden, showNode, typedValue } from "../../../src/decode/display";
import { Walk } from "../../../src/decode/walk";
import { SEED, seededRandom } from "../mutate";

export const KINDS = ["value", "longer", "shorter", "add", "remove"];

/** The members whose label tells one sort of element from another, such as a chunk's type. */
const TAGS = ["tag", "type", "id", "marker", "label", "op"];
const ELEMENTS_SEEN = 48;

function tagOf(element) {
  const tags = element.kind === "struct" ? TAGS.map((name) => element.member(name)) : [];
  const tag = tags.find((node) => node?.kind === "scalar" && (node.type.enum || node.type.kind === "text"));
  return tag ? showNode(tag).replaceAll('"', "").trim() : "";
}

/** The path, with each element's tag in place of its index: `chunks[IHDR].data.width`, `rows[].pixels[]`. */
function sortOf(node) {
  if (!node.parent) return "";
  const outer = sortOf(node.parent);
  if (node.parent.kind === "array") return `${outer}[${tagOf(node)}]`;
  return node.path === node.parent.path ? outer : `${outer}${outer && "."}${node.name}`;
}

function numberEdits(node, random) {
  const { type } = node;
  const now = typedValue(node, 10);
  if (type.kind === "bool") return [["value", now === "true" ? "false" : "true"]];
  if (type.kind === "float") return [["value", String(Number(now) + 1.5)]];
  const labels = type.enum?.members.map(({ label }) => label).filter((label) => label !== now) ?? [];
  if (labels.length > 0) return [["value", labels[random(labels.length)]]];
  const flipped = BigInt(node.value().value ?? node.value()) ^ (1n << BigInt(random(Math.min(type.bits ?? 4, 4))));
  const longer = type.kind === "varint" ? [["longer", String(flipped * 128n + 128n)]] : [];
  return [["value", String(flipped)], ...longer];
}

/** The same changes serve for characters and for bytes. Some additions cross a length of 127 or 255. */
function sequenceEdits(items, random, other, fresh) {
  const at = random(items.length);
  const added = Array.from({ length: random(5) ? 1 + random(20) : 130 + random(200) }, fresh);
  if (items.length === 0) return [["longer", added]];
  return [
    ["value", items.with(at, other(items[at]))],
    ["longer", [...items, ...added]],
    ["shorter", items.slice(0, Math.floor((items.length + at) / 2))],
  ];
}

function valueEdits(node, random) {
  const now = typedValue(node);
  const joined = (edits) => edits.map(([kind, items]) => [kind, items.join("")]);
  if (node.type.kind === "text") {
    const other = (old) => (/\d/.test(old) ? String((Number(old) + 1) % 10) : old === "q" ? "z" : "q");
    const letters = random(4) ? "abcxyz" : "abcxyé";
    return joined(sequenceEdits([...now], random, other, () => letters[random(letters.length)]));
  }
  if (node.type.kind !== "bytes") return numberEdits(node, random);
  const hex = (byte) => byte.toString(16).padStart(2, "0");
  const other = (old) => hex(parseInt(old, 16) ^ 1);
  return joined(sequenceEdits(now.toLowerCase().match(/\w\w/g) ?? [], random, other, () => hex(1 + random(127))));
}

function editsOf(node, random) {
  const { path } = node;
  const edits = [];
  if (node.kind === "scalar") {
    const was = typedValue(node);
    const isSequence = node.type.kind === "text" || node.type.kind === "bytes";
    const old = node.type.kind === "bytes" ? was.toLowerCase().replaceAll(" ", "") : was;
    for (const [kind, value] of valueEdits(node, random))
      edits.push({ kind, request: { kind: "set", path, value }, old: isSequence ? old : undefined });
  }
  if (node.kind === "array") edits.push({ kind: "add", request: { kind: "insert", path } });
  if (node.parent?.kind === "array") {
    edits.push({ kind: "add", request: { kind: "duplicate", path } });
    edits.push({ kind: "remove", request: { kind: "remove", path } });
  }
  return edits;
}

/** Each sort of field has a seed of its own, so a change to a preset leaves the edits of its other fields as they were. */
export function editsFor(name, root) {
  const sorts = new Map();
  function enter(node) {
    if (node.kind === "padding" || node.kind === "computed" || isHidden(node)) return undefined;
    const sort = sortOf(node);
    sorts.set(sort, [...(sorts.get(sort) ?? []), node]);
    if (node.kind !== "array") return node.kind === "struct" ? 0 : undefined;
    const step = Math.ceil(node.count() / ELEMENTS_SEEN);
    return Array.from({ length: Math.ceil(node.count() / (step || 1)) }, (_, index) => index * step);
  }
  new Walk(root, { enter }).run();
  return [...sorts].flatMap(([sort, nodes]) => {
    const random = seededRandom(crc32(`${name} ${sort}`, SEED));
    return editsOf(nodes[random(nodes.length)], random).map((edit) => ({ ...edit, sort, rank: random(2 ** 30) }));
  });
}
