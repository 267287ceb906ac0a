/** The top level of a header, and its namespaces. */
import { visibleText } from "../../../text/visible";
import { attempt, Failure } from "../../failure";
import { atKeywordInMacro, atPackedMacro, macroLength, takeAnnotation, undefinedMacro } from "./attributes";
import { Declarations, isTypeKeyword } from "./declarations";
import { declaredNames, TAG_KEYWORDS, warning } from "./doubts";
import type { Grammar } from "./grammar";
import type { Token } from "./lexer";
import { checkNesting } from "./limits";
import { readDeclarators, readKeywordDeclaration } from "./names";
import { PRELUDE_FILE } from "./prelude";
import { Scope } from "./scope";
import { broken } from "./types";
import type { Unit } from "./unit";

const KEYWORDS =
  /^(namespace|using|template|static_assert|_Static_assert|alignas|_Alignas|_*asm_*|__attribute_*|__declspec)$/;
/** Macros whose names say that they only open or close `extern "C"`, or check something. */
const HARMLESS_MACRO = /EXTERN_?C|_DECLS$|ASSERT/;

/** Whether the tokens hold what only C++ can. The parser notes further signs. */
export function looksLikeCpp(tokens: readonly Token[]): boolean {
  let bracketDepth = 0;
  return tokens.some(({ text }, index) => {
    const [next, after] = [tokens[index + 1], tokens[index + 2]?.text ?? ""];
    const isBeforeWord = next?.kind === "word" && !next.text.startsWith("__");
    bracketDepth +=
      text === "[" && next?.text === "[" ? 1 : text === "]" && next?.text === "]" && bracketDepth > 0 ? -1 : 0;
    switch (text) {
      case "::":
        return isBeforeWord && bracketDepth === 0;
      case "namespace":
        return next?.text === "{" || (isBeforeWord && ["{", "::", "="].includes(after));
      case "class":
        return isBeforeWord && !/^(struct|union)$/.test(tokens[index - 1]?.text ?? "");
      case "enum":
        return next?.text === "struct";
      case "template":
      case "static_cast":
        return next?.text === "<";
      case "extern":
        return next?.kind === "string";
      case "operator":
        return next !== undefined && ![";", ",", ":", ")"].includes(next.text) && (next.text !== "[" || after === "]");
      case "constexpr":
      case "using":
      case "virtual":
      case "friend":
        return isBeforeWord;
      default:
        return false;
    }
  });
}

export function readHeader(unit: Unit): void {
  const { stream } = unit;
  const grammar = new Declarations(unit);
  while (stream.peek().span.file === PRELUDE_FILE && !stream.atEnd) readStatement(grammar);
  unit.scope = unit.global;
  while (!stream.atEnd) readStatement(grammar);
}

function readStatement(grammar: Grammar): void {
  const { unit } = grammar;
  const { stream } = unit;
  if (stream.take(";", "}", ")", "]") || takeAnnotation(unit, false) || readBlock(grammar) || passStrayMacro(unit))
    return;
  unit.startDeclaration();
  const { declaration } = unit;
  const recordCount = unit.records.length;
  const fault = attempt(() => readDeclaration(grammar));
  if (fault instanceof Failure) recover(unit, fault, unit.records.length > recordCount);
  declaration.to = stream.position;
}

function readDeclaration(grammar: Grammar): void {
  const { stream } = grammar.unit;
  if (readKeywordDeclaration(grammar)) return;
  if (stream.at("{")) return stream.skip();
  const specifiers = grammar.specifiers();
  const lacksSemicolon = stream.peek(-1).text === "}" && (stream.atEnd || stream.at("typedef", ")", ...TAG_KEYWORDS));
  if (!stream.take(";") && !lacksSemicolon) readDeclarators(grammar, specifiers);
}

/** Passes a declaration that cannot be read. Its names must not then be taken for others from further out. */
function recover(unit: Unit, fault: Failure, hasRecord: boolean): void {
  const { stream, scope, declaration } = unit;
  if (!hasRecord) stream.position = declaration.from;
  // A type that is defined next is more likely a declaration of its own than a part of this one.
  const startsType = () => stream.at("typedef") || (stream.at(...TAG_KEYWORDS) && stream.peek(2).text === "{");
  if (!(hasRecord && startsType())) stream.skipDeclaration();
  if (stream.position === declaration.from) stream.next();
  const { names, hasStruct } = declaredNames(stream.tokens.slice(declaration.from, stream.position));
  for (const name of names) if (!scope.own(name, "any")) unit.declare(name, { kind: "type", type: broken(fault) });
  const diagnostic = warning(fault.span, `${fault.message}. The rest of this declaration is passed over`);
  declaration.doubts.push(diagnostic);
  if (hasStruct && !hasRecord) unit.passedOver.push({ position: declaration.from, diagnostic });
}

