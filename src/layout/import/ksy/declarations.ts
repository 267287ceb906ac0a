/** What `.ksy` files declare: their types, enums and attributes by name, before any is given a meaning. */
import { parseInteger } from "../../../bytes/integer";
import { fail } from "../../failure";
import type { EnumDef, Member, Span, StructDef, UnrepairedChecksum } from "../../model";
import { type LayoutSource, MAX_IMPORTS } from "../../source";
import { type KsyNode, readYaml } from "./node";

export interface Attribute {
  readonly name: string;
  readonly nameSpan: Span;
  readonly node: KsyNode;
  readonly role: "seq" | "instance" | "parameter";
  /** Its place in `seq`. */
  readonly index: number;
  /** The one before it in `seq`. */
  readonly before: Attribute | undefined;
  readonly owner: KsyType;
}

export interface KsyType {
  readonly node: KsyNode;
  readonly meta: KsyNode | undefined;
  /** The type that it is declared in; absent for the top type of a file. */
  readonly outer: KsyType | undefined;
  readonly types: Map<string, KsyType>;
  readonly enums: Map<string, EnumDef>;
  readonly attributes: Map<string, Attribute>;
  readonly def: StructDef & { members: Member[]; summary?: StructDef["summary"] };
}

const TYPE_KEYS = ["meta", "doc", "doc-ref", "params", "seq", "instances", "types", "enums", "to-string"];
// prettier-ignore
const META_KEYS = [
  "id", "title", "application", "file-extension", "xref", "license", "tags", "ks-version", "ks-debug",
  "ks-opaque-types", "ks-zero-copy-substream", "imports", "encoding", "endian", "bit-endian",
];

export function docOf(node: KsyNode): string | undefined {
  const parts = [node.get("doc"), ...(node.get("doc-ref")?.each ?? [])].flatMap((part) => part?.text.trim() ?? []);
  return parts.join("\n\n") || undefined;
}

function nameIn(node: KsyNode): string {
  if (!/^[A-Za-z_]\w*$/.test(node.text)) fail(node.span, "a name is letters, digits and _, and starts with a letter");
  return node.text;
}

function declareEnum(name: string, node: KsyNode): EnumDef {
  // Kaitai Struct's later form gives the integer `type`, and the labels under `values`.
  const members = [...(node.get("values") ?? node).entries.values()].map(({ key, value: entry }) => {
    const value = parseInteger(key.text) ?? fail(key.span, "an enum's keys are integers");
    if (!entry.isMap) return { value, label: nameIn(entry) };
    return {
      value,
      label: nameIn(entry.allow(["id", "doc", "doc-ref"]).need("id", "an enum's value")),
      doc: docOf(entry),
    };
  });
  return { name, members };
}

function declareType(name: string, node: KsyNode, span: Span, outer?: KsyType): KsyType {
  const meta = node.allow(TYPE_KEYS).get("meta")?.allow(META_KEYS);
  const parameters = node.get("params")?.items ?? [];
  const names = parameters.map((parameter) => nameIn(parameter.need("id", "a parameter")));
  const def = { name, span, doc: docOf(node), isUnion: false, parameters: names, members: [] };
  const type: KsyType = { node, meta, outer, types: new Map(), enums: new Map(), attributes: new Map(), def };
  let last: Attribute | undefined;
  const add = (role: Attribute["role"], id: KsyNode | undefined, attribute: KsyNode, index: number) => {
    const own = id ? nameIn(id) : `_unnamed${index}`;
    const nameSpan = id?.span ?? attribute.firstLine;
    if (type.attributes.has(own)) fail(nameSpan, `${own} is declared twice in ${name}`);
    const before = role === "seq" && index > 0 ? last : undefined;
    last = { name: own, nameSpan, node: attribute, role, index, before, owner: type };
    type.attributes.set(own, last);
  };
  parameters.forEach((parameter) => add("parameter", parameter.get("id"), parameter, -1));
  node.get("seq")?.items.forEach((attribute, index) => add("seq", attribute.get("id"), attribute, index));
  for (const { key, value } of node.get("instances")?.entries.values() ?? []) add("instance", key, value, Infinity);
  for (const { key, value } of node.get("enums")?.entries.values() ?? [])
    type.enums.set(nameIn(key), declareEnum(key.text, value));
  for (const { key, value } of node.get("types")?.entries.values() ?? []) {
    type.types.set(nameIn(key), declareType(key.text, value, key.span, type));
  }
  return type;
}

const lastPart = (path: string) => path.slice(path.lastIndexOf("/") + 1);

