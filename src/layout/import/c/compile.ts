import { visibleText } from "../../../text/visible";
import { type Abi, abiNamed, ABIS, DEFAULT_ABI } from "../../abi/abis";
import { C_TYPE_NAMES } from "../../abi/scalars";
import { attempt, Failure } from "../../failure";
import type { Field, Layout, Span, StructDef, Type } from "../../model";
import { closest } from "../../names";
import type { Compilation, Diagnostic, LayoutSource } from "../../source";
import { conditionalsFor, type Declaration, type Evidence, lastingDoubtsFor, neededBy, warning } from "./doubts";
import { looksLikeCpp, readHeader } from "./header";
import { Refusal } from "./limits";
import type { MacroUse } from "./macros";
import { applyPragmas } from "./pack";
import { isStandardHeader, NOWHERE, PRELUDE_FILE } from "./prelude";
import { type MissingInclude, preprocess } from "./preprocess";
import { isCppLibraryHeader, likelyAbi } from "./sdk";
import { TokenStream } from "./stream";
import { complete, type Complete, type CType, type Tagged } from "./types";
import { Unit, UnknownName } from "./unit";

export interface CCompilation extends Compilation {
  /** The size of the chosen struct, unless it ends in a flexible array. */
  readonly recordBytes?: number;
}

const START: Span = { from: 0, to: 0 };
const MAX_WARNINGS = 100;

/** The layout is the chosen struct, or else the last, repeated to the end of the file as `records`. */
export function compileC(source: LayoutSource): CCompilation {
  const header = openHeader(source);
  return header instanceof Header ? header.compile(source.type) : header;
}

