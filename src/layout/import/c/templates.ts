/** Class and alias templates. A template's text is passed over, and read where it is used, with the arguments declared. */
import { Failure } from "../../failure";
import { type Declaration, TAG_KEYWORDS } from "./doubts";
import type { Grammar } from "./grammar";
import type { Token } from "./lexer";
import { castTo } from "./operands";
import { type Entity, Scope } from "./scope";
import type { CType } from "./types";
import type { Unit } from "./unit";

export interface Template {
  readonly name: string;
  readonly scope: Scope;
  /** The positions of the first parameter, of `struct` or `using`, and of the end. */
  readonly parameters: number;
  readonly body: number;
  readonly end: number;
  /** What its words meant where it was defined. */
  readonly meanings: ReadonlyMap<string, unknown>;
  readonly instances: Instance[];
  isBeingRead: boolean;
}

interface Instance {
  readonly args: readonly (CType | bigint)[];
  readonly type: CType;
  readonly declaration: Declaration;
}

function meaningOf(entity: Entity | undefined): unknown {
  return entity?.kind === "type" ? entity.type : entity?.kind === "template" ? entity.template : entity;
}

/** Reads from `template` to the end of its declaration. */
export function declareTemplate(unit: Unit): void {
  const { stream, scope } = unit;
  const parameters = stream.position + 2;
  let listCount = 0;
  for (; stream.take("template"); listCount++) if (stream.at("<")) stream.skipAngles();
  const head = stream.position;
  if (stream.at("requires")) passConstraint(unit);
  const body = stream.position;
  // Without parameters, it only asks for an instance.
  const isType = stream.at(...TAG_KEYWORDS, "using") && head > parameters;
  let name: string | undefined;
  for (; !stream.atEnd && !stream.at("{", "}", ":", ";", "=", "<", "final"); stream.skip())
    if (stream.peek().kind === "word" && stream.peek(1).text !== "(") name = stream.peek().text;
  const isSpecial = stream.at("<") && (isType || stream.tokens[parameters]?.text === ">");
  const isDefinition = stream.at("{", ":", "=", "final") && listCount === 1 && !unit.isInRecord;
  stream.position = isType ? body : head;
  stream.skipDeclaration();
  if (name && isSpecial) unit.specialised.add(name);
  if (!name || !isType || isSpecial) return;

  const end = stream.position;
  const words = stream.tokens.slice(parameters, end).filter(({ kind, text }) => kind === "word" && text !== name);
  const found = words.map(({ text }) => [text, meaningOf(scope.find(text, "any"))] as const);
  const meanings = new Map(found.filter(([, meaning]) => meaning !== undefined));
  const template = { name, scope, parameters, body, end, meanings, instances: [], isBeingRead: false };
  unit.declare(name, { kind: "template", template: isDefinition ? template : undefined });
}

/** Stops at the class that a `requires` clause is for, or at the end of what is no class. */
function passConstraint({ stream }: Unit): void {
  for (;;) {
    stream.skipTo(...TAG_KEYWORDS, "using", "requires", "{", ";");
    if (!stream.take("requires")) return;
    if (stream.at("(")) stream.skip();
    if (stream.at("{")) stream.skip();
  }
}

/** Reads from `<` to after `>` and any `::member`. `readBody` reads a declaration that starts with `struct` or `using`. */
export function instantiate(grammar: Grammar, template: Template, use: Token, readBody: () => void): CType {
  const { unit } = grammar;
  const { stream } = unit;
  const refuse = (why: string) => new Failure(use.span, `The template ${template.name.slice(0, 80)} ${why}`);
  if (unit.specialised.has(template.name)) throw refuse("has specializations, which are not supported");
  if (template.isBeingRead) throw refuse("uses itself, which is not supported");
  const scope = new Scope(template.scope, template.scope.prefix, false);
  const args = readArguments(grammar, template, scope, refuse);
  const known = template.instances.find((each) => each.args.every((arg, index) => arg === args[index]));
  const { type, declaration } = known ?? readInstance(unit, template, scope, args, readBody, refuse);
  unit.declaration.needs.add(declaration);

  let result = type;
  while (stream.take("::")) {
    const member = result.kind === "tagged" ? unit.scopeOf(result).member(stream.next().text, "type") : undefined;
    if (member?.kind !== "type") throw refuse("has no such type");
    if (member.declaration) unit.declaration.needs.add(member.declaration);
    result = member.type;
  }
  return result;
}

