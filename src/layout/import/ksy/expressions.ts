/** Gives Kaitai Struct's expressions their meaning in the model. */
import { resolveEncoding } from "../../../text/encodings";
import type { BinaryOperator, BuiltinName, ContextName, Expr } from "../../expression";
import { fail, Failure } from "../../failure";
import type { Framing, Type } from "../../model";
import { Absences } from "./absent";
import { type Attribute, type Declarations, fileOf, type KsyType, scopesOf, settingOf } from "./declarations";
import { failUnknown, type KsyNode } from "./node";
import {
  BOOLEAN,
  BYTES,
  commonShape,
  elementOf,
  FLOAT,
  INTEGER,
  PRIMITIVE,
  type Shape,
  Shapes,
  STREAM,
  TEXT,
  UNKNOWN,
} from "./shapes";
import { Sizes } from "./sizes";
import { Parser, type Place, type Syntax, type TypeName } from "./syntax";
import {
  areAlike,
  binaryShape,
  checkArguments,
  demand,
  demandComparable,
  described,
  type Kind,
  METHODS,
} from "./typing";

/** Where an expression stands. */
export interface Site {
  readonly owner: KsyType;
  /** The attribute that it belongs to, whose element `_` means. */
  readonly attribute?: Attribute;
  /** Bytes that Kaitai Struct has read by then, while the model's cursor is still at their start. */
  readonly passed?: Framing;
}

interface Typed {
  readonly expr: Expr;
  readonly shape: Shape;
  /** Set where it names one attribute, and can name no other. */
  readonly attribute?: Attribute;
}

const LITERALS: Partial<Record<Expr["kind"], Shape>> = { integer: INTEGER, float: FLOAT, boolean: BOOLEAN, text: TEXT };
const STREAM_METHODS = new Map<string, BuiltinName>([
  ["size", "stream_size"],
  ["pos", "stream_pos"],
  ["eof", "stream_eof"],
]);

export const call = (name: BuiltinName, ...args: Expr[]): Expr => ({ kind: "call", name, args });
export const context = (name: ContextName): Expr => ({ kind: "context", name });
export const integer = (value: number): Expr => ({ kind: "integer", value });
export const binary = (operator: BinaryOperator, left: Expr, right: Expr): Expr => ({
  kind: "binary",
  operator,
  left,
  right,
});
const number = (expr: Expr): Typed => ({ expr, shape: INTEGER });
const asFloat = (left: Expr): Expr => ({ kind: "binary", operator: "*", left, right: { kind: "float", value: 1 } });

const mayBeAbsent = ({ node }: Attribute) => node.get("if") !== undefined || node.get("type")?.isMap === true;

export class Expressions {
  readonly shapes: Shapes;
  readonly encodings = new Set<string>();
  readonly sizes = new Sizes();
  private readonly absences = new Absences();

  constructor(private readonly declarations: Declarations) {
    this.shapes = new Shapes(declarations, (node, owner) => {
      try {
        return this.whole(node, { owner }).shape;
      } catch (error) {
        if (error instanceof Failure) return UNKNOWN;
        throw error;
      }
    });
  }

  read(node: KsyNode, site: Site): Expr {
    return this.whole(node, site).expr;
  }

  /** The value of a key that takes only one kind. */
  readAs(kind: Kind, key: string, node: KsyNode, site: Site): Expr {
    return this.checked(kind, key, node, site).expr;
  }

  /** A value that is compared with one of the shape `other`. */
  readLike(other: Shape, node: KsyNode, site: Site): Expr {
    const { expr, shape } = this.whole(node, site);
    demandComparable(other, shape, () => node.span);
    return expr;
  }

  whole(node: KsyNode, site: Site): Typed {
    const syntax = new Parser(node).whole((parser) => parser.expression());
    return this.typed(syntax, node, site);
  }

  private checked(kind: Kind, key: string, node: KsyNode, site: Site): Typed {
    const typed = this.whole(node, site);
    demand(typed.shape, [kind], key, () => node.span);
    return typed;
  }

  /** A negative count repeats nothing. One that cannot be negative stays as it is written. */
  count(node: KsyNode, site: Site): Expr {
    const { expr, attribute } = this.checked("integer", "repeat-expr", node, site);
    const type = attribute?.node.get("type");
    if (expr.kind === "integer" || (type && !type.isMap && /^[ub]\d/.test(type.text))) return expr;
    const test: Expr = { kind: "binary", operator: "<", left: expr, right: integer(0) };
    return { kind: "conditional", test, then: integer(0), otherwise: expr };
  }

