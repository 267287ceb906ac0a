/** The decisions that a layout leaves to the file. */
import type { Integer } from "../bytes/integer";
import type { Order } from "../bytes/order";
import type { Align, Cases, ChoiceType, If, SetBitOrder, SetEndian, Skip, Switch, Type } from "../layout/model";
import { evaluate, holds, matches, sizeFrom } from "./evaluate";
import { Fault } from "./fault";
import type { Scope } from "./node";
import { integerIn } from "./values";

const tables = new WeakMap<Cases<unknown>, ReadonlyMap<Integer, number> | null>();

/** The arm for each value, where every case is a constant integer. */
function tableOf(member: Cases<unknown>): ReadonlyMap<Integer, number> | null {
  let table = tables.get(member);
  if (table !== undefined) return table;
  const entries = member.cases.flatMap(({ values }, arm) =>
    values.map((each) => ({ constant: each.kind === "enum" ? each.value : each, arm })),
  );
  const constants = entries.flatMap(({ constant, arm }) =>
    constant.kind === "integer" ? [[constant.value, arm] as const] : [],
  );
  table = constants.length === entries.length ? new Map(constants.reverse()) : null;
  tables.set(member, table);
  return table;
}

/** An index into `armsOf(member)`. */
export function chooseArm(member: If | Switch, scope: Scope): number {
  if (member.kind === "if") return holds(member.test, scope) ? 0 : 1;
  return chooseCase(member, scope);
}

/** One past the last case where none matches. */
function chooseCase(member: Cases<unknown>, scope: Scope): number {
  const value = evaluate(member.on, scope);
  const integer = integerIn(value);
  const table = integer === undefined ? null : tableOf(member);
  if (table && integer !== undefined) return table.get(integer) ?? member.cases.length;
  const index = member.cases.findIndex(({ values }) =>
    values.some((each) => matches(member.on, scope, value, evaluate(each, scope))),
  );
  return index < 0 ? member.cases.length : index;
}

export function chooseType(choice: ChoiceType, scope: Scope): Type | undefined {
  return choice.cases[chooseCase(choice, scope)]?.arm ?? choice.otherwise;
}

export function orderAfter(member: SetEndian | SetBitOrder, order: Order, scope: Scope): Order {
  if (member.kind === "bitOrder") return { endian: order.endian, bitOrder: member.value };
  const endian = evaluate(member.value, scope);
  if (endian !== "little" && endian !== "big") throw new Fault("the byte order is neither little nor big");
  return endian === order.endian ? order : { endian, bitOrder: order.bitOrder };
}

/** The size of padding that begins `offset` bits into its struct. */
export function paddingBits(member: Align | Skip, offset: number, scope: Scope): number {
  const bits = sizeFrom(member.amount, scope, "padding") * (member.unit === "byte" ? 8 : 1);
  return member.kind === "skip" || bits === 0 ? bits : (bits - (offset % bits)) % bits;
}
