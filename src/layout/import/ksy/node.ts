/** YAML as a `.ksy` needs it: every scalar is text, so integers stay exact, and every part knows where it stands. */
import { type Alias, type Document, isAlias, isMap, isNode, isScalar, isSeq, type Node, visit } from "yaml";
import { fail, failMisspelt } from "../../failure";
import type { Span } from "../../model";
import { closest } from "../../names";
import { MAX_LAYOUT_LENGTH } from "../../source";
import { parseLeniently } from "./lenient";

/** Parts reached through aliases, counting each use. */
const MAX_ALIAS_EXPANSION = 100_000;
const MAX_YAML_DEPTH = 200;

const CONDITIONS = ["if", "value", "repeat-until", "expr"];

export function failUnknown(span: Span, message: string, word: string, known: Iterable<string>): never {
  failMisspelt(span, message, closest(word, known));
}

interface File {
  readonly name: string | undefined;
  readonly text: string;
  readonly targets: ReadonlyMap<Alias, Node>;
  expanded: number;
}

export class KsyNode {
  private readonly node: Node | undefined;
  private readonly isCopy: boolean;
  private readonly depth: number;
  private knownEntries: Map<string, { key: KsyNode; value: KsyNode }> | undefined;
  readonly span: Span;

  constructor(
    private readonly file: File,
    node: unknown,
    parent?: KsyNode,
  ) {
    this.node = isAlias(node) ? file.targets.get(node) : isNode(node) ? node : undefined;
    const [from = parent?.span.from ?? 0, to = from] = this.node?.range ?? [];
    this.span = { from, to, file: file.name };
    this.isCopy = isAlias(node) || (parent?.isCopy ?? false);
    this.depth = (parent?.depth ?? 0) + 1;
    if (this.depth > MAX_YAML_DEPTH) fail(this.span, `the YAML is nested past the limit of ${MAX_YAML_DEPTH} levels`);
    if (this.isCopy && (file.expanded += isScalar(this.node) ? 1 + (to - from) / 16 : 1) > MAX_ALIAS_EXPANSION) {
      fail(this.span, `YAML aliases expand past the limit of ${MAX_ALIAS_EXPANSION} parts`);
    }
  }

  get isMap(): boolean {
    return isMap(this.node);
  }

  get isList(): boolean {
    return isSeq(this.node);
  }

  private get isEmpty(): boolean {
    return (
      !this.node ||
      (isScalar(this.node) && this.node.type === "PLAIN" && /^(~|null|)$/.test(String(this.node.value ?? "")))
    );
  }

  /** A list in brackets counts as its own text, since it is also an expression. */
  get text(): string {
    if (isSeq(this.node) && this.node.flow) return this.file.text.slice(this.span.from, this.span.to);
    if (this.node && !isScalar(this.node))
      fail(this.span, `expected a single value, not a ${this.isMap ? "map" : "list"}`);
    const text = String(this.node?.value ?? "");
    return this.node?.type === "PLAIN" && /^0[0-7]+$/.test(text) ? `0o${text.slice(1)}` : text;
  }

  get flag(): boolean {
    if (!/^(true|false|yes|no|on|off)$/i.test(this.text)) fail(this.span, "expected true or false");
    return /^(true|yes|on)$/i.test(this.text);
  }

  get items(): KsyNode[] {
    if (!isSeq(this.node)) return this.isEmpty ? [] : fail(this.span, "expected a list");
    return this.node.items.map((item) => new KsyNode(this.file, item, this));
  }

  /** One value, or each of a list. */
  get each(): KsyNode[] {
    return this.isList ? this.items : [this];
  }

