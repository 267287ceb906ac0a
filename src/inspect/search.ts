/** Finds fields by name, by value, or by both: for Find, and for the filter of the field view. */
import { parseDecimal, roundFloat } from "../bytes/float";
import { type Integer, parseInteger } from "../bytes/integer";
import { isHidden, labelOf, showNode } from "../decode/display";
import { Fault, problemAt } from "../decode/fault";
import type { FieldNode, Value } from "../decode/node";
import { Walk } from "../decode/walk";
import type { Type } from "../layout/model";
import { containing, type Part, partsWithin } from "../layout/walk";
import { ancestors, isParent, type ParentNode, unlessFault } from "./family";
import { filterText } from "./reading";

/** Fields past this many are counted, not kept. */
export const MAX_FIELDS_KEPT = 10_000;

export interface FieldHit {
  readonly path: string;
  /** In the file. For a field inside `via`, the start of the stored bytes. */
  readonly offset: number;
  readonly value: string;
}

export function fileOffsetOf(node: FieldNode): number {
  return problemAt(node.path, node.stream.space, node.start, node.start, "").offset;
}

/** Each says whether it holds, given the sign of the field's value less the wanted one. */
const RELATIONS = new Map(
  Object.entries<(order: number) => boolean>({
    "=": (order) => order === 0,
    "==": (order) => order === 0,
    "!=": (order) => order !== 0,
    "<": (order) => order < 0,
    "<=": (order) => order <= 0,
    ">": (order) => order > 0,
    ">=": (order) => order >= 0,
  }),
);

interface Wanted {
  readonly text: string;
  readonly number: Integer | undefined;
}

