/** Functions for the numbers that C cannot hold as plain members: bit fields, odd widths and big-endian values. */
import type { Order } from "../../bytes/order";
import { visibleText } from "../../text/visible";

export interface Accessor {
  readonly field: string;
  /** The C type of the value. */
  readonly type: string;
  /** From the start of the struct. */
  readonly bitOffset: number;
  readonly bits: number;
  readonly order: Order;
  /** An array takes an index, which counts through all its dimensions. */
  readonly isArray: boolean;
}

export const cComment = (text: string): string =>
  `/* ${visibleText(text.replace(/\s+/g, " ")).replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")} */`;

export const BIT_ACCESS = `#ifndef BYTELOUPE_BIT_ACCESS
#define BYTELOUPE_BIT_ACCESS
enum { BYTELOUPE_BIG = 1, BYTELOUPE_MSB = 2 };

/* The place in a value of its nth stored bit. Whole bytes follow the byte order, and other widths the bit order. */
static inline unsigned byteloupe_place(unsigned n, unsigned bits, int order) {
  unsigned byte = order & BYTELOUPE_BIG ? bits / 8 - 1 - n / 8 : n / 8;
  if (bits % 8) return order & BYTELOUPE_MSB ? bits - 1 - n : n;
  return byte * 8 + (order & BYTELOUPE_MSB ? 7 - n % 8 : n % 8);
}

static inline uint64_t byteloupe_get(const void *base, size_t at, unsigned bits, int order) {
  uint64_t value = 0;
  for (unsigned n = 0; n < bits; n++, at++) {
    uint64_t bit = ((const uint8_t *)base)[at / 8] >> (order & BYTELOUPE_MSB ? 7 - at % 8 : at % 8) & 1;
    value |= bit << byteloupe_place(n, bits, order);
  }
  return value;
}

static inline int64_t byteloupe_signed(uint64_t value, unsigned bits) {
  uint64_t sign = (uint64_t)1 << (bits - 1);
  return (int64_t)((value ^ sign) - sign);
}

static inline void byteloupe_set(void *base, size_t at, unsigned bits, int order, uint64_t value) {
  for (unsigned n = 0; n < bits; n++, at++) {
    uint8_t *byte = (uint8_t *)base + at / 8;
    uint8_t mask = (uint8_t)(1 << (order & BYTELOUPE_MSB ? 7 - at % 8 : at % 8));
    *byte = (uint8_t)(value >> byteloupe_place(n, bits, order) & 1 ? *byte | mask : *byte & ~mask);
  }
}
#endif`;

export function accessorLines(accessor: Accessor, struct: string, global: (wanted: string) => string): string[] {
  const { field, type, bitOffset, bits, order, isArray } = accessor;
  const flags = [order.endian === "big" && "BYTELOUPE_BIG", order.bitOrder === "msb" && "BYTELOUPE_MSB"].filter(
    Boolean,
  );
  const place = `s, ${bitOffset}${isArray ? ` + index * ${bits}` : ""}, ${bits}, ${flags.join(" | ") || 0}`;
  const index = isArray ? ", size_t index" : "";
  const raw = `uint${bits}_t raw`;
  const isFloat = type === "float" || type === "double";
  const get = isFloat
    ? [
        `${raw} = (uint${bits}_t)byteloupe_get(${place});`,
        `${type} value;`,
        "memcpy(&value, &raw, sizeof value);",
        "return value;",
      ]
    : [
        `return (${type})${type.startsWith("int") ? `byteloupe_signed(byteloupe_get(${place}), ${bits})` : `byteloupe_get(${place})`};`,
      ];
  const set = isFloat
    ? [`${raw};`, "memcpy(&raw, &value, sizeof raw);", `byteloupe_set(${place}, raw);`]
    : [`byteloupe_set(${place}, (uint64_t)value);`];
  const define = (head: string, lines: string[]) => [
    `static inline ${head} {`,
    ...lines.map((line) => `  ${line}`),
    "}",
  ];
  return [
    ...define(`${type} ${global(`${struct}_get_${field}`)}(const ${struct} *s${index})`, get),
    ...define(`void ${global(`${struct}_set_${field}`)}(${struct} *s${index}, ${type} value)`, set),
  ];
}
