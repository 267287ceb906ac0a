/** Gives Kaitai Struct's expressions their meaning in the model. */
import { resolveEncoding } from "../../../text/encodings";
import type { BuiltinName } from "../../builtins";
import type { ContextName, Expr } from "../../expression";
import type { Type } from "../../model";
import { fileOf, scopesOf, type Attribute, type Declarations, type KsyType } from "./declarations";
import { fail, failUnknown, KsyError, type KsyNode } from "./node";
import { commonShape, PRIMITIVE, Shapes, UNKNOWN, VALUE, type Shape } from "./shapes";
import { Sizes } from "./sizes";
import { Parser, type Place, type Syntax, type TypeName } from "./syntax";

/** Where an expression stands. */
export interface Site {
  readonly owner: KsyType;
  /** The attribute that it belongs to, whose element `_` means. */
  readonly attribute?: Attribute;
}

interface Typed {
  readonly expr: Expr;
  readonly shape: Shape;
  /** Set where it names one attribute, and can name no other. */
  readonly attribute?: Attribute;
}

/** By name: the function, and the least and the most arguments. */
const METHODS = new Map<string, readonly [BuiltinName, number, number]>([
  ["size", ["countof", 0, 0]],
  ["length", ["countof", 0, 0]],
  ["first", ["first", 0, 0]],
  ["last", ["last", 0, 0]],
  ["min", ["min", 0, 0]],
  ["max", ["max", 0, 0]],
  ["reverse", ["reverse", 0, 0]],
  ["substring", ["substring", 2, 2]],
  ["to_i", ["to_int", 0, 1]],
  ["to_s", ["to_text", 0, 1]],
]);
const STREAM_METHODS = new Map<string, BuiltinName>([
  ["size", "stream_size"],
  ["pos", "stream_pos"],
  ["eof", "stream_eof"],
]);

export const call = (name: BuiltinName, ...args: Expr[]): Expr => ({ kind: "call", name, args });
export const context = (name: ContextName): Expr => ({ kind: "context", name });
export const integer = (value: number): Expr => ({ kind: "integer", value });
const value = (expr: Expr): Typed => ({ expr, shape: VALUE });
const elementOf = (shape: Shape): Shape =>
  shape.kind === "array" ? shape.element : shape.kind === "value" ? VALUE : UNKNOWN;

export class Expressions {
  readonly shapes: Shapes;
  readonly encodings = new Set<string>();
  readonly sizes = new Sizes();

  constructor(private readonly declarations: Declarations) {
    this.shapes = new Shapes(declarations, (node, owner) => {
      try {
        return this.typed(
          new Parser(node).whole((parser) => parser.expression()),
          node,
          { owner },
        ).shape;
      } catch (error) {
        if (error instanceof KsyError) return UNKNOWN;
        throw error;
      }
    });
  }

  read(node: KsyNode, site: Site): Expr {
    return this.lower(
      new Parser(node).whole((parser) => parser.expression()),
      node,
      site,
    );
  }

  /** A negative count repeats nothing. One that cannot be negative stays as it is written. */
  count(node: KsyNode, site: Site): Expr {
    const { expr, attribute } = this.typed(
      new Parser(node).whole((parser) => parser.expression()),
      node,
      site,
    );
    const type = attribute?.node.get("type");
    if (expr.kind === "integer" || (type && !type.isMap && /^[ub]\d/.test(type.text))) return expr;
    const test: Expr = { kind: "binary", operator: "<", left: expr, right: integer(0) };
    return { kind: "conditional", test, then: integer(0), otherwise: expr };
  }

  lower(syntax: Syntax, node: KsyNode, site: Site): Expr {
    return this.typed(syntax, node, site).expr;
  }

  encoding(name: string, node: KsyNode): string {
    const id = resolveEncoding(name) ?? fail(node.span, `unknown encoding ${name}`);
    this.encodings.add(id);
    return id;
  }

