/** Kaitai Struct's own compiler and runtime, as a second opinion. */
import { createRequire } from "node:module";
import { runInThisContext } from "node:vm";
import { parse } from "yaml";

const require = createRequire(import.meta.url);
const compiler = require("kaitai-struct-compiler");
const { KaitaiStream } = require("kaitai-struct");

const camel = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

/** Gives a function that reads bytes, or throws. */
export async function referenceReader(text, imports = {}) {
  const importer = { importYaml: async (name) => parse(imports[name]) };
  const files = await compiler.compile("javascript", parse(text), importer, false);
  const load = (path) => {
    if (path.startsWith("kaitai-struct")) return require(path);
    const exports = {};
    const source = files[`${path.replace(/^\.\/|\.js$/g, "")}.js`];
    runInThisContext(`(exports, require) => {${source}\n}`)(exports, load);
    return exports;
  };
  const name = camel(`_${parse(text).meta.id}`);
  const Reader = load(name)[name];
  return (bytes) => new Reader(new KaitaiStream(Uint8Array.from(bytes).buffer));
}

const isStruct = (value) => value?._io !== undefined;

/** Every value, with all instances read. A struct that was met before is not read again. */
export function referenceValues(value, seen = new Set()) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Array.isArray(value)) return value.map((item) => referenceValues(item, seen));
  if (!isStruct(value)) return value === 0 ? 0 : value;
  if (seen.has(value)) return "again";
  const properties = Object.entries(Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value)));
  const names = [...Object.keys(value), ...properties.filter(([, { get }]) => get).map(([name]) => name)];
  const entries = names.filter((name) => !name.startsWith("_") && value[name] !== undefined);
  return Object.fromEntries(entries.map((name) => [name, referenceValues(value[name], new Set(seen).add(value))]));
}

/** Our values in the same form. `theirs` tells what a link is to be compared with, and which parameters they show. */
export function comparable(node, theirs) {
  if (node.kind === "array")
    return Array.from({ length: node.count() }, (_, at) => comparable(node.child(at), theirs?.[at]));
  if (node.kind !== "struct") return plain(node.value(), theirs);
  const children = Array.from({ length: node.count() }, (_, at) => node.child(at)).filter(
    (child) => !child.name.startsWith("_") && (child.kind !== "computed" || child.value() !== null),
  );
  const parameters = node.type.def.parameters.map((name) => [camel(name), theirs?.[camel(name)]]);
  const values = children.map((child) => [camel(child.name), comparable(child, theirs?.[camel(child.name)])]);
  return Object.fromEntries([...parameters, ...values]);
}

function plain(value, theirs) {
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object") return value;
  if (value.kind === "list") return value.items.map((item) => plain(item));
  if (value.kind === "range")
    return Buffer.from(value.space.reader.read(value.start / 8, (value.end - value.start) / 8)).toString("hex");
  return "value" in value ? plain(value.value) : theirs;
}
