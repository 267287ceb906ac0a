/** The declarations that take no room, and may stand in a namespace or in a class: typedefs, constants, `using`. */
import { attempt, Failure } from "../../failure";
import { type Attributes, passMacro } from "./attributes";
import type { Constant } from "./constant";
import { warning } from "./doubts";
import type { Declarator, Grammar, Specifiers } from "./grammar";
import { isMacroLike, type Token } from "./lexer";
import { spelled } from "./macros";
import { castTo, typeOf, unknownValue } from "./operands";
import { declareTemplate } from "./templates";
import { arrayOf, broken, type CType } from "./types";
import { type Unit, UnknownName } from "./unit";

/** Reads a `using`, a template or a static assertion, if one is next. */
export function readKeywordDeclaration(grammar: Grammar): boolean {
  const { stream, target } = grammar.unit;
  if (stream.at("_Static_assert", "static_assert")) readAssertion(grammar);
  else if (target.isCpp && stream.take("using")) readUsing(grammar);
  else if (target.isCpp && stream.at("template")) declareTemplate(grammar.unit);
  else return false;
  return true;
}

/** An assertion that fails shows that the header was written for another layout than ours. */
function readAssertion(grammar: Grammar): void {
  const { unit } = grammar;
  const { stream } = unit;
  const { span } = stream.next();
  const from = stream.position;
  const holds = attempt(() => {
    stream.expect("(");
    return grammar.constant().value !== 0n;
  });
  if (holds === false && stream.at(",", ")")) {
    const test = spelled(stream.tokens.slice(from + 1, stream.position)).slice(0, 120);
    const diagnostic = warning(span, `The assertion ${test} fails on ${unit.abi.name}. Check the ABI and the packing`);
    unit.failed.push({ declaration: unit.declaration, diagnostic });
  }
  stream.position = from;
  stream.skip();
  stream.take(";");
}

function readUsing(grammar: Grammar): void {
  const { unit } = grammar;
  const { stream } = unit;
  const keyword = stream.take("namespace", "enum")?.text;
  stream.take("typename");
  const name = unit.peekName(keyword ? "type" : "any");
  if (!name) throw stream.unexpected("a name");
  if (["=", "[", "__attribute__"].includes(stream.peek(1).text)) {
    stream.next();
    const own: Attributes = {};
    grammar.attributes(own);
    stream.expect("=");
    const { type, attributes } = grammar.declarator(grammar.specifiers());
    if (attributes.aligned)
      unit.doubt(name.token.span, `The alignment after = counts for ${name.last}, as in GCC. Clang ignores it there`);
    declareTypedef(unit, { type, attributes: { ...attributes, ...own }, name: name.token });
    if (!stream.at(";")) throw stream.unexpected(";");
  } else {
    unit.takeName(name);
    const { entity, last, token } = name;
    if (keyword === "namespace") {
      if (entity?.kind === "namespace") unit.scope.nominated.add(entity.scope);
    } else if (keyword === "enum") {
      const members = entity?.kind === "type" && entity.type.kind === "tagged" ? unit.scopeOf(entity.type).names : [];
      for (const [label, member] of [...members]) unit.declare(label, member);
    } else if (entity) unit.declare(last, entity);
    else if (!token.text.startsWith("std::"))
      unit.declare(last, { kind: "type", type: broken(new UnknownName(token, "type")) });
    if (stream.take(",")) return stream.nested(() => readUsing(grammar));
  }
  stream.skipDeclaration();
}

/** Reads the names after the specifiers of a typedef, a variable, a constant or a function, and the end. */
export function readDeclarators(grammar: Grammar, specifiers: Specifiers): void {
  const { unit } = grammar;
  const { stream } = unit;
  const isTypedef = specifiers.words.has("typedef");
  do {
    const declarator = grammar.declarator(specifiers);
    const { name, type } = declarator;
    if (!isTypedef && (type.kind === "function" || stream.at("::"))) return stream.skipDeclaration(true);
    if (!name) throw stream.unexpected(isTypedef ? "the typedef's name" : "a name");
    while (isMacroLike(stream.peek())) passMacro(unit);
    if (isTypedef) declareTypedef(unit, { ...declarator, name });
    else unit.declare(name.text, { kind: "value", constant: readValue(grammar, name, type, specifiers.words) });
  } while (stream.take(","));
  if (!stream.take(";") && !stream.atEnd && !stream.at(")")) throw stream.unexpected(";");
}

