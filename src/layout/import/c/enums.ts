import { exact, integerRange } from "../../../bytes/integer";
import { naturalAlign } from "../../abi/scalars";
import type { EnumDef, IntType } from "../../model";
import { attempt, Failure } from "../../failure";
import { type Attributes, passMacro, takeAnnotation } from "./attributes";
import { type Constant, converted, type IntegerKind } from "./constant";
import type { Grammar } from "./grammar";
import { commentText, isMacroLike } from "./lexer";
import { unknownValue } from "./operands";
import { type Complete, scalarType, type Tagged } from "./types";
import type { Unit } from "./unit";

export interface EnumHead {
  readonly isScoped: boolean;
  /** The type after the colon, or `int` for a scoped enum that names none. */
  readonly base?: IntType;
}

interface Enumerator {
  readonly label: string;
  readonly constant: Constant;
  readonly doc?: string;
}

function fits(value: bigint, { bits, signed }: IntegerKind): boolean {
  const { min, max } = integerRange(bits, signed);
  return value >= min && value <= max;
}

const intOf = ({ abi }: Unit): IntegerKind => ({ bits: abi.intBytes * 8, signed: true });
const promoted = (kind: IntegerKind, unit: Unit) => (kind.bits < intOf(unit).bits ? intOf(unit) : kind);

/** The type that an enumerator has while its enum is being read. */
function enumeratorOf(given: Constant, { base }: EnumHead, unit: Unit): Constant {
  const { value } = given;
  if (base) return converted(converted(value, base).value, promoted(base, unit));
  const int = intOf(unit);
  if (unit.abi.rules === "msvc" || (fits(value, int) && !unit.target.isCpp)) return converted(value, int);
  return converted(value, [given, { ...given, bits: given.bits * 2 }].find((kind) => fits(value, kind)) ?? given);
}

/** Reads from after `{` to before `}`. An enumerator whose value cannot be worked out loses its label. */
export function readEnumerators(grammar: Grammar, head: EnumHead): Enumerator[] {
  const { unit } = grammar;
  const { stream } = unit;
  const enumerators: Enumerator[] = [];
  let next: Constant | Failure = converted(0n, intOf(unit));
  while (!stream.at("}")) {
    if (stream.peek().kind !== "word") throw stream.unexpected("the name of an enumerator");
    const name = stream.next();
    grammar.attributes({});
    while (takeAnnotation(unit, false));
    if (isMacroLike(stream.peek())) passMacro(unit);
    if (stream.take("=")) {
      const from = stream.position;
      next = attempt(() => grammar.constant());
      if (next instanceof Failure) {
        unit.doubt(next.span, `${next.message}, so ${name.text} has no value`);
        stream.position = from;
        stream.skipTo(",");
      }
    }
    const comment = stream.peek(-1).trailing;
    const comma = stream.take(",");
    if (!comma && !stream.at("}")) throw stream.unexpected(", or }");
    const constant: Constant =
      next instanceof Failure ? unknownValue(undefined, next, unit) : enumeratorOf(next, head, unit);
    declareEnumerator(unit, name.text, constant, head);
    enumerators.push({ label: name.text, constant, doc: commentText(comment ?? comma?.trailing ?? name.leading) });
    next = constant.fault ?? { ...constant, value: constant.value + 1n };
  }
  return enumerators;
}

/** Expects the enum's own scope to be the present one. */
function declareEnumerator(unit: Unit, name: string, constant: Constant, { isScoped }: EnumHead): void {
  if (unit.target.isCpp) unit.declare(name, { kind: "value", constant });
  if (!isScoped) unit.declare(name, { kind: "value", constant }, unit.scope.outer);
}

/** The integer type that the ABI gives an enum which names none. */
function storageOf(values: readonly bigint[], unit: Unit, { packed }: Attributes): IntType {
  const { abi, shortEnums } = unit.target;
  if (abi.rules === "msvc" && !shortEnums) return { kind: "int", ...intOf(unit) };
  const signed = values.some((value) => value < 0n);
  const widths = [8, 16, 32].filter((bits) => packed || shortEnums || bits >= abi.intBytes * 8);
  const bits = widths.find((bits) => values.every((value) => fits(value, { bits, signed }))) ?? 64;
  return { kind: "int", bits, signed };
}

export function defineEnum(
  unit: Unit,
  tagged: Tagged,
  head: EnumHead,
  enumerators: readonly Enumerator[],
  attributes: Attributes,
): Complete {
  const known = enumerators.filter(({ constant }) => !constant.fault);
  const values = known.map(({ constant }) => constant.value);
  const storage = head.base ?? storageOf(values, unit, attributes);
  const int = intOf(unit);
  // Once the enum is complete its enumerators have its type: all of them in C++, and in C those that no int holds.
  const kind = !head.base && values.every((value) => fits(value, int)) ? int : promoted(storage, unit);
  unit.inside(unit.scopeOf(tagged), () => {
    for (const { label, constant } of known) {
      if (unit.target.isCpp || head.base || !fits(constant.value, int))
        declareEnumerator(unit, label, { ...converted(constant.value, kind), type: tagged }, head);
    }
  });
  const members = known.map(({ constant, ...rest }) => ({
    ...rest,
    value: exact(converted(constant.value, storage).value),
  }));
  const def: EnumDef = { name: tagged.names[0] ?? "enum", members };
  const bytes = storage.bits / 8;
  const align = attributes.aligned ?? naturalAlign(bytes, unit.abi);
  return scalarType(def.name, { type: { ...storage, enum: def }, bytes, align });
}
