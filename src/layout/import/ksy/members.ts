/** Turns attributes into the model's members. */
import type { BinaryOperator, Expr } from "../../expression";
import type { Computed, Field, Member, Repeat, Type, Written } from "../../model";
import { docOf, type Attribute, type KsyType } from "./declarations";
import { binary, call, context } from "./expressions";
import { fail } from "../../failure";
import { failUnknown, type KsyNode } from "./node";
import { Parser } from "./syntax";
import { contentsOf, elementType, endianNamed, enumOf, framingOf, type Importer } from "./types";
import type { Kind } from "./typing";

// prettier-ignore
const FIELD_KEYS = [
  "id", "doc", "doc-ref", "type", "contents", "valid", "if", "enum", "encoding", "size", "size-eos", "process", "parent",
  "terminator", "include", "consume", "eos-error", "pad-right", "repeat", "repeat-expr", "repeat-until",
];
const VALUE_KEYS = ["value", "doc", "doc-ref", "if", "enum", "type"];
const PARAMETER_KEYS = ["id", "doc", "doc-ref", "type", "enum"];
const REPEATS = ["expr", "eos", "until"];

/** Nested by halves, so that a long list does not make a deep expression. */
function combined(operator: "&&" | "||", tests: readonly Expr[]): Expr {
  if (tests.length <= 1) return tests[0] ?? { kind: "boolean", value: operator === "&&" };
  const half = tests.length >> 1;
  return binary(operator, combined(operator, tests.slice(0, half)), combined(operator, tests.slice(half)));
}

function casesOf(node: KsyNode) {
  const entries = [...node.allow(["switch-on", "cases"]).need("cases", "switch-on").entries.values()];
  const otherwise = entries.find(({ key }) => key.text === "_")?.value;
  return { on: node.need("switch-on", "a choice"), cases: entries.filter(({ key }) => key.text !== "_"), otherwise };
}

/** `it` is the field; on an array, each element. */
function checksOf(attribute: Attribute, importer: Importer): Pick<Field, "equals" | "valid"> {
  const { node, owner } = attribute;
  const { expressions } = importer;
  const site = { owner, attribute };
  const written = (part: KsyNode): Written => ({
    expr: expressions.readLike(expressions.shapes.element(attribute), part, site),
    text: part.text,
  });
  const [contents, valid] = [node.get("contents"), node.get("valid")];
  const exactly = valid?.isMap ? valid.allow(["eq", "min", "max", "any-of", "in-enum", "expr"]).get("eq") : valid;
  const bytes = contents && contentsOf(contents);
  const equals: Written | undefined = bytes
    ? { expr: { kind: "bytes", value: bytes }, text: `[${bytes.join(", ")}]` }
    : exactly && written(exactly);
  if (equals && !node.get("repeat")) return { equals };

  const against = (operator: BinaryOperator, { expr, text }: Written) => ({
    expr: binary(operator, context("it"), expr),
    text: `_ ${operator} ${text}`,
  });
  const anyOf = (options: readonly Expr[], text: string) => ({
    expr: combined(
      "||",
      options.map((each) => binary("==", context("it"), each)),
    ),
    text,
  });
  const tests: Written[] = equals ? [against("==", equals)] : [];
  for (const [key, { value }] of valid?.isMap ? valid.entries : []) {
    if (key === "min" || key === "max") tests.push(against(key === "min" ? ">=" : "<=", written(value)));
    if (key === "expr") tests.push({ expr: expressions.read(value, site), text: value.text });
    if (key === "any-of")
      tests.push(
        anyOf(
          value.items.map((item) => written(item).expr),
          `any of ${value.items.map(({ text }) => text).join(", ")}`,
        ),
      );
    if (key === "in-enum" && value.flag) {
      const def = enumOf(attribute, importer) ?? fail(value.span, "in-enum needs an enum");
      tests.push(
        anyOf(
          def.members.map((member) => ({ kind: "integer", value: member.value })),
          `a value of ${def.name}`,
        ),
      );
    }
  }
  if (tests.length === 0) return {};
  return {
    valid: {
      expr: combined(
        "&&",
        tests.map(({ expr }) => expr),
      ),
      text: tests.map(({ text }) => text).join(" and "),
    },
  };
}

