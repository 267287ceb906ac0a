/** The rules that keep a node's length, its count, its padding and its transformed bytes right. */
import { deflate } from "../../bytes/deflate";
import type {
  ArrayNode,
  FieldNode,
  Frame,
  PaddingNode,
  ScalarNode,
  Scope,
  StoredNode,
  StructNode,
} from "../../decode/node";
import { rangeOf, sliceOf } from "../../decode/stream";
import { type Codec, compressedLength } from "../../decode/transforms";
import { changedSource } from "../../document/source";
import { type Expr, subexpressions } from "../../layout/expression";
import { encodeNumber } from "../change/encode";
import { splicesOf, wholeBytes, zeroBits } from "../change/patch";
import type { Revision } from "../change/revision";
import { EditRefused } from "../request";
import { keepsSize, resizeRefusal } from "./offsets";
import { follow, inBytes, rewritePadding, type Rule } from "./rules";
import { AS_IT_IS, integerIn, looksAround, termOf } from "./term";

function outerSpace(node: StoredNode, frame: Frame) {
  return frame === node.region ? node.stream.space : node.content.space;
}

/** Keeps content that is not whole bytes inside whole bytes, by laying the spare bits after it anew. */
export function keepWholeBytes(node: StoredNode, revision: Revision): void {
  const { space, start, end: limit } = node.content;
  const key = `spare ${node.path}`;
  const growth = revision.growthIn(node, space, start, limit, key);
  if (growth % 8 === 0 && !revision.has(key)) return;
  const end = node.contentEnd();
  const content = zeroBits((8 - ((end + growth) % 8)) % 8, node.order.bitOrder);
  const children = { from: Infinity, to: Infinity };
  revision.put(key, { space, start: end, end: Math.ceil(end / 8) * 8, content, owner: node, children });
}

function transformRule(node: StoredNode, frame: Frame, codec: Codec): Rule {
  const key = `via ${node.path} ${frame.contentStart}`;
  let encodedVersion = 0;
  return {
    key,
    node,
    kind: "transform",
    enforce(revision) {
      const { space } = frame.inner;
      if (frame === node.region) keepWholeBytes(node, revision);
      const version = revision.versionOf(space);
      if (version === encodedVersion) return undefined;
      if (space.damage && node.kind !== "scalar")
        throw new EditRefused(node.path, `cannot be written back: ${space.damage}`);
      const stored = rangeOf(outerSpace(node, frame), frame.contentStart, frame.contentEnd, node.order.bitOrder);
      const changed = changedSource(space.reader, splicesOf(space.reader, revision.inOrder(space)));
      const plain = changed.read(0, changed.size);
      const end = codec.kind === "bytewise" ? stored.end : stored.start + compressedLength(codec.kind, stored) * 8;
      const bytes = codec.kind === "bytewise" ? codec.encode(plain, 0) : deflate(codec.kind, plain);
      revision.put(key, {
        space: stored.space,
        start: stored.start,
        end,
        owner: node,
        content: wholeBytes(bytes, node.order.bitOrder),
      });
      encodedVersion = version;
      return undefined;
    },
  };
}

/** Lets the unused tail of a region whose size cannot change take up its content's growth. */
function absorb(node: StoredNode, frame: Frame, growth: number, revision: Revision, key: string): boolean {
  const { space } = node.stream;
  const { codec } = frame;
  const stored = rangeOf(space, frame.contentStart, frame.end, node.order.bitOrder);
  const used = !codec
    ? node.contentEnd()
    : codec.kind === "bytewise"
      ? frame.end
      : stored.start + compressedLength(codec.kind, stored) * 8;
  const from = Math.ceil(used / 8) * 8;
  // What a positioned field reads is no unused tail.
  const isTailEdited = revision.resizing.some(
    (change) =>
      change.end > from && change.owner.path !== node.path && revision.liesIn(change, node, space, from, frame.end),
  );
  if (growth > frame.end - from || isTailEdited) return false;
  const content = zeroBits(Math.max(0, -growth), node.order.bitOrder);
  revision.put(key, {
    space,
    start: from,
    end: from + Math.max(0, growth),
    content,
    owner: node,
    children: { from: Infinity, to: Infinity },
  });
  return true;
}

/** Zero bytes whose count is a remainder, such as `bytes pad[length % 2]`, are padding by another name. */
function isPadding(node: StoredNode, size: Expr): boolean {
  const isRemainder = [...subexpressions(size)].some((part) => part.kind === "binary" && /[%&]/.test(part.operator));
  const bytes =
    node.kind === "scalar" && node.type.kind === "bytes" && node.frame
      ? sliceOf({ ...node.frame.inner, kind: "range" }, 0, 65536)
      : undefined;
  return isRemainder && bytes !== undefined && bytes.every((byte) => byte === 0);
}

