/** The top level of a header. Only what declares a type or a constant is parsed; the rest is passed over. */
import { attempt, Fault } from "../fault";
import { atPackedMacro } from "./attributes";
import { converted } from "./constant";
import { Declarations } from "./declarations";
import type { Declarator, Grammar } from "./grammar";
import type { Scope } from "./scope";
import { TAG_KEYWORDS } from "./tags";
import { broken, complete, type CType } from "./types";

export function readHeader(scope: Scope): void {
  const { stream } = scope;
  const grammar = new Declarations(scope);
  while (!stream.atEnd) {
    const from = stream.position;
    const fault = attempt(() => readNext(grammar));
    if (fault instanceof Fault) {
      scope.warn(fault.span, `${fault.message}. This declaration is passed over`);
      if (stream.position === from) stream.next();
    }
  }
}

function readNext(grammar: Grammar): void {
  const { scope } = grammar;
  const { stream } = scope;
  const [second, third] = [stream.peek(1), stream.peek(2)];
  if (stream.at("typedef")) readTypedef(grammar);
  else if (stream.at(...TAG_KEYWORDS, "__declspec")) readSpecifiers(grammar);
  else if (atPackedMacro(scope) && TAG_KEYWORDS.includes(second.text)) readSpecifiers(grammar);
  else if (stream.at("const", "constexpr")) readNamedConstant(grammar);
  else if (stream.at("using") && third.text === "=") {
    stream.position += 3;
    scope.typedefs.set(second.text, grammar.declarator(grammar.specifiers()).type);
  } else if (stream.at("extern") && second.kind === "string" && third.text === "{") stream.position += 3;
  else if (stream.at("namespace")) {
    stream.skipTo("{", ";");
    stream.next();
  } else if (stream.at("template")) {
    stream.skipTo("{", ";");
    stream.skip();
  } else if (stream.at("{")) stream.skip();
  else if (
    second.text === "(" &&
    TAG_KEYWORDS.concat("typedef").includes(third.text) &&
    /^[A-Z_]*PACK/.test(stream.peek().text)
  ) {
    const { text, span } = stream.next();
    scope.warn(span, `${text} is not defined, and is passed over. If it changes the layout, #define it above`);
  } else stream.next();
}

function readSpecifiers(grammar: Grammar): void {
  const { stream } = grammar.scope;
  // The specifiers of a function that is declared for export may be anything.
  if (stream.at("__declspec") && !stream.peek(2).text.startsWith("align")) stream.next();
  else grammar.specifiers();
}

function readTypedef(grammar: Grammar): void {
  const { scope } = grammar;
  const specifiers = grammar.specifiers();
  do {
    const declarator = grammar.declarator(specifiers);
    const { name, type, attributes } = declarator;
    if (!name) throw scope.stream.unexpected("the typedef's name");
    if (type.kind === "tagged" && !type.names.includes(name.text)) type.names.push(name.text);
    if (type.kind === "tagged" && attributes.packed)
      scope.warn(
        name.span,
        "Compilers ignore packed here, and so does this. To pack the struct, put it right after the }",
      );
    // A name that is built in keeps its meaning where the header defines it from types that we were not given.
    if (type.kind === "broken" && scope.typeNamed(name.text)?.kind === "complete") continue;
    scope.typedefs.set(name.text, aliased(declarator, name.text, scope));
  } while (scope.stream.take(","));
}

function aliased({ type, attributes, name: token }: Declarator, name: string, scope: Scope): CType {
  if (attributes.fault) return scope.typeNamed(name) ?? broken(attributes.fault);
  const { aligned } = attributes;
  if (aligned && token) {
    const base = attempt(() => complete(type, token.span));
    if (base instanceof Fault) return broken(base);
    const align = scope.abi.rules === "msvc" ? Math.max(aligned, base.align) : aligned;
    return { ...base, name, align, requiredAlign: aligned };
  }
  if (type.kind !== "complete") return type;
  // `typedef __u32 __be32;` says nothing of byte order to a compiler, but the name does to us.
  const builtIn = scope.typeNamed(name);
  const isPinned = builtIn?.kind === "complete" && builtIn.type.kind === "int" && builtIn.type.endian;
  const isCharacter = builtIn?.kind === "complete" && builtIn.encoding;
  if ((isPinned || isCharacter) && builtIn.bytes === type.bytes) return builtIn;
  return { ...type, name: type.type.kind === "int" || type.depth === 0 ? name : type.name };
}

/** `const int COUNT = 4;` may size an array in C++. Anything else that starts with `const` is passed over. */
function readNamedConstant(grammar: Grammar): void {
  const { stream, constants } = grammar.scope;
  if (TAG_KEYWORDS.includes(stream.peek(1).text)) return void stream.next();
  const from = stream.position;
  const fault = attempt(() => {
    const { name, type } = grammar.declarator(grammar.specifiers());
    if (!name || type.kind !== "complete" || type.type.kind !== "int" || !stream.take("=")) return;
    const { value, bits, signed } = converted(grammar.constant().value, type.type);
    constants.set(name.text, bits < 32 ? { value, bits: 32, signed: true } : { value, bits, signed });
  });
  if (fault instanceof Fault && stream.position === from) stream.next();
}