function repeatOf(attribute: Attribute, { expressions }: Importer): Repeat | undefined {
  const { node, owner } = attribute;
  const repeat = node.get("repeat");
  for (const kind of ["expr", "until"]) {
    const stray = repeat?.text === kind ? undefined : node.entries.get(`repeat-${kind}`);
    if (stray && (!repeat || REPEATS.includes(repeat.text)))
      fail(stray.key.span, `repeat-${kind} needs repeat: ${kind}`);
  }
  if (!repeat) return undefined;
  const site = { owner, attribute };
  if (repeat.text === "expr")
    return { kind: "count", count: expressions.count(node.need("repeat-expr", "repeat: expr"), site) };
  if (repeat.text === "until")
    return {
      kind: "until",
      test: expressions.readAs("boolean", "repeat-until", node.need("repeat-until", "repeat: until"), site),
    };
  return repeat.text === "eos"
    ? { kind: "rest" }
    : failUnknown(repeat.span, "repeat is expr, eos or until", repeat.text, REPEATS);
}

/** A bit integer, or a switch among them. */
function isBits(node: KsyNode | undefined): boolean {
  const names = node?.isMap ? [...(node.get("cases")?.entries.values() ?? [])].map(({ value }) => value) : [node];
  return names.every((name) => name !== undefined && /^b\d+(le|be)?$/.test(name.text));
}

