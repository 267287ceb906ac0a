/** `struct`, `class`, `union` and `enum` specifiers. */
import { attempt, Failure } from "../../failure";
import { atPackedMacro, type Attributes, macroLength, passMacro, takeAnnotation, takePackedMacro } from "./attributes";
import { defineEnum, type EnumHead, readEnumerators } from "./enums";
import type { Grammar } from "./grammar";
import { commentText, isMacroLike, type Token } from "./lexer";
import { readMembers } from "./members";
import { defineRecord } from "./records";
import type { Scope } from "./scope";
import type { Complete, Tagged } from "./types";
import type { Name, Unit } from "./unit";

/** What came before the keyword in the same declaration. */
export interface Lead {
  readonly first: Token;
  readonly isTypedef: boolean;
  /** Attributes that belong to the type, if this is its definition. */
  readonly attributes: Attributes;
  /** The keyword is the argument of an undefined macro. */
  readonly isInBrackets?: boolean;
}

/** What stands between the tag and the body. */
interface Head extends EnumHead {
  readonly bases: readonly { readonly tagged: Tagged; readonly shape: Complete }[];
}

export function readTagged(grammar: Grammar, lead: Lead): Tagged {
  const { unit } = grammar;
  const { stream } = unit;
  const keyword = stream.next();
  if (lead.isInBrackets) stream.expect(")");
  const isEnum = keyword.text === "enum";
  const isScoped = isEnum && unit.target.isCpp && stream.take("class", "struct") !== undefined;
  const attributes = { ...lead.attributes };
  const tag = readTag(grammar, attributes);
  const scope = tag?.within ?? unit.scope;
  const head = attempt(() => unit.inside(scope, () => (isEnum ? readEnumHead(grammar, isScoped) : readBases(grammar))));
  if (head instanceof Failure) stream.skipTo("{", ";");
  const isAlone = stream.at(";") && lead.first === keyword;
  const isOpaqueEnum = isAlone && isEnum && !(head instanceof Failure) && head.base !== undefined;
  if (!stream.at("{") && !isOpaqueEnum) {
    if (!tag) throw stream.unexpected("a name or {");
    const found = tag.entity?.kind === "type" && tag.entity.type.kind === "tagged" ? tag.entity.type : undefined;
    // `struct X;` declares X in this very scope, whatever is called so further out.
    const named =
      isAlone && scope !== unit.global
        ? (scope.tags.get(tag.last) ?? newTag(unit, keyword, tag, scope))
        : (found ?? newTag(unit, keyword, tag, scope.namespace));
    if (attributes.packed || attributes.aligned) named.promised = attributes;
    return named;
  }

  // Typedefs of a tag that was only declared must see this definition.
  const known = tag && scope.tags.get(tag.last);
  const isRepeat = known?.definition !== undefined && !(isEnum && unit.scopeOf(known).names.size === 0);
  if (known && isOpaqueEnum && known.definition) return known;
  if (tag && isRepeat) unit.doubt(tag.token.span, `${tag.last} is defined twice. From here on, this definition holds`);
  const tagged = known && !isRepeat ? known : newTag(unit, keyword, tag, scope);
  tagged.span = (tag?.token ?? keyword).span;
  tagged.declaration = unit.declaration;
  unit.scopeOf(tagged, scope);
  if (isOpaqueEnum) tagged.definition = defineEnum(unit, tagged, head, [], attributes);
  else tagged.definition = attempt(() => define(grammar, tagged, { ...lead, attributes }, keyword, head));
  if (!isEnum) unit.records.push(tagged);
  return tagged;
}

function newTag(unit: Unit, keyword: Token, tag: Name | undefined, scope: Scope): Tagged {
  const { span } = tag?.token ?? keyword;
  const names = tag ? [tag.last] : [];
  const tagged: Tagged = { kind: "tagged", keyword: keyword.text, names, prefix: scope.prefix, span };
  if (tag) unit.declareTag(tag.last, tagged, scope);
  return tagged;
}

function readTag(grammar: Grammar, attributes: Attributes): Name | undefined {
  const { unit } = grammar;
  const { stream } = unit;
  for (;;) {
    grammar.attributes(attributes);
    if (stream.peek().kind !== "word") break;
    const length = macroLength(unit);
    const [next, after] = [stream.peek(length), stream.peek(length + 1)];
    const isBaseList = after.text === ":" && unit.target.isCpp && !unit.peekName("tag")?.entity;
    const isBeforeTag =
      next.kind === "word" && next.text !== "final" && (["{", "final"].includes(after.text) || isBaseList);
    const isBeforeBody =
      next.text === "{" && (length > 1 || /^__|^_?[pP]acked$|^(\w+_)?PACKED_*$/i.test(stream.peek().text));
    if ((isBeforeTag || isBeforeBody) && takePackedMacro(unit, attributes)) continue;
    if (!isBeforeTag && !(length > 1 && (next.text === "{" || isMacroLike(next)))) break;
    passMacro(unit);
  }
  const tag = unit.peekName("tag");
  if (tag) stream.position += tag.tokenCount;
  if (["{", ":"].includes(stream.peek(1).text) && unit.target.isCpp) stream.take("final");
  return tag;
}

