/** The members of structs and unions. */
import { placeRecord, type RecordOptions, type Slot } from "../../abi/place";
import type { Field, Member, StructDef, Type } from "../../model";
import { Fault } from "../fault";
import type { Declarator, Grammar, Specifiers } from "./grammar";
import { commentText, type Token } from "./lexer";
import { checkNesting } from "./limits";
import { UnknownName } from "./scope";
import { checkSize, type Complete, complete, fieldType, type Tagged } from "./types";

interface Entry extends Slot {
  readonly member?: Field;
  readonly shape: Complete;
}

const HEX = [{ name: "hex", args: [] }];

/** Reads from after `{` to before `}`. */
export function readMembers(grammar: Grammar): Entry[] {
  const { stream } = grammar.scope;
  const entries: Entry[] = [];
  while (!stream.at("}")) {
    if (stream.atEnd) throw stream.unexpected("}");
    if (stream.take(";")) continue;
    if (stream.take("public", "private", "protected")) stream.expect(":");
    else if (stream.take("_Static_assert", "static_assert", "friend")) stream.skipTo(";");
    else if (stream.at("virtual")) throw new Fault(stream.peek().span, "Virtual functions are not supported");
    else readDeclaration(grammar, entries);
  }
  return entries;
}

function readDeclaration(grammar: Grammar, entries: Entry[]): void {
  const { stream } = grammar.scope;
  const first = stream.peek();
  if (
    stream.at("~", "explicit") ||
    (stream.peek(1).text === "(" && grammar.scope.tags.has(first.text) && stream.peek(2).text !== "*")
  )
    return skipMethod(grammar);
  const specifiers = grammar.specifiers();
  if (specifiers.words.has("static") || specifiers.words.has("typedef")) return skipMethod(grammar);
  if (stream.take(";")) {
    const entry = anonymousEntry(grammar, specifiers, first);
    if (entry) entries.push(entry);
    return;
  }
  for (;;) {
    const declarator = grammar.declarator(specifiers);
    const isMethod = declarator.type.kind === "function" || declarator.name?.text === "operator";
    // An undefined macro that stands for members looks like a method that returns an unknown type.
    if (
      specifiers.type.kind === "broken" &&
      specifiers.type.fault.span === first.span &&
      !declarator.name &&
      !stream.at(":")
    )
      throw new UnknownName(first, "macro");
    if (isMethod) return skipMethod(grammar);
    const width = stream.take(":") && grammar.constant().value;
    grammar.attributes(declarator.attributes);
    if (!declarator.name && width === undefined) throw stream.unexpected("the member's name");
    const shape = complete(declarator.type, first.span);
    if (stream.at("=", "{")) stream.skipTo(",", ";");
    const end = stream.take(",", ";") ?? (stream.at("}") ? stream.peek(-1) : undefined);
    if (!end) throw missingEnd(grammar);
    const doc = commentText(end.trailing ?? stream.peek(-2).trailing ?? declarator.name?.leading ?? first.leading);
    entries.push(entryOf(declarator, shape, width, doc, first));
    if (end.text !== ",") return;
  }
}

function missingEnd({ scope }: Grammar): Fault {
  const { stream } = scope;
  const [before, token] = [stream.peek(-1), stream.peek()];
  if (token.kind === "word" && [";", "("].includes(stream.peek(1).text)) return new UnknownName(token, "macro");
  return new Fault(before.span, `Expected ; after ${before.text.slice(0, 40)}`);
}

/** Passes a C++ member that takes no room. */
function skipMethod({ scope: { stream } }: Grammar): void {
  stream.skipTo(";", "{");
  if (!stream.at("}")) stream.skip();
  while (stream.at(",", "{")) {
    stream.skipTo(";", "{");
    stream.skip();
  }
}

/** `union { ... };` adds its members. So does `struct Tag { ... };` or `Name;`, but only for Microsoft's compiler. */
function anonymousEntry({ scope }: Grammar, { type, attributes }: Specifiers, first: Token): Entry | undefined {
  if (type.kind === "broken") throw type.fault instanceof UnknownName ? new UnknownName(first, "macro") : type.fault;
  if (type.kind !== "tagged") throw new Fault(first.span, "This member has no name");
  if (type.keyword === "enum" || (type.names.length > 0 && scope.abi.rules !== "msvc")) return undefined;
  const shape = complete(type, first.span);
  const member: Field = {
    kind: "field",
    name: "",
    type: shape.type,
    typeName: type.keyword,
    anonymous: true,
    span: first.span,
  };
  return { member, shape, aligned: attributes.aligned };
}

function entryOf(
  { name, attributes }: Declarator,
  shape: Complete,
  width: bigint | undefined,
  doc: string | undefined,
  first: Token,
): Entry {
  if (attributes.fault) throw attributes.fault;
  const { span } = name ?? first;
  let type = fieldType(shape);
  let typeName = shape.name;
  const bitWidth = width === undefined ? undefined : Number(width);
  if (bitWidth !== undefined) {
    const unit = shape.type;
    if (unit.kind !== "int" && unit.kind !== "bool") throw new Fault(span, "A bit-field must have an integer type");
    const least = name ? 1 : 0;
    if (bitWidth < least || bitWidth > unit.bits)
      throw new Fault(span, `A bit-field of ${typeName} has ${least} to ${unit.bits} bits, not ${bitWidth}`);
    type = { ...unit, bits: bitWidth };
    typeName = `${typeName} : ${bitWidth}`;
  }
  const member: Field | undefined = name && {
    kind: "field",
    name: name.text,
    type,
    typeName,
    span,
    ...(doc && { doc }),
    ...(shape.isAddress && { attributes: HEX }),
  };
  return { member, shape, bitWidth, packed: attributes.packed, aligned: attributes.aligned };
}

function checkNames(members: readonly Member[], seen = new Set<string>()): void {
  for (const member of members) {
    if (member.kind !== "field") continue;
    if (member.anonymous && member.type.kind === "struct") checkNames(member.type.def.members, seen);
    else if (!seen.has(member.name)) seen.add(member.name);
    else if (member.span) throw new Fault(member.span, `There is already a member named ${member.name}`);
  }
}

export function defineRecord(
  tagged: Tagged,
  entries: readonly Entry[],
  options: RecordOptions,
  doc: string | undefined,
): Complete {
  const { members, bytes = 0, align, requiredAlign = 1 } = placeRecord(entries, options);
  const depth = 1 + entries.reduce((deepest, { shape }) => Math.max(deepest, shape.depth), 0);
  checkSize(bytes, tagged.span);
  checkNesting(depth, "Types", tagged.span);
  checkNames(members);

  const name = tagged.names[0] ?? tagged.keyword;
  const def: StructDef = { name, doc, span: tagged.span, isUnion: options.isUnion, parameters: [], members };
  const structOf = (members: readonly Member[]): Type => ({ kind: "struct", def: { ...def, members }, args: [] });
  const last = options.isUnion ? undefined : entries.at(-1);
  const openEnded =
    last?.member &&
    last.shape.openEnded &&
    structOf([...members.slice(0, members.indexOf(last.member)), { ...last.member, type: last.shape.openEnded }]);
  return { kind: "complete", name, type: structOf(members), openEnded, bytes, align, requiredAlign, depth };
}