function fieldOf(attribute: Attribute, type: Type, typeNode: KsyNode | undefined, importer: Importer): Field {
  const { name, nameSpan: span, node, before } = attribute;
  const element = type.kind === "array" ? type.element : type;
  // A struct goes on from the bit at which another ended, but not from one at which a bit integer beside it did.
  const isFlowing =
    isBits(typeNode) || ((element.kind === "struct" || element.kind === "choice") && !isBits(before?.node.get("type")));
  importer.expressions.sizes.declare(attribute, type);
  const typeName = typeNode?.isMap ? undefined : (node.get("enum") ?? typeNode)?.text.replace(/\(.*/s, "");
  return {
    kind: "field",
    name,
    span,
    doc: docOf(node),
    type,
    typeName,
    byteAligned: !isFlowing,
    ...checksOf(attribute, importer),
  };
}

/** Sized bytes that no case claims are shown raw. */
function choiceOf(attribute: Attribute, node: KsyNode, importer: Importer) {
  const site = { owner: attribute.owner, attribute };
  const { on, cases, otherwise } = casesOf(node);
  const { expr, shape } = importer.expressions.whole(on, site);
  const arm = (name: KsyNode | undefined) => ({ name, type: elementType(name, attribute, importer) });
  return {
    on: expr,
    cases: cases.map(({ key, value }) => ({ value: importer.expressions.readLike(shape, key, site), ...arm(value) })),
    otherwise: otherwise || framingOf(attribute, importer) ? arm(otherwise) : undefined,
  };
}

function wholeField(attribute: Attribute, importer: Importer): Field {
  const node = attribute.node.get("type");
  const choice = node?.isMap ? choiceOf(attribute, node, importer) : undefined;
  const element: Type = choice
    ? {
        kind: "choice",
        on: choice.on,
        cases: choice.cases.map(({ value, type }) => ({ values: [value], arm: type })),
        otherwise: choice.otherwise?.type,
      }
    : elementType(node, attribute, importer);
  const refuse = (key: string, message: string) => {
    const entry = attribute.node.entries.get(key);
    if (entry && entry.value.text !== "false") fail(entry.key.span, message);
  };
  if (element.kind === "int" || element.kind === "float" || element.kind === "bool") {
    for (const key of ["size", "size-eos"]) refuse(key, `${node?.text} has a size of its own`);
    refuse("process", `${node?.text} cannot be processed: give it a type of its own, with a size`);
  }
  if (element.kind !== "int" && element.kind !== "choice") refuse("enum", "enum needs an integer type");
  const repeat = repeatOf(attribute, importer);
  return fieldOf(attribute, repeat ? { kind: "array", element, repeat } : element, node, importer);
}

function conditionOf(attribute: Attribute, { expressions }: Importer): Expr | undefined {
  const node = attribute.node.get("if");
  const site = { owner: attribute.owner, attribute };
  // Kaitai Struct takes any condition on a value instance.
  if (node && attribute.node.get("value")) return expressions.read(node, site);
  return node && expressions.readAs("boolean", "if", node, site);
}

export function sequenceMember(attribute: Attribute, importer: Importer): Member {
  const node = attribute.node.allow(FIELD_KEYS).get("type");
  let member: Member;
  if (node?.isMap && !repeatOf(attribute, importer)) {
    const { on, cases, otherwise } = choiceOf(attribute, node, importer);
    const members = (arm: typeof otherwise) => (arm ? [fieldOf(attribute, arm.type, arm.name, importer)] : []);
    member = {
      kind: "switch",
      on,
      cases: cases.map((each) => ({ values: [each.value], arm: members(each) })),
      otherwise: members(otherwise),
    };
  } else {
    member = wholeField(attribute, importer);
  }
  const test = conditionOf(attribute, importer);
  return test ? { kind: "if", test, then: [member], otherwise: [] } : member;
}

export function instanceOf(attribute: Attribute, importer: Importer): Field | Computed {
  const { name, nameSpan: span, node, owner } = attribute;
  const site = { owner, attribute };
  const read = (key: string, kind: Kind) => {
    const part = node.get(key);
    return part && importer.expressions.readAs(kind, key, part, site);
  };
  const written = node.get("value");
  const value = written && importer.expressions.read(written, site);
  node.allow(value ? VALUE_KEYS : [...FIELD_KEYS, "pos", "io"]);
  const onDemand = { condition: conditionOf(attribute, importer) };
  if (value) {
    const def = enumOf(attribute, importer);
    const [typeName, doc] = [def?.name ?? "value", docOf(node)];
    return { kind: "computed", name, span, typeName, doc, onDemand, value: def ? { kind: "enum", def, value } : value };
  }
  const stream = read("io", "stream") ?? call("stream", context("self"));
  const field = wholeField(attribute, importer);
  return { ...field, onDemand, at: { stream, offset: read("pos", "integer") ?? call("stream_pos", stream) } };
}

/** A parameter's type is only checked: its value is whatever the caller passes. */
export function checkParameter(attribute: Attribute, importer: Importer): void {
  const type = attribute.node.allow(PARAMETER_KEYS).get("type");
  if (type)
    importer.expressions.knownShape(new Parser(type).whole((parser) => parser.call()).name, type, attribute.owner);
  enumOf(attribute, importer);
}

/** The member that sets a calculated byte order, if the type has one of its own. */
export function endianMembers(owner: KsyType, { expressions }: Importer): Member[] {
  const node = owner.meta?.get("endian");
  if (!node?.isMap) return [];
  const { on, cases, otherwise } = casesOf(node);
  if (cases.length > 64) fail(node.firstLine, "a calculated byte order has more than the limit of 64 cases");
  const order = (part: KsyNode | undefined): Expr => ({ kind: "text", value: part ? endianNamed(part) : "undecided" });
  const { expr, shape } = expressions.whole(on, { owner });
  const value = cases.reduceRight<Expr>((rest, { key, value }) => {
    const test = binary("==", expr, expressions.readLike(shape, key, { owner }));
    return { kind: "conditional", test, then: order(value), otherwise: rest };
  }, order(otherwise));
  return [{ kind: "endian", value }];
}
