/** Selects fields by a path with `[*]` and slices, and by a filter. It holds one field at a time, and cannot pause. */
import { parseInteger } from "../bytes/integer";
import type { Type } from "../layout/model";
import { closest } from "../layout/names";
import { MAX_PROBLEMS_KEPT } from "../decode/fault";
import type { ArrayNode, FieldNode, Problem } from "../decode/node";
import { childAt, joinPath, parsePath, throughLink, type PathStep } from "../decode/path";
import { problemsOf, Sweep } from "../decode/problems/problems";
import { Survey } from "../decode/problems/survey";
import { csvOfRuns, type Run } from "./csv";
import { declaredBy, isParent, variantsOf } from "./family";
import type { FilterError, Filters, RowFilter } from "./filter";

/** A search that finds nothing still gives a sign of life after so many elements. */
const ELEMENTS_A_TURN = 2048;

/** Half-open. A negative end counts from the end of the array. */
interface Slice {
  readonly from: number;
  readonly to: number;
}

type Step = PathStep | Slice;

const ALL: Slice = { from: 0, to: Infinity };
const SLICE = /\s*\[\s*(?:\*|(-?\w+)?\s*:\s*(-?\w+)?)\s*\]\s*/g;

/** A query that cannot be answered as it is written. */
export class QueryError extends Error {}