function wantedOf(typed: string): Wanted {
  const quoted = /^(["'])(.*)\1$/s.exec(typed)?.[2];
  return {
    text: (quoted ?? typed).toLowerCase(),
    number: quoted === undefined ? (parseInteger(typed) ?? parseDecimal(typed)) : undefined,
  };
}

/** Null for a struct or an array, and for text too long to be read whole. */
function valueIn(node: FieldNode): Value {
  return node.kind === "scalar" || node.kind === "computed" ? (unlessFault(() => node.value()) ?? null) : null;
}

function numberIn(node: FieldNode): Integer | undefined {
  const value = valueIn(node);
  if (typeof value === "number" || typeof value === "bigint") return value;
  return typeof value === "object" && (value?.kind === "float" || value?.kind === "enum") ? value.value : undefined;
}

/** In lower case: text, a label, `true` or `false`, or the first bytes in hex. */
function textIn(node: FieldNode): string | undefined {
  const value = valueIn(node);
  if (typeof value === "string" || typeof value === "boolean") return String(value).toLowerCase();
  if (typeof value !== "object") return undefined;
  if (value?.kind === "enum") return labelOf(value.def, value.value)?.toLowerCase();
  return value?.kind === "range" ? showNode(node).toLowerCase() : undefined;
}

/** The sign of the node's value less the wanted one. Undefined if they are not of one kind. */
function orderOf(node: FieldNode, wanted: Wanted): number | undefined {
  const sign = <T>(a: T, b: T) => (a < b ? -1 : a > b ? 1 : 0);
  const number = wanted.number === undefined ? undefined : numberIn(node);
  if (number === undefined || wanted.number === undefined) {
    const text = textIn(node);
    // Text may equal a number, but is neither less nor more than one.
    if (text === undefined || (wanted.number !== undefined && text !== wanted.text)) return undefined;
    return sign(text, wanted.text);
  }
  if (Number.isNaN(number) || Number.isNaN(wanted.number)) return Object.is(number, wanted.number) ? 0 : NaN;
  const format = node.kind === "scalar" && node.type.kind === "float" ? node.type.format : undefined;
  return sign(number, format ? roundFloat(Number(wanted.number), format) : wanted.number);
}

interface Criterion {
  readonly matches: (node: FieldNode) => boolean;
  /** Whether a part of the layout could give a match, so that what holds none can be passed over. */
  readonly mayMatch: (part: Part) => boolean;
  /** Whether the elements of an array may match by the array's name. */
  readonly isForElements: boolean;
}

const withoutIndexes = (path: string) => path.replace(/\[\d*\]/g, "").toLowerCase();
const isDeclaration = (part: Part) => part.kind === "field" || part.kind === "computed";

/** `name = value`, with any relation; the name is whole, may be the end of a path, and may be left out. */
function relation(path: string, holds: (order: number) => boolean, wanted: Wanted): Criterion {
  const suffix = `.${withoutIndexes(path)}`;
  const name = suffix.slice(suffix.lastIndexOf(".") + 1);
  const exact = /\[\d/.test(path) ? `.${path.toLowerCase()}` : undefined;
  const hasName = (node: FieldNode) =>
    node.kind !== "padding" &&
    node.field?.name.toLowerCase() === name &&
    (exact ? `.${node.path.toLowerCase()}`.endsWith(exact) : `.${withoutIndexes(node.path)}`.endsWith(suffix));
  return {
    mayMatch: (part) => !name || (isDeclaration(part) && part.name.toLowerCase() === name),
    isForElements: true,
    matches(node) {
      const order = !name || hasName(node) ? orderOf(node, wanted) : undefined;
      return order !== undefined && holds(order);
    },
  };
}

/** A number is a value. Anything else is part of a name, or of a text or a label. */
function word(wanted: Wanted): Criterion {
  if (wanted.number !== undefined)
    return { mayMatch: () => true, isForElements: true, matches: (node) => orderOf(node, wanted) === 0 };
  const isPath = /[.[]/.test(wanted.text);
  const isNamed = (node: FieldNode) =>
    isPath
      ? node.path.toLowerCase().endsWith(wanted.text) ||
        (node.parent?.kind === "struct" && withoutIndexes(node.path).endsWith(wanted.text))
      : node.parent?.kind === "struct" && node.name.toLowerCase().includes(wanted.text);
  return {
    matches: (node) => isNamed(node) || (!isBytes(node) && (textIn(node)?.includes(wanted.text) ?? false)),
    mayMatch: (part) =>
      part.kind === "field"
        ? isPath || part.name.toLowerCase().includes(wanted.text)
        : ["text", "bool", "computed"].includes(part.kind) || ("enum" in part && part.enum !== undefined),
    isForElements: wanted.text.endsWith("]"),
  };
}

const isBytes = (node: FieldNode) => node.kind === "scalar" && node.type.kind === "bytes";

function criterionOf(text: string): Criterion {
  const [, path = "", operator = "", value = ""] = /^([^\s"'=!<>]*)\s*(==?|!=|[<>]=?)\s*(.+)$/s.exec(text) ?? [];
  const holds = RELATIONS.get(operator);
  return holds ? relation(path, holds, wantedOf(value)) : word(wantedOf(text));
}

/** `run` may pause, and then resumes. */
export class FieldSearch {
  readonly items: FieldHit[] = [];
  count = 0;
  /** From 0 to 1. */
  progress = 0;
  private readonly walk: Walk;

  constructor(root: FieldNode, text: string) {
    const { matches, mayMatch, isForElements } = criterionOf(text.trim());
    const mayHold = containing(mayMatch);
    const enter = (node: FieldNode) => {
      if (node.kind === "padding" || isHidden(node)) return undefined;
      if (matches(node)) this.add(node);
      if (!node.stream.space.origin) this.progress = Math.max(this.progress, node.start / (root.stream.end || 1));
      if (node.kind !== "array") return 0;
      return mayHold(node.type.element) || (isForElements && node.field && mayMatch(node.field)) ? 0 : undefined;
    };
    this.walk = new Walk(root, { enter });
  }

  run(): void {
    try {
      this.walk.run();
    } catch (error) {
      throw error instanceof Fault ? new Error(`The search stopped: ${error.message}.`) : error;
    }
  }

  private add(node: FieldNode): void {
    if (this.count < MAX_FIELDS_KEPT)
      this.items.push({ path: node.path, offset: fileOffsetOf(node), value: showNode(node) });
    this.count++;
  }
}

const MAX_FILTER_MATCHES = 5000;
/** Past this many fields only names are compared, which lets whole arrays be passed over. */
const MAX_VALUES_COMPARED = 2_000_000;
/** The elements of a longer array of plain values are not looked at. */
const MAX_LIST_ELEMENTS = 10_000;

/** Finds the fields whose name or value holds some text, or whose path ends with it, in any letter case. It can be paused and run again. */
export class TreeFilter {
  /** By the path of each parent that has a match inside it: the children that lead to one. */
  readonly shown = new Map<string, number[]>();
  matchCount = 0;
  private readonly needle: string;
  private readonly stack: { readonly parent: ParentNode; index: number }[];
  private readonly typesWithMatch = new Map<Type, boolean>();
  private visited = 0;
  private hasSkippedList = false;

  constructor(
    root: ParentNode,
    readonly text: string,
    private readonly alwaysShown: readonly string[] = [],
  ) {
    this.needle = text.trim().toLowerCase();
    this.stack = [{ parent: root, index: 0 }];
    this.shown.set(root.path, []);
  }

  /** Whether some values, or some matches, were left out. */
  get isPartial(): boolean {
    return this.matchCount >= MAX_FILTER_MATCHES || this.visited > MAX_VALUES_COMPARED || this.hasSkippedList;
  }

  run(): void {
    for (let top = this.stack.at(-1); top && this.matchCount < MAX_FILTER_MATCHES; top = this.stack.at(-1)) {
      top.parent.stream.space.clock.tick(8);
      const node = this.isWorthReading(top.parent) ? top.parent.child(top.index) : undefined;
      if (!node) {
        this.stack.pop();
        continue;
      }
      if (this.matches(node)) this.show(node);
      else if (isParent(node) && !isHidden(node)) this.stack.push({ parent: node, index: 0 });
      top.index++;
      this.visited++;
    }
  }

  private matches(node: FieldNode): boolean {
    if (node.kind === "padding" || isHidden(node)) return false;
    if (this.alwaysShown.some((path) => path === node.path)) return true;
    if (this.needle.includes(".") && node.path.toLowerCase().endsWith(this.needle)) return true;
    if (node.parent?.kind === "struct" && this.holdsNeedle(node.name)) return true;
    return !isParent(node) && this.visited <= MAX_VALUES_COMPARED && this.holdsNeedle(filterText(node));
  }

  private holdsNeedle(text: string): boolean {
    return text.toLowerCase().includes(this.needle);
  }

  private show(match: FieldNode): void {
    this.matchCount++;
    for (const { parent, index } of [match, ...ancestors(match)]) {
      if (!parent) return;
      const indexes = this.shown.get(parent.path) ?? [];
      this.shown.set(parent.path, indexes);
      if (indexes.at(-1) !== index) indexes.push(index);
    }
  }

  private isWorthReading({ type, knownCount }: ParentNode): boolean {
    const isList = type.kind === "array" && !["struct", "array", "region", "choice"].includes(type.element.kind);
    if (isList && knownCount > MAX_LIST_ELEMENTS) {
      this.hasSkippedList = true;
      return false;
    }
    if (this.visited <= MAX_VALUES_COMPARED) return true;
    const hasMatch = this.typesWithMatch.get(type) ?? this.declaresMatch(type);
    this.typesWithMatch.set(type, hasMatch);
    return hasMatch;
  }

  private declaresMatch(type: Type): boolean {
    return [...partsWithin(type)].some((part) => "name" in part && this.holdsNeedle(part.name));
  }
}