  private typed(syntax: Syntax, node: KsyNode, site: Site): Typed {
    const inner = (part: Syntax) => this.typed(part, node, site);
    switch (syntax.kind) {
      case "literal":
        return value(syntax.expr);
      case "name":
        return syntax.path.length > 1
          ? this.enumValue(syntax, node, site)
          : this.name(syntax.path.join(), syntax, node, site);
      case "list": {
        const items = syntax.items.map(inner);
        const bytes = items.map(({ expr }) => (expr.kind === "integer" && expr.value <= 255 ? Number(expr.value) : -1));
        if (!bytes.includes(-1)) return value({ kind: "bytes", value: Uint8Array.from(bytes) });
        const element = commonShape(items.map(({ shape }) => shape));
        return { expr: { kind: "list", items: items.map(({ expr }) => expr) }, shape: { kind: "array", element } };
      }
      case "interpolation":
        return value(
          syntax.items.map((item) => call("to_text", inner(item).expr)).reduce(joined, { kind: "text", value: "" }),
        );
      case "attribute":
        return this.attribute(
          inner(syntax.of),
          syntax,
          syntax.args.map((argument) => inner(argument).expr),
          node,
        );
      case "index": {
        const of = inner(syntax.of);
        return { expr: { kind: "index", of: of.expr, index: inner(syntax.index).expr }, shape: elementOf(of.shape) };
      }
      case "cast":
        return this.cast(syntax, node, site);
      case "sizeof":
        return value(
          this.sizes.ofType(
            this.sizedType(syntax.type, node, site),
            syntax.unitBits,
            node.spanOf(syntax.type.from, syntax.type.to),
          ),
        );
      case "unary":
        return value({ kind: "unary", operator: syntax.operator, operand: inner(syntax.operand).expr });
      case "binary":
        return value({
          kind: "binary",
          operator: syntax.operator,
          left: inner(syntax.left).expr,
          right: inner(syntax.right).expr,
        });
      case "conditional": {
        const [then, otherwise] = [inner(syntax.then), inner(syntax.otherwise)];
        const expr: Expr = {
          kind: "conditional",
          test: inner(syntax.test).expr,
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
    if (member) return value({ kind: "enum", def, value: { kind: "integer", value: member.value } });
    return failUnknown(
      node.spanOf(to - label.length, to),
      `${def.name} has no ${label}`,
      label,
      def.members.map((each) => each.label),
    );
  }

  private name(name: string, place: Place, node: KsyNode, { owner, attribute }: Site): Typed {
    if (name === "_index") return value(context("index"));
    if (name === "_") return { expr: context("it"), shape: attribute ? this.shapes.element(attribute) : UNKNOWN };
    if (name === "_root") return { expr: context("root"), shape: { kind: "struct", types: [fileOf(owner)] } };
    if (name === "_parent") return { expr: context("parent"), shape: this.shapes.parentOf(owner) };
    const named = owner.attributes.get(name);
    // A bare name would be looked for in the structs around this one if the field is absent, which Kaitai never does.
    const isAlwaysThere =
      named &&
      !named.node.get("if") &&
      !named.node.get("type")?.isMap &&
      (named.role !== "seq" || named.index < (attribute?.index ?? Infinity));
    if (isAlwaysThere) return { expr: { kind: "name", name }, shape: this.shapes.of(named), attribute: named };
    return this.member({ expr: context("self"), shape: { kind: "struct", types: [owner] } }, name, place, node);
  }

  private member({ expr: of, shape, attribute }: Typed, name: string, place: Place, node: KsyNode): Typed {
    const types = shape.kind === "struct" ? shape.types : [];
    if (name === "_io") return { expr: call("stream", of), shape: { kind: "stream" } };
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
      if (attribute?.role === "seq") return value(this.sizes.ofAttribute(attribute, call("sizeof", of)));
      const isAround = of.kind === "context" && of.name !== "it" && only && types.length === 1;
      if (!isAround) return value(call("sizeof", of));
      return value(
        this.sizes.ofType({ kind: "struct", def: only.def, args: [] }, 8, node.spanOf(place.from, place.to)),
      );
    }
    const [, again, raw] = /^_raw_(_raw_)?(.+)$/.exec(name) ?? [];
    if (raw) {
      const field = this.member({ expr: of, shape }, raw, place, node);
      // Each `_raw_` undoes one step: first the reading as a type, then the process.
      const isStored = again !== undefined || field.shape.kind !== "struct";
      return value(isStored ? call("through", field.expr, field.expr) : call("decoded", field.expr));
    }
    const found = types.flatMap(({ attributes }) => attributes.get(name) ?? []);
    if (types[0] && found.length === 0) {
      const names = types.flatMap(({ attributes }) => [...attributes.keys()]);
      failUnknown(node.spanOf(place.from, place.to), `${types[0].def.name} has no ${name}`, name, names);
    }
    return {
      expr: { kind: "member", of, name },
      shape: commonShape(found.map((each) => this.shapes.of(each))),
      attribute: found.length === 1 ? found[0] : undefined,
    };
  }

  private attribute(of: Typed, syntax: Place & { name: string }, args: readonly Expr[], node: KsyNode): Typed {
    const { name } = syntax;
    const { shape } = of;
    const span = () => node.spanOf(syntax.from, syntax.to);
    const ofStream = STREAM_METHODS.get(name);
    if (shape.kind === "stream") {
      return ofStream
        ? value(call(ofStream, of.expr))
        : failUnknown(span(), `a stream has no ${name}`, name, STREAM_METHODS.keys());
    }
    const method = METHODS.get(name);
    const isField =
      shape.kind === "struct" &&
      (shape.types.length === 0 || !method || shape.types.some(({ attributes }) => attributes.has(name)));
    if (isField || name === "_sizeof" || (shape.kind === "unknown" && !method))
      return this.member(of, name, syntax, node);
    if (!method) return failUnknown(span(), `unknown method ${name}`, name, METHODS.keys());
    const [builtin, least, most] = method;
    if (args.length < least || args.length > most)
      fail(span(), `${name} takes ${least === most ? least : `at most ${most}`} arguments`);
    if (builtin === "to_text" && args[0]?.kind === "text") this.encoding(args[0].value, node);
    return {
      expr: call(builtin, of.expr, ...args),
      shape: /^(first|last|min|max)$/.test(name) ? elementOf(shape) : VALUE,
    };
  }

  private cast({ of, type }: Extract<Syntax, { kind: "cast" }>, node: KsyNode, site: Site): Typed {
    const { expr } = this.typed(of, node, site);
    const name = type.path.join("::");
    const shape = this.shapes.named(type, site.owner);
    if (shape.kind === "unknown" && name !== "any" && !this.declarations.findEnum(type.path, site.owner))
      this.unknownType(type, node, site.owner);
    if (name === "bytes" && expr.kind === "list") return value(call("to_bytes", expr));
    if (type.isArray && expr.kind === "bytes")
      return { expr: { kind: "list", items: Array.from(expr.value, integer) }, shape };
    const asFloat: Expr = { kind: "binary", operator: "*", left: expr, right: { kind: "float", value: 1 } };
    return { expr: /^f[48]$/.test(name) && !type.isArray ? asFloat : expr, shape };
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

function joined(left: Expr, right: Expr): Expr {
  return { kind: "binary", operator: "+", left, right };
}