function declareTypedef(unit: Unit, declarator: Declarator & { name: Token }): void {
  const { name, type, attributes } = declarator;
  const isHere = type.kind === "tagged" && type.prefix === unit.scope.prefix;
  if (isHere && !type.names.includes(name.text)) type.names.push(name.text);
  if (type.kind === "tagged" && attributes.packed)
    unit.doubt(
      name.span,
      "Compilers ignore packed here, and so does this. To pack the struct, put it right after the }",
    );
  const builtIn = unit.scope === unit.global ? unit.builtInType(name.text) : undefined;
  // A name that is built in keeps its meaning where the header defines it from types that we were not given.
  if (builtIn && type.kind === "broken" && type.fault instanceof UnknownName) {
    unit.doubt(type.fault.span, `${type.fault.message}, so ${name.text} keeps its usual meaning`);
    return unit.declare(name.text, builtIn);
  }
  const alias = aliased(unit, declarator, builtIn?.kind === "type" ? builtIn.type : undefined);
  const earlier = unit.scope.names.get(name.text);
  if (
    earlier?.kind === "type" &&
    earlier.type.kind === "complete" &&
    alias.kind === "complete" &&
    earlier.type.bytes !== alias.bytes
  )
    unit.doubt(name.span, `${name.text} is defined twice. From here on, this definition holds`);
  unit.declare(name.text, { kind: "type", type: alias });
}

function aliased(unit: Unit, declarator: Declarator & { name: Token }, builtIn: CType | undefined): CType {
  const { type, attributes } = declarator;
  const { text: name, span } = declarator.name;
  if (attributes.fault) return broken(attributes.fault);
  const { aligned } = attributes;
  if (aligned) {
    const base = attempt(() => unit.sized(type, span));
    if (base instanceof Failure) return broken(base);
    const align = unit.abi.rules === "msvc" ? Math.max(aligned, base.align) : aligned;
    return { ...base, name, align, requiredAlign: aligned, isRealigned: true };
  }
  if (type.kind !== "complete") return type;
  // `typedef __u32 __be32;` says nothing of byte order to a compiler, but the name does to us.
  const isSame = builtIn?.kind === "complete" && builtIn.bytes === type.bytes && builtIn.align === type.align;
  if (isSame && (builtIn.encoding || (builtIn.type.kind === "int" && builtIn.type.endian))) return builtIn;
  return { ...type, name: type.type.kind === "int" || type.depth === 0 ? name : type.name };
}

/** Reads the initializer, if there is one. What is no integer constant still has a type, for `sizeof`. */
function readValue(grammar: Grammar, name: Token, type: CType, words: ReadonlySet<string>): Constant {
  const { unit } = grammar;
  const { stream } = unit;
  const notConstant = new Failure(name.span, `${name.text.slice(0, 80)} is not an integer constant`);
  if (!stream.take("=") && !stream.at("{", "(")) return unknownValue(type, notConstant, unit);
  const from = stream.position;
  const isOpenArray = type.kind === "complete" && type.element !== undefined && type.openEnded !== undefined;
  const isAuto = words.has("auto") && type.kind === "broken";

  const value = attempt(() => {
    if (isOpenArray && type.element && stream.at("{"))
      return unknownValue(arrayOf(type.element, countElements(unit, type.element), name.span), notConstant, unit);
    const isBraced = stream.take("{");
    const given = grammar.expression();
    if (isBraced) stream.expect("}");
    if (!stream.at(",", ";")) throw stream.unexpected(";");
    if (isOpenArray) return unknownValue(given.type, notConstant, unit);
    // `auto` makes a pointer of an array.
    const deduced = given.type?.kind === "complete" && given.type.element ? broken(notConstant) : typeOf(given, unit);
    const cast = castTo(given, isAuto ? deduced : type, name.span, unit);
    return words.has("const") || words.has("constexpr") ? cast : { ...cast, fault: notConstant };
  });
  stream.position = from;
  stream.skipTo(",", ";");
  return value instanceof Failure ? unknownValue(isAuto || isOpenArray ? broken(value) : type, value, unit) : value;
}

/** Counts the elements of the initializer that is next, where each is written out in its turn. */
function countElements({ stream }: Unit, element: CType): bigint {
  const isAggregate = element.kind === "complete" && element.depth > 0;
  let count = 0n;
  for (stream.expect("{"); !stream.at("}"); count++) {
    const isWhole = !isAggregate || stream.at("{") || (stream.peek().kind === "string" && element.element?.encoding);
    if (stream.at("[") || !isWhole)
      throw new Failure(stream.peek().span, "The length of this array cannot be worked out");
    stream.skipTo(",");
    if (!stream.at("}")) stream.expect(",");
  }
  return count;
}
