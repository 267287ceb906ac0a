/** What every node has, and the nodes that store no value. */
import type { Expr } from "../../layout/expression";
import type * as model from "../../layout/model";
import { compileValue, type Compiled } from "../program/expressions";
import { Fault, faultMessage, problemAt } from "../fault";
import type { ComputedNode, FieldNode, Frame, PaddingNode, Problem, Site, StoredNode, Stream, Value } from "../node";
import { pathAt } from "../path";

const NO_FAULTS: readonly Problem[] = [];

function indexOf({ index, parent }: Site, name: string): number {
  if (index !== undefined || !parent) return index ?? 0;
  let at = parent.count() - 1;
  while (at > 0 && parent.child(at)?.name !== name) at--;
  return at;
}

/**
 * A struct, an array or a scalar: read from its own region if it has one, else from the stream around it. It has four
 * subclasses, and no base in common with the other nodes: with a fifth, engines make every access here much slower.
 */
export abstract class Stored {
  readonly depth: number;
  readonly nesting: number;
  weight = 1;
  protected readFaults = NO_FAULTS;
  /** Whether reading its content stopped at a fault. */
  protected halted = false;
  private knownPath: string | undefined = undefined;

  constructor(
    protected site: Site,
    readonly region: Frame | undefined,
  ) {
    const { parent, chain } = site;
    this.depth = parent ? parent.depth + 1 : 0;
    this.nesting = parent ? parent.nesting + (chain ? 0 : 1) : 0;
    // Found on demand, the paths of a long chain would be one call inside another.
    if (chain) this.knownPath = pathAt(site);
  }

  abstract contentEnd(): number;

  /** To another site under the same parent. */
  protected moveToSite(site: Site): void {
    this.site = site;
    this.knownPath = undefined;
    this.weight = 1;
    this.readFaults = NO_FAULTS;
    this.halted = false;
  }

  get path(): string {
    return (this.knownPath ??= pathAt(this.site));
  }

  get index(): number {
    return this.site.index ?? indexOf(this.site, this.name);
  }

  get decoding() {
    return this.site.decoding;
  }
  get parent() {
    return this.site.parent;
  }
  get scope() {
    return this.site.scope;
  }
  get order() {
    return this.site.order;
  }
  get stream() {
    return this.site.stream;
  }
  get start() {
    return this.site.start;
  }

  get name(): string {
    const { parent, index, field } = this.site;
    return parent?.kind === "array" ? `[${index}]` : (field?.name ?? "");
  }

  get field() {
    return this.site.field;
  }

  get content(): Stream {
    return this.region ? this.region.inner : this.site.stream;
  }

  protected get contentStart(): number {
    return this.region ? this.region.inner.start : this.site.start;
  }

  /** Faults inside a region that is cut short or damaged follow from that, so only that is reported. */
  get faults(): readonly Problem[] {
    const cause = this.region && (this.region.shortfall ?? this.region.inner.space.damage);
    return cause ? [this.problem(cause)] : this.readFaults;
  }

  end(): number {
    return this.region ? this.region.end : this.contentEnd();
  }

  isBroken(): boolean {
    if (this.region) return this.region.shortfall !== undefined;
    this.contentEnd();
    return this.halted;
  }

  protected problem(message: string): Problem {
    return problemAt(this.path, this.stream.space, this.start, this.region?.end ?? this.start + 8, message);
  }

  protected record(...faults: Problem[]): void {
    this.readFaults = [...this.readFaults, ...faults];
  }
}

/** A struct or an array that starts so near the end that none of it can be read is absent, like a scalar. */
export function isUnreadableAtEnd(node: FieldNode): boolean {
  const NEAR_BITS = 256;
  if (node.kind !== "struct" && node.kind !== "array") return false;
  if (node.stream.end - node.start >= NEAR_BITS || node.region) return false;
  return !(node.kind === "struct" && node.slotAt(0)) && !node.child(0) && node.isBroken();
}

/** The cursor inside a child that is being read from the same stream as its parent. */
export function readingIn(child: StoredNode | undefined): number | undefined {
  return child && child.kind !== "scalar" && !child.region ? child.reading : undefined;
}

/** A node that stores no value. */
abstract class Unstored {
  readonly decoding: Site["decoding"];
  readonly parent: Site["parent"];
  readonly scope: Site["scope"];
  readonly order: Site["order"];
  readonly stream: Stream;
  readonly start: number;
  readonly depth: number;
  readonly nesting: number;

  constructor(
    protected readonly site: Site,
    readonly name: string,
  ) {
    ({ decoding: this.decoding, parent: this.parent, scope: this.scope, order: this.order } = site);
    ({ stream: this.stream, start: this.start } = site);
    this.depth = (site.parent?.depth ?? 0) + 1;
    this.nesting = (site.parent?.nesting ?? 0) + 1;
  }

  get path(): string {
    return pathAt(this.site, this.name);
  }

  get index(): number {
    return indexOf(this.site, this.name);
  }
}

export class Computed extends Unstored implements ComputedNode {
  readonly kind = "computed";
  private problems = NO_FAULTS;
  private visits = 0;

  /** For a positioned field that is a link, `code` gives its target. */
  constructor(
    site: Site,
    readonly field: model.Computed | model.Field,
    private readonly code: Compiled | undefined = field.kind === "computed" ? compileValue(field.value) : undefined,
    private result: Value | undefined = undefined,
  ) {
    super(site, field.name);
  }

  get expr(): Expr | undefined {
    return this.field.kind === "computed" ? this.field.value : undefined;
  }

  get faults(): readonly Problem[] {
    this.value();
    return this.problems;
  }

  end(): number {
    return this.start;
  }

  value(): Value {
    return this.result !== undefined ? this.result : this.site.decoding.links.follow(this, 0, () => this.workOut());
  }

  /** One return to it is allowed: it may make the struct read on, to a field that asks for it in turn. */
  private workOut(): Value {
    if (this.result !== undefined) return this.result;
    if (this.visits > 1) throw new Fault(`${this.name} depends on itself`);
    const { scope, stream, start } = this.site;
    this.visits++;
    try {
      return this.settle(scope && this.code ? this.code(scope) : null, NO_FAULTS);
    } catch (error) {
      return this.settle(null, [problemAt(this.path, stream.space, start, start, faultMessage(error))]);
    } finally {
      this.visits--;
    }
  }

  /** The first result stands. */
  private settle(value: Value, problems: readonly Problem[]): Value {
    if (this.result !== undefined) return this.result;
    this.problems = problems;
    return (this.result = value);
  }
}

export class Padding extends Unstored implements PaddingNode {
  readonly kind = "padding";

  constructor(
    site: Site,
    readonly member: model.Align | model.Skip,
  ) {
    super(site, "");
  }

  end(): number {
    return this.site.end;
  }
}
