/** `struct`, `union` and `enum` specifiers. */
import type { IntType } from "../../model";
import { attempt, Fault } from "../fault";
import { atPackedMacro, type Attributes, takePackedMacro } from "./attributes";
import { defineEnum, readEnumerators } from "./enums";
import type { Grammar } from "./grammar";
import { commentText, type Token } from "./lexer";
import { defineRecord, readMembers } from "./records";
import type { Scope } from "./scope";
import { type Complete, complete, type Tagged } from "./types";

export const TAG_KEYWORDS = ["struct", "union", "enum", "class"];

/** What came before the keyword in the same declaration. */
export interface Lead {
  readonly first: Token;
  readonly isTypedef: boolean;
  /** Attributes that belong to the type, if this is its definition. */
  readonly attributes: Attributes;
}

export function readTagged(grammar: Grammar, lead: Lead): Tagged {
  const { scope } = grammar;
  const { stream } = scope;
  const keyword = stream.next();
  if (keyword.text === "enum") stream.take("class", "struct");
  const attributes = { ...lead.attributes };
  const tag = readTag(grammar, attributes);
  const base = attempt(() => readBase(grammar, keyword.text));

  const known = tag && scope.tags.get(tag.text);
  if (!stream.at("{") && known) return known;
  if (!stream.at("{") && !tag) throw stream.unexpected("a name or {");
  // Typedefs of a tag that was only declared must see this definition.
  const tagged: Tagged =
    known && !known.definition
      ? known
      : { kind: "tagged", keyword: keyword.text, names: tag ? [tag.text] : [], span: (tag ?? keyword).span };
  if (tag) scope.tags.set(tag.text, tagged);
  if (!stream.at("{")) return tagged;

  tagged.span = (tag ?? keyword).span;
  tagged.definition = attempt(() => define(grammar, tagged, lead, attributes, base));
  if (tagged.keyword !== "enum") scope.records.push(tagged);
  return tagged;
}

function readTag(grammar: Grammar, attributes: Attributes): Token | undefined {
  const { scope } = grammar;
  const { stream } = scope;
  grammar.attributes(attributes);
  const beforeTag = () => stream.peek(1).kind === "word" && stream.peek(2).text === "{";
  const isBareMacro = stream.peek(1).text === "{" && /^_|PACKED_*$/.test(stream.peek().text);
  if ((beforeTag() || isBareMacro) && takePackedMacro(scope, attributes)) return readTag(grammar, attributes);
  if (stream.peek().kind === "word" && beforeTag() && stream.peek(1).text !== "final") passMacro(scope);
  const tag = stream.peek().kind === "word" ? stream.next() : undefined;
  if (stream.peek(1).text === "{") stream.take("final");
  return tag;
}

function passMacro(scope: Scope): void {
  const { text, span } = scope.stream.next();
  scope.warn(span, `${text} is not defined, and is passed over. If it changes the layout, #define it above`);
  if (scope.stream.at("(")) scope.stream.skip();
}

/** The `: uint8_t` of an enum. */
function readBase(grammar: Grammar, keyword: string): IntType | undefined {
  const { stream } = grammar.scope;
  if (!stream.at(":")) return undefined;
  const { span } = stream.peek(1);
  if (keyword !== "enum") {
    stream.skipTo("{", ";");
    throw new Fault(span, "Base classes are not supported: make the base the first member");
  }
  const base = grammar.typeName(1);
  // Before anything but a type, the colon may start a bit-field's width.
  if (!base && stream.peek(2).text !== "{") return undefined;
  if (!base) stream.position += 2;
  const type = base && complete(base, span).type;
  if (type?.kind !== "int") throw new Fault(span, "An enum's base must be a known integer type");
  return type;
}

/** Leaves the stream after the body and its attributes, even if the body is broken. */
function define(
  grammar: Grammar,
  tagged: Tagged,
  lead: Lead,
  attributes: Attributes,
  base: IntType | Fault | undefined,
): Complete {
  const { scope } = grammar;
  const { stream, abi } = scope;
  const open = stream.position;

  function body<T>(read: (grammar: Grammar) => T): T {
    stream.next();
    const result = attempt(() => stream.nested(() => read(grammar)));
    if (result instanceof Fault) {
      stream.position = open;
      stream.skip();
    } else stream.expect("}");
    readClosingAttributes(grammar, attributes, lead.isTypedef);
    if (lead.isTypedef && tagged.names.length === 0 && stream.peek().kind === "word")
      tagged.names.push(stream.peek().text);
    if (result instanceof Fault) throw result;
    if (base instanceof Fault) throw base;
    if (attributes.fault) throw attributes.fault;
    return result;
  }

  if (tagged.keyword === "enum")
    return defineEnum(scope, tagged, body(readEnumerators), attributes, base instanceof Fault ? undefined : base);
  const entries = body(readMembers);
  const options = { ...attributes, abi, isUnion: tagged.keyword === "union", pack: scope.packAt.get(open) };
  return defineRecord(tagged, entries, options, commentText(lead.first.leading));
}

function readClosingAttributes(grammar: Grammar, attributes: Attributes, isTypedef: boolean): void {
  const { scope } = grammar;
  const { stream } = scope;
  for (;;) {
    grammar.attributes(attributes);
    const [token, after] = [stream.peek(), stream.peek(1)];
    const isLast = after.kind !== "word" && after.text !== "*";
    if (atPackedMacro(scope) && !(isTypedef && isLast)) takePackedMacro(scope, attributes);
    else if (
      /^[A-Z_\d]*ALIGN[A-Z_\d]*$/.test(token.text.slice(0, 80)) &&
      !(isTypedef && isLast && after.text !== "(") &&
      !after.text.startsWith("__")
    )
      passMacro(scope);
    else return;
  }
}