/** Reads a header once, for any number of its structs. It is C, unless it is said to be C++ or can only be. */
export function openHeader(source: LayoutSource): Header | CCompilation {
  try {
    const isCpp = source.defines?.some((define) => /^(-D)?__cplusplus\b/.test(define)) ?? false;
    const header = new Header(source, isCpp);
    return !isCpp && header.isOnlyCpp ? new Header(source, true) : header;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { diagnostics: [new Failure(error.span, error.message).diagnostic], typeNames: [], missingImports: [] };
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

/** The first typedef of a struct is the name that its users know. */
const shortName = ({ names }: Tagged): string => names[1] ?? names[0] ?? "";

interface Choice {
  readonly type: CType;
  readonly declarations: readonly (Declaration | undefined)[];
  readonly doubt?: Diagnostic;
}

class Header {
  readonly isOnlyCpp: boolean;
  private readonly unit: Unit;
  private readonly evidence: Evidence;
  private readonly missing: readonly MissingInclude[];
  private readonly records: readonly Tagged[];
  private readonly typeNames: readonly string[];
  /** The target that the text points to, where none was chosen. */
  private readonly hint: ReturnType<typeof likelyAbi>;
  /** The same header under other choices, by their JSON. */
  private readonly others = new Map<string, Header | CCompilation>();

  constructor(
    private readonly source: LayoutSource,
    isCpp: boolean,
  ) {
    const abi = abiOf(source);
    const { macros, missing, conditionals, ...preprocessed } = preprocess(source, abi, isCpp);
    const { tokens, packAt, doubts } = applyPragmas(preprocessed.tokens);
    const macroText = (name: string) => macros.textOf(name);
    const shortEnums = source.shortEnums ?? false;
    const unit = new Unit(new TokenStream(tokens), { abi, isCpp, shortEnums, packAt, macroText });
    const isPlainlyCpp =
      !isCpp && (missing.some(({ name, isKnown }) => isKnown && isCppLibraryHeader(name)) || looksLikeCpp(tokens));
    if (!isPlainlyCpp) readHeader(unit);
    const hasReadAll = missing.every(({ name }) => isStandardHeader(name));
    this.isOnlyCpp = isPlainlyCpp || unit.signsOfCpp.has("syntax") || (unit.signsOfCpp.has("bare tag") && hasReadAll);
    this.unit = unit;
    this.missing = missing;
    const headers = missing.map(({ name }) => name);
    this.hint = source.abi === undefined ? likelyAbi(headers, ownWords(unit, macros.uses)) : undefined;
    const lasting = [...preprocessed.lasting, ...doubts, ...unit.lasting];
    this.evidence = { tokens, conditionals, macroUses: macros.uses, lasting };
    this.records = unit.records.filter(({ names, span }) => names.length > 0 && span.file !== PRELUDE_FILE);

    const prefixes = new Map<string, Set<string>>();
    for (const each of this.records)
      prefixes.set(shortName(each), (prefixes.get(shortName(each)) ?? new Set<string>()).add(each.prefix));
    const pickerName = (each: Tagged) =>
      (prefixes.get(shortName(each))?.size === 1 ? "" : each.prefix) + shortName(each);
    this.typeNames = [...new Set(this.records.map(pickerName))];
  }

  compile(typeName: string | undefined): CCompilation {
    const { typeNames, unit } = this;
    const choice = attempt(() => this.choose(typeName));
    const record = choice instanceof Failure ? choice : attempt(() => recordOf(choice.type));
    const doubts = choice instanceof Failure ? this.allDoubts() : this.doubtsOf(choice, typeName, record);
    const home = record instanceof Failure || record.type.kind !== "struct" ? undefined : record.type.def.span;
    const warnings = distinct(doubts.map((doubt) => outsidePrelude(doubt, home))).slice(0, MAX_WARNINGS);

    // A system's headers are looked for only when they may be what is lacking, and are never asked for.
    const isLacking = record instanceof Failure || warnings.length > 0;
    const sought = this.missing.filter(
      ({ name, isQuoted, isKnown }) => !isStandardHeader(name) && (isQuoted || !isKnown || isLacking),
    );
    const optionalImports = [...new Set(sought.flatMap(({ paths }) => paths))];
    if (record instanceof Failure) {
      const mayHelp =
        record instanceof UnknownName || choice instanceof Failure || /not defined before/.test(record.message);
      const asked = new Set(mayHelp ? warnings.flatMap(({ missingImport }) => missingImport ?? []) : []);
      const explained = outsidePrelude(explain(record, unit, [...asked]), undefined);
      const aside = typeName === undefined && !(choice instanceof Failure) ? this.alternativeTo(choice.type) : "";
      const error = { ...explained, message: explained.message + aside };
      const others = warnings.filter(({ missingImport = "" }) => !asked.has(missingImport));
      return { diagnostics: [error, ...others], typeNames, missingImports: [...asked], optionalImports };
    }
    const recordBytes = record.openEnded ? undefined : record.bytes;
    const layout = layoutOf(record, unit.abi);
    return { layout, diagnostics: warnings, typeNames, missingImports: [], optionalImports, recordBytes };
  }

  private choose(name: string | undefined): Choice {
    const { records, unit } = this;
    const chosen = (type: Tagged, doubt?: Diagnostic): Choice => ({ type, declarations: [type.declaration], doubt });
    if (name === undefined) {
      const own = records.filter(({ span }) => span.file === undefined);
      const candidates = own.length > 0 ? own : records;
      const filled = candidates.filter(
        ({ definition }) => definition instanceof Failure || !definition?.record?.shape.isEmpty,
      );
      const last = filled.findLast(({ keyword }) => keyword !== "union") ?? filled.at(-1) ?? candidates.at(-1);
      if (!last) throw new Failure(START, "This header defines no struct");
      return chosen(last);
    }
    const tag = name.replace(/^(struct|union|class) +/, "").replace(/^::/, "");
    const entity = unit.entityAt(tag.split("::"), tag === name ? "type" : "tag");
    if (entity?.kind === "type") {
      const { type, declaration } = entity;
      return { type, declarations: [declaration, type.kind === "tagged" ? type.declaration : undefined] };
    }
    const namesakes = records.filter(({ prefix, names }) =>
      names.some((each) => `::${prefix}${each}`.endsWith(`::${tag}`)),
    );
    const last = namesakes.at(-1);
    if (last && namesakes.length === 1) return chosen(last);
    const fullNames = namesakes.slice(-4).map((each) => each.prefix + shortName(each));
    if (last)
      return chosen(
        last,
        warning(last.span, `${visibleText(tag)} may mean ${fullNames.join(" or ")}. The last is taken`),
      );
    const near = closest(
      tag,
      records.flatMap(({ names }) => names),
    );
    throw new Failure(START, `This header has no struct ${visibleText(tag)}${near ? `. Did you mean ${near}?` : ""}`);
  }

  /** A header often ends in a class that handles its records, and is none itself. */
  private alternativeTo(last: CType): string {
    if (last.kind !== "tagged" || last.keyword !== "class") return "";
    const usable = this.records.findLast(
      (each) => !each.prefix.endsWith(`${last.names[0]}::`) && !(attempt(() => recordOf(each)) instanceof Failure),
    );
    return usable
      ? ` (${shortName(last)} is read because it comes last; you may want to choose ${shortName(usable)})`
      : "";
  }

  /** With no struct to go by, whatever may have hidden one. */
  private allDoubts(): Diagnostic[] {
    const { lasting, conditionals } = this.evidence;
    const hiding = conditionals.filter(({ hidesStruct }) => hidesStruct).flatMap(({ doubts }) => doubts);
    return [...[...lasting, ...this.unit.passedOver].map(({ diagnostic }) => diagnostic), ...hiding];
  }

  private doubtsOf(
    { declarations, doubt }: Choice,
    typeName: string | undefined,
    record: Complete | Failure,
  ): Diagnostic[] {
    const { unit, evidence } = this;
    const roots = declarations.flatMap((declaration) => declaration ?? []);
    const needed = neededBy(roots);
    const isLast = typeName === undefined;
    const conditionals = conditionalsFor(needed, evidence, isLast);
    const later = isLast ? unit.passedOver.filter(({ position }) => roots.every(({ to }) => position >= to)) : [];
    const failed = unit.failed.filter(({ declaration }) =>
      [declaration, ...declaration.needs].some((each) => needed.has(each)),
    );
    // A struct that is not defined may be in any header that was not read, even a later one.
    const lasting = roots.length > 0 ? lastingDoubtsFor(needed, evidence) : this.allDoubts();
    const doubts = [
      ...(doubt ? [doubt] : []),
      ...[...failed, ...later].map(({ diagnostic }) => diagnostic),
      ...lasting,
      ...[...conditionals, ...needed].flatMap((each) => each.doubts),
    ];
    if (record instanceof Failure) return doubts;

    const asksForCpp = conditionals.some(({ tested }) => tested.has("__cplusplus"));
    if (!unit.target.isCpp && (asksForCpp || [...needed].some((each) => unit.otherwiseInCpp.has(each)))) {
      const defines = ["__cplusplus", ...(this.source.defines ?? [])];
      if (this.differsUnder({ defines }, typeName, record))
        doubts.push(warning(NOWHERE, "This is read as C, and C++ lays it out otherwise. For C++, define __cplusplus"));
    }
    const { hint } = this;
    if (hint && this.differsUnder({ abi: hint.abi }, typeName, record)) {
      const message = `${visibleText(hint.sign)} suggests an ABI such as ${hint.abi}, which lays this out otherwise than ${unit.abi.name}. Choose one`;
      doubts.push(warning(NOWHERE, message));
    }
    return doubts;
  }

  private differsUnder(choices: Partial<LayoutSource>, typeName: string | undefined, record: Complete): boolean {
    const key = JSON.stringify(choices);
    const header = this.others.get(key) ?? openHeader({ ...this.source, ...choices });
    this.others.set(key, header);
    const other = header instanceof Header && attempt(() => recordOf(header.choose(typeName).type));
    return other !== false && !(other instanceof Failure) && outline(other) !== outline(record);
  }
}

/** The types, functions and macros that the user's text names. A type of its own says nothing of the target. */
function ownWords({ stream: { tokens }, global }: Unit, uses: readonly MacroUse[]): Set<string> {
  const named = tokens.filter(({ kind, span }, index) => {
    const next = tokens[index + 1];
    return kind === "word" && span.file !== PRELUDE_FILE && (next?.kind === "word" || next?.text === "(");
  });
  const words = new Set([...named.map(({ text }) => text), ...uses.map(({ name }) => name)]);
  // But `typedef unsigned long DWORD` is copied from Windows, where it has 4 bytes.
  return new Set([...words].filter((word) => word === "DWORD" || !global.own(word, "type")));
}

function outline({ bytes, record }: Complete): string {
  const members = [...(record?.members ?? [])].map(([name, { bitOffset, shape }]) => [name, bitOffset, shape.bytes]);
  return JSON.stringify([bytes, members]);
}

/** What has no place in the user's text is shown at the struct. */
function outsidePrelude(diagnostic: Diagnostic, home: Span | undefined): Diagnostic {
  if (diagnostic.span.file !== PRELUDE_FILE) return diagnostic;
  return { ...diagnostic, span: home && home.file !== PRELUDE_FILE ? home : START };
}

function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.toReversed().map((each) => [each.message, each])).values()].reverse();
}

