import { exact, integerRange } from "../../../bytes/integer";
import { naturalAlign } from "../../abi/scalars";
import type { EnumDef, IntType } from "../../model";
import { attempt, Fault } from "../fault";
import type { Attributes } from "./attributes";
import { type Constant, converted } from "./constant";
import type { Grammar } from "./grammar";
import { commentText } from "./lexer";
import type { Scope } from "./scope";
import { type Complete, scalarType, type Tagged } from "./types";

interface Enumerator {
  readonly label: string;
  readonly value: bigint;
  readonly doc?: string;
}

const INT = { bits: 32, signed: true };

function fits(value: bigint, { bits, signed }: Omit<Constant, "value">): boolean {
  const { min, max } = integerRange(bits, signed);
  return value >= min && value <= max;
}

/** Reads from after `{` to before `}`. An enumerator whose value cannot be worked out only loses its label. */
export function readEnumerators(grammar: Grammar): Enumerator[] {
  const { scope } = grammar;
  const { stream } = scope;
  const enumerators: Enumerator[] = [];
  let next: Constant | Fault = { value: 0n, ...INT };
  while (!stream.at("}")) {
    if (stream.peek().kind !== "word") throw stream.unexpected("the name of an enumerator");
    const name = stream.next();
    grammar.attributes({});
    if (stream.take("=")) {
      const from = stream.position;
      next = attempt(() => grammar.constant());
      if (next instanceof Fault) {
        scope.warn(next.span, `${next.message}, so ${name.text} has no value`);
        stream.position = from;
        stream.skipTo(",");
      }
    }
    const comment = stream.peek(-1).trailing;
    const comma = stream.take(",");
    if (!comma && !stream.at("}")) throw stream.unexpected(", or }");
    if (next instanceof Fault) {
      scope.constants.set(name.text, next);
      continue;
    }
    const { value }: Constant = next;
    const constant: Constant = fits(value, INT)
      ? { value, ...INT }
      : { ...next, bits: fits(value, next) ? next.bits : 64 };
    scope.constants.set(name.text, constant);
    enumerators.push({ label: name.text, value, doc: commentText(comment ?? comma?.trailing ?? name.leading) });
    next = { ...constant, value: value + 1n };
  }
  return enumerators;
}

/** The integer type that the ABI gives an enum which names none. */
function storageOf(enumerators: readonly Enumerator[], { abi }: Scope, { packed }: Attributes): IntType {
  if (abi.rules === "msvc") return { kind: "int", ...INT };
  const signed = enumerators.some(({ value }) => value < 0n);
  const widths = packed ? [8, 16, 32] : [32];
  const bits = widths.find((bits) => enumerators.every(({ value }) => fits(value, { bits, signed }))) ?? 64;
  return { kind: "int", bits, signed };
}

export function defineEnum(
  scope: Scope,
  tagged: Tagged,
  enumerators: readonly Enumerator[],
  attributes: Attributes,
  base: IntType | undefined,
): Complete {
  const storage = base ?? storageOf(enumerators, scope, attributes);
  const members = enumerators.map((each) => ({ ...each, value: exact(converted(each.value, storage).value) }));
  const def: EnumDef = { name: tagged.names[0] ?? "enum", members };
  const bytes = storage.bits / 8;
  const align = attributes.aligned ?? naturalAlign(bytes, scope.abi);
  return scalarType(def.name, { type: { ...storage, enum: def }, bytes, align });
}