  encoding(name: string, node: KsyNode): string {
    const id = resolveEncoding(name) ?? fail(node.span, `unknown encoding ${name}`);
    this.encodings.add(id);
    return id;
  }

  typed(syntax: Syntax, node: KsyNode, site: Site): Typed {
    const inner = (part: Syntax) => this.typed(part, node, site);
    const at = (place: Place) => () => node.spanOf(place.from, place.to);
    switch (syntax.kind) {
      case "literal":
        return { expr: syntax.expr, shape: LITERALS[syntax.expr.kind] ?? UNKNOWN };
      case "name":
        return syntax.path.length > 1
          ? this.enumValue(syntax, node, site)
          : this.name(syntax.path.join(), syntax, node, site);
      case "list": {
        const items = syntax.items.map(inner);
        const bytes = items.map(({ expr }) => (expr.kind === "integer" && expr.value <= 255 ? Number(expr.value) : -1));
        if (!bytes.includes(-1)) return { expr: { kind: "bytes", value: Uint8Array.from(bytes) }, shape: BYTES };
        const element = commonShape(items.map(({ shape }) => shape));
        return { expr: { kind: "list", items: items.map(({ expr }) => expr) }, shape: { kind: "array", element } };
      }
      case "interpolation": {
        const parts = syntax.items.map((item) => call("to_text", inner(item).expr));
        return {
          expr: parts.reduce((left, right) => binary("+", left, right), { kind: "text", value: "" }),
          shape: TEXT,
        };
      }
      case "attribute":
        return this.attribute(inner(syntax.of), syntax, syntax.args.map(inner), node, site);
      case "index": {
        const [of, index] = [inner(syntax.of), inner(syntax.index)];
        if (of.shape.kind !== "bytes") demand(of.shape, ["array"], "[ ]", at(syntax));
        demand(index.shape, ["integer"], "an index", at(syntax));
        return { expr: { kind: "index", of: of.expr, index: index.expr }, shape: elementOf(of.shape) };
      }
      case "cast":
        return this.cast(syntax, node, site);
      case "sizeof":
        return number(
          this.sizes.ofType(
            this.sizedType(syntax.type, node, site),
            syntax.unitBits,
            node.spanOf(syntax.type.from, syntax.type.to),
          ),
        );
      case "unary": {
        const { operator } = syntax;
        const { expr, shape } = inner(syntax.operand);
        const kinds: Kind[] = operator === "!" ? ["boolean"] : operator === "~" ? ["integer"] : ["integer", "float"];
        demand(shape, kinds, operator === "!" ? "not" : operator, at(syntax));
        return { expr: { kind: "unary", operator, operand: expr }, shape: operator === "!" ? BOOLEAN : shape };
      }
      case "binary": {
        const { operator, from, to } = syntax;
        const [left, right] = [inner(syntax.left), inner(syntax.right)];
        const shape = binaryShape(operator, left.shape, right.shape, node.text.slice(from, to), at(syntax));
        // What may be a float divides as one, even when it turns out to be an integer.
        const first = operator === "floor/" && shape.kind === "float" ? asFloat(left.expr) : left.expr;
        return { expr: this.absences.binary(operator, first, right.expr), shape };
      }
      case "conditional": {
        const [test, then, otherwise] = [inner(syntax.test), inner(syntax.then), inner(syntax.otherwise)];
        demand(test.shape, ["boolean"], "?", at(syntax));
        if (!areAlike(then.shape, otherwise.shape))
          fail(at(syntax)(), `? chooses between ${described(then.shape)} and ${described(otherwise.shape)}`);
        const expr: Expr = {
          kind: "conditional",
          test: test.expr,
          then: then.expr,
          otherwise: otherwise.expr,
        };
        return { expr, shape: commonShape([then.shape, otherwise.shape]) };
      }
    }
  }