  get entries(): ReadonlyMap<string, { key: KsyNode; value: KsyNode }> {
    if (this.knownEntries) return this.knownEntries;
    if (!isMap(this.node)) return this.isEmpty ? new Map() : fail(this.span, "expected a map of keys and values");
    const entries = new Map<string, { key: KsyNode; value: KsyNode }>();
    const merged: KsyNode[] = [];
    for (const pair of this.node.items) {
      const key = new KsyNode(this.file, pair.key, this);
      const value = new KsyNode(this.file, pair.value, this);
      if (entries.has(key.text)) fail(key.span, `the key ${key.text} is given twice`);
      // YAML would drop the mark, and the condition would mean its opposite.
      if (CONDITIONS.includes(key.text) && value.node?.tag?.startsWith("!"))
        fail(key.span, "YAML takes the ! here for a tag. Kaitai Struct writes not, as in: not is_last");
      if (key.text === "<<") merged.push(...value.each);
      else entries.set(key.text, { key, value });
    }
    for (const [name, entry] of merged.flatMap((map) => [...map.entries]))
      if (!entries.has(name)) entries.set(name, entry);
    return (this.knownEntries = entries);
  }

  get(key: string): KsyNode | undefined {
    return this.entries.get(key)?.value;
  }

  need(key: string, why: string): KsyNode {
    return this.get(key) ?? fail(this.firstLine, `${why} needs ${key}`);
  }

  /** Keys that start with a hyphen are for other tools. */
  allow(keys: readonly string[]): this {
    for (const [name, { key }] of this.entries) {
      if (!keys.includes(name) && !/^-(?!\s)/.test(name)) failUnknown(key.span, `unknown key ${name}`, name, keys);
    }
    return this;
  }

  get firstLine(): Span {
    const end = this.file.text.indexOf("\n", this.span.from);
    return { ...this.span, to: end < 0 ? this.span.to : Math.min(end, this.span.to) };
  }

  /** Where a part of `text` stands in the file, through quotes, escapes and folded lines. */
  spanOf(from: number, to: number): Span {
    const { text } = this;
    const source = this.file.text.slice(this.span.from, this.span.to);
    let at = /^["']/.test(source) ? 1 : /^[|>]/.test(source) ? source.indexOf("\n") + 1 : 0;
    let start: number | undefined;
    for (let index = 0; index < Math.min(to, text.length); index++) {
      const found = /\s/.test(text.charAt(index)) ? -1 : source.indexOf(text.charAt(index), at);
      if (found >= 0 && index >= from) start ??= found;
      if (found >= 0) at = found + 1;
    }
    return { ...this.span, from: this.span.from + (start ?? at), to: this.span.from + at };
  }
}

/** The YAML parser recurses, so depth is bounded before it runs. */
function refuseDeepNesting(text: string, file: string | undefined): void {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/[[{]|[\]}]|(?:[-?] +){200}|^ {2000}/gm)) {
    depth = token.length > 1 ? Infinity : Math.max(0, depth + ("[{".includes(token) ? 1 : -1));
    if (depth > MAX_YAML_DEPTH)
      fail({ from: index, to: index + 1, file }, `the YAML is nested past the limit of ${MAX_YAML_DEPTH} levels`);
  }
}

/** The library would search the whole document at each use of an alias. */
function targetsIn(document: Document, file: string | undefined): Map<Alias, Node> {
  const [anchors, targets] = [new Map<string, Node>(), new Map<Alias, Node>()];
  visit(document, {
    Alias(_, alias) {
      const [from = 0, to = from] = alias.range ?? [];
      targets.set(
        alias,
        anchors.get(alias.source) ?? fail({ from, to, file }, `no anchor &${alias.source} comes before this`),
      );
    },
    Value(_, node) {
      if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

export function readYaml(text: string, name: string | undefined): KsyNode {
  if (text.length > MAX_LAYOUT_LENGTH) {
    fail({ from: 0, to: 0, file: name }, `the layout is longer than the limit of ${MAX_LAYOUT_LENGTH} characters`);
  }
  refuseDeepNesting(text, name);
  const { document, text: read } = parseLeniently(text);
  const [error] = document.errors;
  if (error)
    fail(
      { from: Math.min(error.pos[0], text.length), to: Math.min(error.pos[1], text.length), file: name },
      `not valid YAML: ${error.message}`,
    );
  return new KsyNode({ name, text: read, targets: targetsIn(document, name), expanded: 0 }, document.contents);
}