function parseSteps(path: string): Step[] {
  const wrong = () =>
    new QueryError(`${path} is not a path. Paths look like header.width, chunks[2].data, items[*].id and items[1:5].`);
  const steps: Step[] = [];
  const addPlain = (text: string) => {
    const plain = steps.length === 0 || /^(?:[.[]|$)/.test(text) ? parsePath(text) : undefined;
    if (!plain) throw wrong();
    steps.push(...plain);
  };
  const bound = (text: string | undefined, open: number) => {
    const value = text === undefined ? open : parseInteger(text);
    if (value === undefined) throw wrong();
    return Number(value);
  };
  let at = 0;
  for (const { 0: whole, 1: from, 2: to, index } of path.matchAll(SLICE)) {
    addPlain(path.slice(at, index));
    steps.push({ from: bound(from, ALL.from), to: bound(to, ALL.to) });
    at = index + whole.length;
  }
  addPlain(path.slice(at));
  return steps;
}

const isSlice = (step: Step) => typeof step === "object";
const pathOf = (start: string, steps: readonly Step[]) =>
  steps.reduce<string>((path, step) => (isSlice(step) ? `${path}[*]` : joinPath(path, step)), start);

/** The field at the end of the steps, or else the last that there is on the way, with the steps that are left. */
function follow(start: FieldNode, steps: readonly Step[]): { node: FieldNode; left: readonly Step[] } {
  let [node, taken] = [start, 0];
  for (const step of steps) {
    const child = isSlice(step) ? undefined : childAt(node, step);
    if (!child) break;
    [node, taken] = [child, taken + 1];
  }
  return { node, left: steps.slice(taken) };
}

/** A step that the layout has no field for is absent like any other, but is most likely mistyped. */
function mistakeIn(start: FieldNode, steps: readonly Step[]): string | undefined {
  let types: Type[] = "type" in start ? [start.type] : [];
  for (const [taken, step] of steps.entries()) {
    const path = pathOf(start.path, steps.slice(0, taken));
    const elements = types.flatMap(variantsOf).flatMap((type) => (type.kind === "array" ? [type.element] : []));
    if (typeof step !== "string") {
      if (elements.length === 0) return isSlice(step) ? `${path || "the file"} is not an array` : undefined;
      types = elements;
      continue;
    }
    const members = types.flatMap(declaredBy);
    const named = members.filter(({ name }) => name === step);
    if (step.startsWith("#") || named.some(({ kind }) => kind === "computed")) return undefined;
    types = [...new Set(named.flatMap((member) => (member.kind === "field" ? [member.type] : [])))];
    if (types.length > 0) continue;
    const guess = closest(
      step,
      members.map(({ name }) => name),
    );
    const indexHint = elements.length > 0 ? ". An index is written as [0], and every element as [*]." : "";
    return `${joinPath(path, step)}: no such field${guess ? `. Did you mean ${guess}?` : indexHint}`;
  }
  return undefined;
}

/** Why there is nothing more in a field. */
function faultsAtEnd(node: FieldNode): Problem[] {
  if (node.kind === "padding") return [];
  const last = isParent(node) && node.isComplete && node.knownCount > 0 ? node.child(node.knownCount - 1) : undefined;
  return [...node.faults, ...(last ? faultsAtEnd(last) : [])];
}

/** A struct stands for the one array among its members. */
function arrayIn(node: FieldNode, purpose: string): ArrayNode {
  if (node.kind === "array") return node;
  const members = node.kind === "struct" ? Array.from({ length: node.count() }, (_, index) => node.child(index)) : [];
  const arrays = members.filter((member) => member?.kind === "array");
  if (arrays.length === 1 && arrays[0]) return arrays[0];
  const names = arrays.map(({ path }) => path).join(", ");
  throw new QueryError(`${purpose} needs an array: name one with --path${names && ` (${names})`}.`);
}

/** A field, or the path of one that is absent. The node may serve again for the next match: keep nothing of it. */
export type Match = { readonly node: FieldNode } | { readonly node?: undefined; readonly path: string };

/** A run of one element may come with it. */
type Found = Run & { readonly element?: FieldNode };

/**
 * One run of a query: take either `matches` or `csv`. A filter is put to the elements of the path's last slice, and
 * where there is none, to all those of the array that the path names. Throws a `QueryError` or a `FilterError`.
 */
export class Query {
  /** Those of the fields selected, and those that barred the way to one. Complete once the run is. */
  readonly problems: Problem[] = [];
  problemCount = 0;
  private readonly start: FieldNode;
  /** From `start` to the last slice, which they include, and from its elements on. */
  private readonly toElements: readonly Step[];
  private readonly inElement: readonly Step[];
  private readonly filters = new Map<Type, RowFilter | FilterError>();
  private hasFilterValue = false;
  private filterFault: string | undefined;
  private readonly sweep = new Sweep(true);

  constructor(
    root: FieldNode,
    private readonly path: string,
    private readonly where?: Filters,
    private readonly warn: (message: string) => void = () => undefined,
  ) {
    const { node, left } = follow(root, parseSteps(path));
    const mistake = mistakeIn(throughLink(node), left);
    if (mistake) warn(mistake);
    const isSliceImplied = where !== undefined && !left.some(isSlice);
    const steps = isSliceImplied ? [...left, ALL] : left;
    const split = steps.findLastIndex(isSlice) + 1;
    this.start = isSliceImplied && left.length === 0 ? arrayIn(throughLink(node), "--where") : node;
    [this.toElements, this.inElement] = [steps.slice(0, split), steps.slice(split)];
  }

  /** In the order of the file. Undefined stands for a stretch in which nothing was found. */
  *matches(): Generator<Match | undefined> {
    if (this.toElements.length === 0) {
      const { node } = this.matchIn(this.start);
      yield node ? { node } : { path: this.path };
      return this.check(this.start);
    }
    for (const { array, from, to, element: only } of this.runs(1)) {
      if (only || from >= to) yield only && this.matchIn(only);
      for (
        let index = from, element: FieldNode | undefined;
        !only && index < to && (element = array.lend(index, element));
        index++
      )
        yield this.matchIn(element);
    }
  }

  /** A row for each element, with the columns that the rest of the path names. */
  *csv(): Generator<string> {
    if (this.toElements.length > 0) return yield* csvOfRuns(this.runs(ELEMENTS_A_TURN), pathOf("", this.inElement));
    const { node } = this.matchIn(this.start);
    if (node) yield* csvOfRuns([{ array: arrayIn(throughLink(node), "CSV"), ...ALL }]);
    this.check(this.start);
  }

  private matchIn(element: FieldNode): Match {
    const { node, left } = follow(element, this.inElement);
    return left.length === 0 ? { node } : { path: pathOf(node.path, left) };
  }

  private report(problems: readonly Problem[], count = problems.length): void {
    this.problems.push(...problems.slice(0, MAX_PROBLEMS_KEPT - this.problems.length));
    this.problemCount += count;
  }

  /** Takes note of the problems of what is selected in an element. */
  private check(element: FieldNode, steps = this.inElement): void {
    const { node, left } = follow(element, steps);
    if (left.length > 0) return this.report(faultsAtEnd(node));
    if (!isParent(node)) return this.report(problemsOf(node));
    if (this.sweep.passes(node)) return;
    const { problems, problemCount } = new Survey(node).run();
    this.report(problems, problemCount);
  }

  /** The elements that the last slice has in each of its arrays. */
  private *slices(start: FieldNode, steps: readonly Step[]): Generator<Run> {
    const { node, left } = follow(start, steps);
    const [slice, ...rest] = left;
    const array = throughLink(node);
    if (typeof slice !== "object" || array.kind !== "array") return this.report(faultsAtEnd(node));
    const indexOf = (end: number) => (end < 0 ? Math.max(0, end + array.count()) : end);
    const [from, to] = [indexOf(slice.from), indexOf(slice.to)];
    if (rest.length === 0) yield { array, from, to };
    for (
      let index = from, element: FieldNode | undefined;
      rest.length > 0 && index < to && (element = array.lend(index, element));
      index++
    )
      yield* this.slices(element, rest);
    const hasMetEnd = slice.from < 0 || slice.to < 0 || (array.isComplete && to > array.knownCount);
    if (hasMetEnd) this.report(faultsAtEnd(array));
  }

  /** The elements that pass, at most `longest` at a time, and now and then an empty run. */
  private *runs(longest: number): Generator<Found> {
    for (const slice of this.slices(this.start, this.toElements)) {
      const { array, to } = slice;
      if (this.where === undefined && this.inElement.length === 0 && slice.from === ALL.from && to === ALL.to) {
        yield slice;
        this.check(array);
        continue;
      }
      const filter = this.where === undefined ? undefined : this.filterOf(array, this.where);
      if (filter instanceof Error) continue;
      let [from, index] = [slice.from, slice.from];
      for (let element: FieldNode | undefined; index < to && (element = array.lend(index, element)); index++) {
        const passes = !filter || this.passes(filter, element);
        if (passes) this.check(element);
        const end = passes ? index + 1 : index;
        const isDue = passes ? end - from >= longest : end > from || index % ELEMENTS_A_TURN === 0;
        if (isDue) yield { array, from, to: end, element: passes && from === index ? element : undefined };
        if (isDue || !passes) from = index + 1;
      }
      yield { array, from, to: index };
    }
    const built = [...this.filters.values()];
    if (built.every((each) => each instanceof Error) && built[0]) throw built[0];
    if (!this.hasFilterValue && this.filterFault) this.warn(`--where has a value for no element: ${this.filterFault}`);
  }

  /** Arrays of several types may be met. A name that one lacks is an error only if all do. */
  private filterOf(array: ArrayNode, where: Filters): RowFilter | FilterError {
    const filter = this.filters.get(array.type) ?? where(array);
    this.filters.set(array.type, filter);
    return filter;
  }

  private passes(filter: RowFilter, element: FieldNode): boolean {
    const verdict = filter(element);
    if (typeof verdict === "boolean") this.hasFilterValue = true;
    else this.filterFault ??= verdict.message;
    return verdict === true;
  }
}