function readEnumHead(grammar: Grammar, isScoped: boolean): Head {
  const { unit } = grammar;
  const { stream } = unit;
  const { span } = stream.peek(1);
  // Before anything but a type, the colon may start a bit-field's width.
  const hasBase = stream.at(":") && (grammar.atType(1) || stream.peek(2).text === "{" || stream.peek(2).text === "::");
  if (hasBase) stream.next();
  const given = hasBase ? unit.sized(grammar.specifiers().type, span) : isScoped ? unit.scalar("int") : undefined;
  const base = given?.type.kind === "bool" ? ({ kind: "int", bits: 8, signed: false } as const) : given?.type;
  if (base && base.kind !== "int") throw new Failure(span, "An enum's base must be a known integer type");
  return { isScoped, base, bases: [] };
}

function readBases(grammar: Grammar): Head {
  const { unit } = grammar;
  const { stream } = unit;
  const bases: Head["bases"][number][] = [];
  while (stream.take(bases.length === 0 ? ":" : ",")) {
    unit.signsOfCpp.add("syntax");
    stream.take("public", "protected", "private");
    const { text, span } = stream.peek();
    if (text === "virtual") throw new Failure(span, "Virtual base classes are not supported");
    const { type } = grammar.specifiers();
    const shape = unit.sized(type, span);
    if (type.kind !== "tagged" || !shape.record) throw new Failure(span, `${shape.name} is not a class`);
    bases.push({ tagged: type, shape });
  }
  return { isScoped: false, bases };
}

/** Leaves the stream after the body and its attributes, even if the body is broken. */
function define(grammar: Grammar, tagged: Tagged, lead: Lead, keyword: Token, head: Head | Failure): Complete {
  const { unit } = grammar;
  const { stream } = unit;
  const { isCpp, packAt } = unit.target;
  const { attributes } = lead;
  const open = stream.position;
  const { promised } = tagged;
  const known = head instanceof Failure ? { isScoped: false, bases: [] } : head;
  const own = unit.scopeOf(tagged);
  for (const base of known.bases) own.bases.push(unit.scopeOf(base.tagged));
  if (tagged.names[0]) own.tags.set(tagged.names[0], tagged);

  function body<T>(scope: Scope, read: () => T): T {
    stream.next();
    const wasInRecord = unit.isInRecord;
    unit.isInRecord = true;
    const result = attempt(() => unit.inside(scope, read));
    unit.isInRecord = wasInRecord;
    stream.position = open;
    stream.skip();
    if (tagged.keyword !== "enum" && packAt.get(open) !== packAt.get(stream.position - 1))
      unit.doubt(
        tagged.span,
        "#pragma pack changes inside this struct. GCC takes its last value, and this takes its first",
      );
    readClosingAttributes(grammar, attributes, lead.isTypedef);
    if ((promised?.packed && !attributes.packed) || (promised?.aligned ?? 1) > (attributes.aligned ?? 1))
      unit.doubt(
        tagged.span,
        `The attributes of the earlier declaration of ${tagged.names[0]} are ignored, as in GCC. Clang follows them`,
      );
    if (lead.isTypedef && tagged.names.length === 0 && stream.peek().kind === "word")
      tagged.names.push(stream.peek().text);
    if (head instanceof Failure) throw head;
    if (result instanceof Failure) throw result;
    if (attributes.fault) throw attributes.fault;
    if (attributes.modeBytes) throw new Failure(tagged.span, "The attribute mode is supported only on integers");
    return result;
  }

  if (tagged.keyword === "enum")
    return defineEnum(
      unit,
      tagged,
      known,
      body(own, () => readEnumerators(grammar, known)),
      attributes,
    );
  // In C, what is declared inside a struct belongs to the file.
  const members = body(isCpp ? own : unit.scope, () => readMembers(grammar, tagged, keyword.text !== "class"));
  const bases = known.bases.map(({ shape }) => shape);
  const options = { ...attributes, pack: packAt.get(open), doc: commentText(lead.first.leading) };
  return defineRecord(unit, tagged, bases, members, options);
}

function readClosingAttributes(grammar: Grammar, attributes: Attributes, isTypedef: boolean): void {
  const { unit } = grammar;
  const { stream } = unit;
  for (;;) {
    grammar.attributes(attributes);
    const token = stream.peek();
    if (token.kind !== "word") return;
    const length = macroLength(unit);
    const after = stream.peek(length);
    const isBeforeName = (after.kind === "word" && !/^__|ATTR|ALIGN|PACK/.test(after.text)) || after.text === "*";
    // At the top level, the word in `struct S { ... } WORD;` is far more often a macro than a variable.
    const isInPlaceOfVariable = !isTypedef && after.text === ";" && !unit.isInRecord;
    const mayBeMacro = isBeforeName || length > 1 || isInPlaceOfVariable;
    if (atPackedMacro(unit) && (isBeforeName || !isTypedef || after.kind === "word")) takePackedMacro(unit, attributes);
    else if (isInPlaceOfVariable && takeAnnotation(unit, false)) continue;
    else if (mayBeMacro && isMacroLike(token) && !/^__(const|volatile|restrict)/.test(token.text)) passMacro(unit);
    else return;
  }
}