  private enumValue({ path, from, to }: Place & { path: readonly string[] }, node: KsyNode, { owner }: Site): Typed {
    const label = path.at(-1) ?? "";
    const def = this.declarations.findEnum(path.slice(0, -1), owner);
    if (!def) return fail(node.spanOf(from, to), `unknown enum ${path.slice(0, -1).join("::")}`);
    const member = def.members.find((each) => each.label === label);
    if (member) return number({ kind: "enum", def, value: { kind: "integer", value: member.value } });
    return failUnknown(
      node.spanOf(to - label.length, to),
      `${def.name} has no ${label}`,
      label,
      def.members.map((each) => each.label),
    );
  }

  private name(name: string, place: Place, node: KsyNode, { owner, attribute }: Site): Typed {
    if (name === "_index") return number(context("index"));
    if (name === "_") {
      if (!attribute?.node.get("repeat-until") && !attribute?.node.get("valid"))
        fail(node.spanOf(place.from, place.to), "_ has a value only in repeat-until and valid");
      return { expr: context("it"), shape: this.shapes.element(attribute) };
    }
    if (name === "_root") return { expr: context("root"), shape: { kind: "struct", types: [fileOf(owner)] } };
    if (name === "_parent") return { expr: context("parent"), shape: this.shapes.parentOf(owner) };
    const named = owner.attributes.get(name);
    // A bare name would be looked for in the structs around this one if the field is absent, which Kaitai never does.
    const isAlwaysThere =
      named && !mayBeAbsent(named) && (named.role !== "seq" || named.index < (attribute?.index ?? Infinity));
    if (isAlwaysThere) return { expr: { kind: "name", name }, shape: this.shapes.of(named), attribute: named };
    return this.member({ expr: context("self"), shape: { kind: "struct", types: [owner] } }, name, place, node);
  }

  private member({ expr: of, shape, attribute }: Typed, name: string, place: Place, node: KsyNode): Typed {
    const types = shape.kind === "struct" ? shape.types : [];
    if (name === "_io") return { expr: call("stream", of), shape: STREAM };
    if (name === "_root")
      return { expr: { kind: "member", of, name: "$root" }, shape: { kind: "struct", types: types.map(fileOf) } };
    if (name === "_parent") {
      const parents = types.map((type) => this.shapes.parentOf(type));
      return {
        expr: { kind: "member", of, name: "$parent" },
        shape: commonShape([{ kind: "struct", types: [] }, ...parents]),
      };
    }
    if (name === "_sizeof") {
      const [only] = types;
      if (attribute?.role === "seq") return number(this.sizes.ofAttribute(attribute, call("sizeof", of)));
      const isAround = of.kind === "context" && of.name !== "it" && only && types.length === 1;
      if (!isAround) return number(call("sizeof", of));
      return number(
        this.sizes.ofType({ kind: "struct", def: only.def, args: [] }, 8, node.spanOf(place.from, place.to)),
      );
    }
    const [, again, raw] = /^_raw_(_raw_)?(.+)$/.exec(name) ?? [];
    if (raw) {
      const field = this.member({ expr: of, shape }, raw, place, node);
      // Each `_raw_` undoes one step: first the reading as a type, then the process.
      const isStored = again !== undefined || field.shape.kind !== "struct";
      return {
        expr: isStored ? call("through", field.expr, field.expr) : call("decoded", field.expr),
        shape: field.shape.kind === "array" ? UNKNOWN : BYTES,
      };
    }
    const found = types.flatMap(({ attributes }) => attributes.get(name) ?? []);
    if (types[0] && found.length === 0) {
      const names = types.flatMap(({ attributes }) => [...attributes.keys()]);
      failUnknown(node.spanOf(place.from, place.to), `${types[0].def.name} has no ${name}`, name, names);
    }
    const expr = { kind: "member", of, name } as const;
    this.absences.note(expr, found.length < types.length || found.some(mayBeAbsent));
    return {
      expr,
      shape: commonShape(found.map((each) => this.shapes.of(each))),
      attribute: found.length === 1 ? found[0] : undefined,
    };
  }