/** Reads a namespace or `extern "C"`, if one is next. */
function readBlock(grammar: Grammar): boolean {
  const { unit } = grammar;
  const { stream } = unit;
  const isInline = stream.at("inline") && stream.peek(1).text === "namespace";
  let scope = unit.scope;
  if (stream.at("extern") && stream.peek(1).kind === "string") stream.position += 2;
  else if (unit.target.isCpp && (isInline || stream.at("namespace"))) {
    stream.position += isInline ? 2 : 1;
    if (stream.peek(1).text === "=") return readNamespaceAlias(unit);
    do {
      const isOpen = isInline || stream.take("inline") !== undefined || stream.at("{");
      const inner = namespaceIn(unit, scope, stream.peek().kind === "word" ? stream.next() : undefined);
      if (isOpen) scope.nominated.add(inner);
      scope = inner;
    } while (stream.take("::"));
    stream.skipTo("{", ";");
  } else return false;
  if (!stream.take("{")) return true;
  unit.inside(scope, () => {
    while (!stream.atEnd && !stream.take("}")) readStatement(grammar);
  });
  return true;
}

function namespaceIn(unit: Unit, outer: Scope, token: Token | undefined): Scope {
  const name = token?.text ?? "";
  const known = outer.names.get(name);
  if (known?.kind === "namespace") return known.scope;
  const scope = new Scope(outer, name ? `${outer.prefix}${name}::` : outer.prefix);
  checkNesting(scope.prefix.split("::").length, "Scopes", unit.stream.peek().span);
  outer.names.set(name, { kind: "namespace", scope });
  return scope;
}

function readNamespaceAlias(unit: Unit): boolean {
  const entity = unit.peekName("type", 2)?.entity;
  unit.startDeclaration();
  if (entity) unit.declare(unit.stream.peek().text, entity);
  unit.stream.skipDeclaration();
  unit.declaration.to = unit.stream.position;
  return true;
}

/** Passes an undefined macro that stands before a declaration, or around one. It may hold a `#pragma pack`. */
function passStrayMacro(unit: Unit): boolean {
  const { stream } = unit;
  const { kind, text, span, line = 0 } = stream.peek();
  if (kind !== "word" || isTypeKeyword(text) || KEYWORDS.test(text) || unit.isDeclared() || atKeywordInMacro(unit))
    return false;
  const length = macroLength(unit);
  const next = stream.peek(length);
  if (
    atPackedMacro(unit) &&
    length === 1 &&
    [...TAG_KEYWORDS, "typedef"].includes(next.text) &&
    !/BEGIN|START|END/.test(text)
  )
    return false;
  const isAround = length > 1 && [...TAG_KEYWORDS, "typedef"].includes(stream.peek(2).text) && hasBody(unit, length);
  const isAlone = next.line !== stream.peek(length - 1).line || [";", "}"].includes(next.text);
  const isBeforeKeyword = isTypeKeyword(next.text) || KEYWORDS.test(next.text);
  if (!isAround && !isAlone && !isBeforeKeyword && !(length > 1 && next.kind === "word")) return false;
  if (!isAround && next.text === "{") return false;

  const isBeforeType = next.text === "typedef" || (TAG_KEYWORDS.includes(next.text) && hasBody(unit, length + 5));
  const mayMatter = isAround || isAlone || isBeforeType || /pack|align|pragma/i.test(text);
  if (mayMatter && !HARMLESS_MACRO.test(text))
    unit.lasting.push({ line, diagnostic: warning(span, visibleText(undefinedMacro(text))) });
  stream.position += isAround ? 2 : length;
  return true;
}

function hasBody({ stream }: Unit, tokenCount: number): boolean {
  return stream.tokens.slice(stream.position, stream.position + tokenCount).some(({ text }) => text === "{");
}