function recordOf(type: CType): Complete {
  const span = type.kind === "tagged" ? type.span : START;
  const record = complete(type, span);
  if (record.bytes === 0 && !record.openEnded) throw new Failure(span, `${record.name} is empty`);
  return record;
}

function explain(fault: Failure, unit: Unit, missing: readonly string[]): Diagnostic {
  if (!(fault instanceof UnknownName)) return fault.diagnostic;
  const { token, what } = fault;
  const near = closest(token.text, what === "type" ? [...unit.declaredNames, ...C_TYPE_NAMES] : []);
  const headers = missing
    .slice(0, 3)
    .map((name) => visibleText(name))
    .join(", ");
  const advice = what === "type" ? "Add its typedef above" : "#define it above, or as a macro from the build";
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

export interface AbiSuggestion {
  readonly abi: string;
  /** The record's size under that ABI, and under the one in force. */
  readonly recordBytes: number;
  readonly currentBytes: number;
}

/** Where the file is no whole number of records: the first ABI under which it would be. */
export function suggestAbi(source: LayoutSource, fileBytes: number): AbiSuggestion | undefined {
  if (source.language !== "c") return undefined;
  const currentBytes = compileC(source).recordBytes;
  if (!currentBytes || fileBytes % currentBytes === 0) return undefined;
  for (const { name } of ABIS) {
    const { recordBytes } = compileC({ ...source, abi: name });
    if (recordBytes && fileBytes % recordBytes === 0) return { abi: name, recordBytes, currentBytes };
  }
  return undefined;
}