  private attribute(
    of: Typed,
    syntax: Place & { name: string },
    args: readonly Typed[],
    node: KsyNode,
    site: Site,
  ): Typed {
    const { name } = syntax;
    const { shape } = of;
    const span = () => node.spanOf(syntax.from, syntax.to);
    const ofStream = STREAM_METHODS.get(name);
    if (shape.kind === "stream") {
      if (site.passed && (name === "pos" || name === "eof")) {
        const position = positionAfter(site.passed, of.expr);
        const isAtEnd = binary(">=", position, call("stream_size", of.expr));
        return name === "pos" ? number(position) : { expr: isAtEnd, shape: BOOLEAN };
      }
      return ofStream
        ? { expr: call(ofStream, of.expr), shape: name === "eof" ? BOOLEAN : INTEGER }
        : failUnknown(span(), `a stream has no ${name}`, name, STREAM_METHODS.keys());
    }
    const method = METHODS.get(name);
    const isField =
      shape.kind === "struct" &&
      (shape.types.length === 0 || !method || shape.types.some(({ attributes }) => attributes.has(name)));
    if (isField || name === "_sizeof" || (shape.kind === "unknown" && !method))
      return this.member(of, name, syntax, node);
    if (name === "_io")
      fail(span(), `${described(shape)} has no _io: only a field with a type of its own has a stream`);
    if (!method || (shape.kind !== "unknown" && shape.kind !== "struct" && !method.on[shape.kind])) {
      const names = [...METHODS].flatMap(([each, { on }]) => (on[shape.kind] ? each : []));
      return failUnknown(span(), `${described(shape)} has no ${name}`, name, names);
    }
    checkArguments(
      name,
      method,
      shape,
      args.map((each) => each.shape),
      span,
    );
    const given = args.map(({ expr }) => expr);
    if (name === "to_s" && given[0]?.kind === "text") this.encoding(given[0].value, node);
    return { expr: call(method.builtin, of.expr, ...given), shape: method.gives(shape) };
  }

  private cast({ of, type }: Extract<Syntax, { kind: "cast" }>, node: KsyNode, site: Site): Typed {
    const { expr } = this.typed(of, node, site);
    const name = type.path.join("::");
    const shape = this.knownShape(type, node, site.owner);
    if (name === "bytes" && expr.kind === "list") return { expr: call("to_bytes", expr), shape };
    if (type.isArray && expr.kind === "bytes")
      return { expr: { kind: "list", items: Array.from(expr.value, integer) }, shape };
    return { expr: shape.kind === "float" ? asFloat(expr) : expr, shape };
  }

  /** The type of a cast or of a parameter. */
  knownShape(type: TypeName, node: KsyNode, owner: KsyType): Shape {
    const isKnown =
      this.shapes.named({ ...type, isArray: false }, owner).kind !== "unknown" ||
      type.path.join() === "any" ||
      this.declarations.findEnum(type.path, owner) ||
      settingOf(owner, "ks-opaque-types")?.node.flag;
    return isKnown ? this.shapes.named(type, owner) : this.unknownType(type, node, owner);
  }

  unknownType({ path, from, to }: TypeName, node: KsyNode, owner: KsyType): never {
    const known = [
      ...scopesOf(owner).flatMap(({ types }) => [...types.keys()]),
      ...this.declarations.files.keys(),
      "str",
      "strz",
    ];
    return failUnknown(node.spanOf(from, to), `unknown type ${path.join("::")}`, path.join("::"), known);
  }

  private sizedType(name: TypeName, node: KsyNode, { owner }: Site): Type {
    const [, letter, width] = (PRIMITIVE.test(name.path.join()) && /^(\w)(\d+)/.exec(name.path.join())) || [];
    if (width) return { kind: "int", bits: Number(width) * (letter === "b" ? 1 : 8), signed: false };
    const { def } = this.declarations.findType(name.path, owner) ?? this.unknownType(name, node, owner);
    return { kind: "struct", def, args: [] };
  }
}

/** The position in a stream, once the bytes that start at the cursor of the struct's own have been read. */
function positionAfter({ length, terminator }: Framing, stream: Expr): Expr {
  const own = call("stream", context("self"));
  const choose = (test: Expr, then: Expr, otherwise: Expr): Expr => ({ kind: "conditional", test, then, otherwise });
  const position = call("stream_pos", own);
  let end = length.kind === "size" ? binary("+", position, length.bytes) : call("stream_size", own);
  if (length.kind === "terminated" && terminator) {
    const start = call("offsetof", own);
    const found = call("find", { kind: "bytes", value: Uint8Array.of(terminator.unit) }, binary("+", start, position));
    const past = binary("+", binary("-", found, start), integer(terminator.leave ? 0 : 1));
    end = choose(binary("<", found, integer(0)), end, past);
  }
  return choose(binary("==", stream, own), end, call("stream_pos", stream));
}
