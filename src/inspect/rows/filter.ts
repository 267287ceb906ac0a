import type { Type } from "../../layout/model";
import { partsWithin } from "../../layout/walk";
import { isHidden } from "../../decode/display";
import type { FieldNode } from "../../decode/node";
import { ancestors, isParent, type ParentNode } from "./family";
import { filterText } from "./reading";

const MAX_FILTER_MATCHES = 5000;
/** Past this many fields only names are compared, which lets whole arrays be passed over. */
const MAX_VALUES_COMPARED = 2_000_000;
/** The elements of a longer array of plain values are not looked at. */
const MAX_LIST_ELEMENTS = 10_000;

/** Finds the fields whose name or value holds some text, or whose path ends with it, in any letter case. It can be paused and run again. */
export class Filter {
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
