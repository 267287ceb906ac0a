import { visibleText } from "../../../text/visible";
import { type Abi, abiNamed, ABIS, DEFAULT_ABI } from "../../abi/abis";
import { C_TYPE_NAMES } from "../../abi/scalars";
import type { Field, Layout, Span, StructDef, Type } from "../../model";
import type { Compilation, Diagnostic, LayoutSource } from "../../source";
import { closest } from "../../suggest";
import { attempt, Fault } from "../fault";
import { readHeader } from "./header";
import { Refusal } from "./limits";
import { applyPragmas } from "./pack";
import { PRELUDE_FILE } from "./prelude";
import { type MissingInclude, preprocess } from "./preprocess";
import { Scope, UnknownName } from "./scope";
import { TokenStream } from "./stream";
import { type Complete, complete, type Tagged } from "./types";

export interface CCompilation extends Compilation {
  /** The size of the chosen struct, unless it ends in a flexible array. */
  readonly recordBytes?: number;
}

const START: Span = { from: 0, to: 0 };
const MAX_WARNINGS = 100;

/** The layout is the chosen struct, or else the last, repeated to the end of the file as `records`. */
export function compileC(source: LayoutSource): CCompilation {
  try {
    return compile(source, abiOf(source));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { diagnostics: [new Fault(error.span, error.message).diagnostic], typeNames: [], missingImports: [] };
  }
}

/** The other byte order also turns bit-fields round, as a compiler for such a machine would. */
function abiOf({ abi: name, endian, bitOrder }: LayoutSource): Abi {
  const abi = name === undefined ? DEFAULT_ABI : abiNamed(name);
  const names = ABIS.map((each) => each.name).join(", ");
  if (!abi) throw new Refusal(START, `Unknown ABI ${visibleText(name ?? "")}. Choose from ${names}`);
  const order = endian ?? abi.endian;
  return { ...abi, endian: order, bitOrder: bitOrder ?? (order === "big" ? "msb" : "lsb") };
}

function compile(source: LayoutSource, abi: Abi): CCompilation {
  const preprocessed = preprocess(source, abi);
  const { tokens, packAt } = applyPragmas(preprocessed.tokens);
  const scope = new Scope(new TokenStream(tokens), abi, packAt);
  readHeader(scope);

  const records = scope.records.filter(({ names, span }) => names.length > 0 && span.file !== PRELUDE_FILE);
  const typeNames = [...new Set(records.map(pickerName))];
  const record = attempt(() => choose(source.type, records, scope));
  const hasFailed = record instanceof Fault;
  // System headers are asked for only when they may be what is lacking.
  const missing = preprocessed.missing.filter(({ isQuoted }) => isQuoted || hasFailed);
  const missingImports = [...new Set(missing.map(({ name }) => name))];
  const diagnostics = [...preprocessed.warnings, ...scope.warnings]
    .filter(({ span }) => span.file === undefined)
    .slice(0, MAX_WARNINGS);
  if (hasFailed) return { diagnostics: [explain(record, scope, missing), ...diagnostics], typeNames, missingImports };
  const recordBytes = record.openEnded ? undefined : record.bytes;
  return { layout: layoutOf(record, abi), diagnostics, typeNames, missingImports, recordBytes };
}

/** The first typedef of a struct is the name that its users know. */
const pickerName = ({ names }: Tagged): string => names[1] ?? names[0] ?? "";

function choose(name: string | undefined, records: readonly Tagged[], scope: Scope): Complete {
  const own = records.filter(({ span }) => span.file === undefined);
  const candidates = own.length > 0 ? own : records;
  const tag = name?.replace(/^(struct|union) +/, "");
  const type =
    tag === undefined
      ? (candidates.findLast(({ keyword }) => keyword !== "union") ?? candidates.at(-1))
      : ((tag === name ? scope.typedefs.get(tag) : undefined) ?? scope.tags.get(tag));
  if (!type && tag === undefined) throw new Fault(START, "This header defines no struct");
  if (!type) {
    const near = closest(
      tag ?? "",
      records.flatMap(({ names }) => names),
    );
    throw new Fault(
      START,
      `This header has no struct ${visibleText(tag ?? "")}${near ? `. Did you mean ${near}?` : ""}`,
    );
  }
  const span = type.kind === "tagged" && type.span.file !== PRELUDE_FILE ? type.span : START;
  const record = complete(type, span);
  if (record.bytes === 0 && !record.openEnded) throw new Fault(span, `${record.name} is empty`);
  return record;
}

function explain(fault: Fault, scope: Scope, missing: readonly MissingInclude[]): Diagnostic {
  if (!(fault instanceof UnknownName)) return fault.diagnostic;
  const { token, what } = fault;
  const known = what === "type" ? [...scope.typedefs.keys(), ...scope.tags.keys(), ...C_TYPE_NAMES] : [];
  const near = closest(token.text, known);
  const headers = [...new Set(missing.map(({ name }) => visibleText(name)))].slice(0, 3).join(", ");
  const advice = `${what === "type" ? "Add its typedef" : "#define it"} above`;
  const message = `${fault.message}. ${headers ? `${advice}, or supply the header that has it (not read: ${headers})` : advice}`;
  if (!near || near === token.text) return { ...fault.diagnostic, message };
  const fix = { label: `Change to ${near}`, edits: [{ from: token.span.from, to: token.span.to, insert: near }] };
  const isInPlace = token.span.file === undefined && token.span.to - token.span.from === token.text.length;
  return { ...fault.diagnostic, message: `${message}. Or did you mean ${near}?`, ...(isInPlace && { fix }) };
}

function layoutOf(record: Complete, abi: Abi): Layout {
  const type: Type = { kind: "array", element: record.openEnded ?? record.type, repeat: { kind: "rest" } };
  const span = record.type.kind === "struct" ? record.type.def.span : undefined;
  const records: Field = { kind: "field", name: "records", type, typeName: record.name, span };
  const root: StructDef = { name: "file", isUnion: false, parameters: [], members: [records] };
  const order = { endian: abi.endian, bitOrder: abi.bitOrder };
  return { root, order, matches: [], encodings: ["latin1", "utf16", "utf32"] };
}