/** A relative import counts from the folder of the file that names it. */
function resolveImport(name: string, importer: string | undefined): string {
  const parts = name.startsWith("/") ? [] : (importer ?? "").split("/").slice(0, -1);
  for (const part of name.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== ".." && parts.at(-1) !== "") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}

export class Declarations {
  readonly main: KsyType;
  /** The top type of every file, by its id. */
  readonly files = new Map<string, KsyType>();
  readonly missing = new Map<string, Span>();

  constructor(private readonly source: LayoutSource) {
    this.main = this.load(source.text, undefined, undefined);
  }

  /** Every type, outer ones first. */
  get all(): KsyType[] {
    const types = new Set(this.files.values());
    for (const type of types) for (const inner of type.types.values()) types.add(inner);
    return [...types];
  }

  private load(text: string, key: string | undefined, path: string | undefined): KsyType {
    const node = readYaml(text, key);
    if (!node.isMap) fail(node.firstLine, "a .ksy file is a map with the keys meta, seq, types and so on");
    const id = node.get("meta")?.get("id");
    const name = id ? nameIn(id) : lastPart(path ?? "file");
    const known = this.files.get(name);
    if (known) return known;
    const type = declareType(name, node, id?.span ?? node.firstLine);
    this.files.set(name, type);
    const given = Object.entries(this.source.imports ?? {});
    for (const each of type.meta?.get("imports")?.each ?? []) {
      if (this.files.has(lastPart(each.text))) continue;
      if (this.files.size > MAX_IMPORTS) fail(each.span, `more than the limit of ${MAX_IMPORTS} files are imported`);
      const wanted = resolveImport(each.text, path);
      const found =
        given.find(([other]) => other === wanted) ?? given.find(([other]) => lastPart(other) === lastPart(wanted));
      if (found) this.load(found[1], found[0], wanted);
      else this.missing.set(wanted, each.span);
    }
    return type;
  }

  /** Looks in the type, then in those around it, then among the files. */
  findType(path: readonly string[], from: KsyType): KsyType | undefined {
    const [first = "", ...rest] = path;
    const descend = (start: KsyType | undefined) => rest.reduce((type, name) => type?.types.get(name), start);
    for (const scope of scopesOf(from)) {
      const found = descend(scope.types.get(first)) ?? (scope.def.name === first ? descend(scope) : undefined);
      if (found) return found;
    }
    return descend(this.files.get(first));
  }

  findEnum(path: readonly string[], from: KsyType): EnumDef | undefined {
    const name = path.at(-1) ?? "";
    if (path.length > 1) return this.findType(path.slice(0, -1), from)?.enums.get(name);
    return scopesOf(from)
      .find(({ enums }) => enums.has(name))
      ?.enums.get(name);
  }
}

/** The type and those that it is declared in, innermost first. */
export function scopesOf(type: KsyType): KsyType[] {
  return type.outer ? [type, ...scopesOf(type.outer)] : [type];
}

export function fileOf(type: KsyType): KsyType {
  return type.outer ? fileOf(type.outer) : type;
}

/** A `meta` key as the type inherits it, with the type that sets it. */
export function settingOf(type: KsyType, key: string): { node: KsyNode; setBy: KsyType } | undefined {
  const setBy = scopesOf(type).find(({ meta }) => meta?.get(key));
  const node = setBy?.meta?.get(key);
  return setBy && node && { node, setBy };
}

/** A `.ksy` cannot say that a field is a checksum, so its name or its description has to. */
const CHECKSUM_NAME =
  /crc(?![a-z])|(?:check|chk|ck)_?sum|(?:^|_)(?:crc\d+\w*|csum|sum\d*|chk|adler\d*|fletcher\d*|md5|sha_?\d+|hash|digest|hmac|fcs|lrc|bcc)(?:_|$)/i;
/** Such a field only describes one. */
const ABOUT_CHECKSUM =
  /(?:^|_)(?:len|length|size|num|count|ofs|offset|type|kind|algo|algorithm|has|is|flags?|present|table)(?:_|$)/i;
const CHECKSUM_DOC = /^(?:\S+ ){0,3}(?:crc|check ?sum|adler)/i;

function isChecksum({ name, node, role }: Attribute): boolean {
  if (role === "parameter" || ["value", "enum", "contents"].some((key) => node.get(key))) return false;
  return !ABOUT_CHECKSUM.test(name) && (CHECKSUM_NAME.test(name) || CHECKSUM_DOC.test(docOf(node) ?? ""));
}

export const checksumsIn = (types: Iterable<KsyType>): UnrepairedChecksum[] =>
  [...types].flatMap(({ def, attributes }) =>
    [...attributes.values()].filter(isChecksum).map(({ name }) => ({ owner: def, name })),
  );