function sizeRule(node: StoredNode, frame: Frame, size: Expr, scope: Scope): Rule {
  const key = `size ${node.path} ${frame === node.region}`;
  const term = termOf(size, scope);
  const rule: Rule = {
    key,
    node,
    kind: "length",
    term,
    enforce(revision) {
      const space = outerSpace(node, frame);
      if (frame === node.region && !frame.via) keepWholeBytes(node, revision);
      const growth = revision.growthIn(node, space, frame.contentStart, frame.end, key);
      const bytes = inBytes(growth, node);
      if (bytes instanceof EditRefused) return bytes;
      const was = integerIn(AS_IT_IS, term);
      if (growth === 0 && (integerIn(revision, term) !== was || revision.has(key)) && isPadding(node, size)) {
        return rewritePadding(
          key,
          node,
          frame.contentStart,
          frame.end,
          Number(integerIn(revision, term)) * 8,
          revision,
        );
      }
      const outcome = growth !== 0 && keepsSize(node) ? resizeRefusal(node) : follow(rule, term, was + bytes, revision);
      if (!(outcome instanceof EditRefused) || frame !== node.region || integerIn(revision, term) !== was)
        return outcome;
      return absorb(node, frame, growth, revision, key) ? undefined : outcome;
    },
  };
  return rule;
}

function prefixRule(
  node: StoredNode,
  frame: Frame,
  length: Extract<Frame["framing"]["length"], { kind: "prefix" }>,
): Rule {
  const key = `prefix ${node.path} ${frame === node.region}`;
  return {
    key,
    node,
    kind: "length",
    enforce(revision) {
      const { path, order } = node;
      const space = outerSpace(node, frame);
      if (frame === node.region && !frame.via) keepWholeBytes(node, revision);
      const growth = revision.growthIn(node, space, frame.contentStart, frame.end);
      if (growth === 0 && !revision.has(key)) return undefined;
      const [start, end] = [
        frame === node.region ? node.start : (node.region?.inner.start ?? node.start),
        frame.contentStart,
      ];
      const was = (frame.end - end) / 8;
      const old = sliceOf(rangeOf(space, start, end, order.bitOrder), 0, Infinity);
      const content = encodeNumber(length.type, was + growth / 8, order, `${path}'s length`, old);
      revision.put(key, { space, start, end, owner: node, content });
      revision.repairs.set(key, { path, reason: "length", before: String(was), after: String(was + growth / 8) });
      return undefined;
    },
  };
}

function countRule(node: ArrayNode | ScalarNode, count: Expr, scope: Scope): Rule {
  const term = termOf(count, scope);
  const rule: Rule = {
    key: `count ${node.path}`,
    node,
    kind: "count",
    term,
    enforce: (revision) => follow(rule, term, integerIn(AS_IT_IS, term) + BigInt(revision.addedTo(node)), revision),
  };
  return rule;
}

/** Innermost first. */
export function extentRules(node: FieldNode): Rule[] {
  const { scope } = node;
  if (node.kind === "computed" || node.kind === "padding" || !scope) return [];
  const rules =
    node.kind === "array" && node.type.repeat.kind === "count" ? [countRule(node, node.type.repeat.count, scope)] : [];
  for (const frame of [node.kind === "scalar" ? node.frame : undefined, node.region]) {
    if (!frame) continue;
    const { length } = frame.framing;
    if (frame.codec) rules.push(transformRule(node, frame, frame.codec));
    if (length.kind === "size") rules.push(sizeRule(node, frame, length.bytes, scope));
    if (length.kind === "prefix") rules.push(prefixRule(node, frame, length));
    if (length.kind === "chars" && node.kind === "scalar") rules.push(countRule(node, length.count, scope));
  }
  return rules;
}

function paddingRule(node: PaddingNode, struct: StructNode, scope: Scope): Rule {
  const key = `padding ${node.path}`;
  const { member, start } = node;
  const term = termOf(member.amount, scope);
  const unit = member.unit === "byte" ? 8 : 1;
  return {
    key,
    node,
    kind: "padding",
    term,
    enforce(revision) {
      const amount = Number(integerIn(revision, term)) * unit;
      if (member.kind === "skip")
        return looksAround(term) ? "trusted" : rewritePadding(key, node, start, node.end(), amount, revision);
      const first = struct.region?.inner.start ?? struct.start;
      const firstShift = struct.region ? revision.shiftOfStart(struct.content) : revision.shiftOf(struct);
      const growth = revision.shiftOf(node) - firstShift;
      if (growth === 0 && amount === Number(integerIn(AS_IT_IS, term)) * unit && !revision.has(key)) return undefined;
      const bits = amount > 0 ? (amount - ((start - first + growth) % amount)) % amount : 0;
      return rewritePadding(key, node, start, node.end(), bits, revision);
    },
  };
}

/** The rules that lay a struct's own padding anew, in order. */
export function paddingRules(struct: FieldNode): Rule[] {
  if (struct.kind !== "struct" || struct.type.def.isUnion) return [];
  if (!struct.program.hasPadding) return [];
  const children = Array.from({ length: struct.count() }, (_, index) => struct.child(index));
  return children.flatMap((node) =>
    node?.kind === "padding" && node.scope ? [paddingRule(node, struct, node.scope)] : [],
  );
}