type Refuse = (why: string) => Failure;

/** Goes to and fro between the parameters and the arguments, and declares each in `scope`. */
function readArguments(grammar: Grammar, template: Template, scope: Scope, refuse: Refuse): (CType | bigint)[] {
  const { unit } = grammar;
  const { stream } = unit;
  let cursor = template.parameters;
  function inParameters<T>(read: () => T): T {
    const back = stream.position;
    stream.position = cursor;
    const result = unit.inside(scope, read);
    [cursor, stream.position] = [stream.position, back];
    return result;
  }

  const args: (CType | bigint)[] = [];
  stream.expect("<");
  do {
    const { name, valueType } = inParameters(() => {
      if (stream.take("class", "typename")) return { name: stream.peek().kind === "word" ? stream.next() : undefined };
      const { name, type } = grammar.declarator(grammar.specifiers());
      return { name, valueType: type };
    });
    const read = (): CType | bigint => (valueType ? grammar.constant(true).value : grammar.typeName());
    const fallback = inParameters(() => {
      if (!stream.at("=", ",", ">")) throw refuse("has a kind of parameter that is not supported");
      return stream.take("=") && read();
    });
    if (args.length > 0 && !stream.at(">")) stream.expect(",");
    const arg = stream.at(">") ? fallback : read();
    if (arg === undefined) throw refuse("needs more arguments");
    if (typeof arg !== "bigint" && arg.kind === "complete" && arg.isRealigned)
      throw refuse("is given an aligned typedef, which compilers treat in different ways");
    args.push(arg);
    if (!name) continue;
    if (typeof arg !== "bigint") unit.declare(name.text, { kind: "type", type: arg }, scope);
    else if (valueType) {
      const constant = castTo({ value: arg, bits: 64, signed: true }, valueType, name.span, unit);
      unit.declare(name.text, { kind: "value", constant }, scope);
    }
  } while (inParameters(() => stream.take(",")));
  stream.expect(">");
  return args;
}

function readInstance(
  unit: Unit,
  template: Template,
  scope: Scope,
  args: Instance["args"],
  readBody: () => void,
  refuse: Refuse,
): Instance {
  const { stream, records, declaration: user } = unit;
  const { name, body, end, meanings, instances } = template;
  const [back, recordCount] = [stream.position, records.length];
  unit.templateBudget -= end - body + instances.length;
  if (unit.templateBudget < 0) throw refuse("is past the limit on how much of templates is read");
  const declaration: Declaration = { from: body, to: end, needs: new Set(), methods: [], doubts: [] };
  [unit.declaration, stream.position, template.isBeingRead] = [declaration, body, true];
  try {
    unit.inside(scope, readBody);
  } finally {
    [unit.declaration, stream.position, template.isBeingRead] = [user, back, false];
    records.length = recordCount;
  }
  const entity = scope.own(name, "type");
  if (entity?.kind !== "type") throw refuse("is not understood");
  const { type } = entity;
  const isOwnClass = type.kind === "tagged" && type.declaration === declaration;

  // C++ looks a name up where the template is defined, and not in a base that depends on the arguments.
  const bases = isOwnClass ? unit.scopeOf(type).bases : [];
  for (const [word, meaning] of meanings) {
    if (meaningOf(template.scope.find(word, "any")) !== meaning || bases.some((base) => base.names.has(word)))
      throw refuse(`uses ${word.slice(0, 80)}, which has two meanings`);
  }
  const instance = { args, type, declaration };
  if (!isOwnClass || type.definition instanceof Failure) return instance;
  // Two empty objects share an address only if their types differ, and one scalar type has many spellings.
  const isScalar = (arg: CType | bigint) => typeof arg !== "bigint" && arg.kind !== "tagged";
  if (type.definition?.record?.shape.isEmpty && instances.length > 0 && args.some(isScalar) && !stream.at("::"))
    unit.doubt(type.span, `Each use of the empty template ${name} is taken to be a type of its own`);
  instances.push(instance);
  return instance;
}
