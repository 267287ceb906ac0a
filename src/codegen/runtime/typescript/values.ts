export type Endian = "little" | "big";

export type BitOrder = "msb" | "lsb";

export type Integer = number | bigint;

export function isStruct(value: unknown): value is { [name: string]: unknown } {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function isBlank(data: Uint8Array): boolean {
  return data.every((byte) => byte === 0) || data.every((byte) => byte === 0xff);
}

export function clone(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(clone);
  if (!isStruct(value)) return value;
  return { ...value, ...Object.fromEntries(Object.entries(value).map(([name, item]) => [name, clone(item)])) };
}

/** Equality that also looks into bytes and arrays. */
export function same(a: unknown, b: unknown): boolean {
  const isList = (value: unknown): value is unknown[] => Array.isArray(value) || value instanceof Uint8Array;
  if (isList(a) && isList(b)) return a.length === b.length && a.every((item, at) => same(item, b[at]));
  return a === b || Object.is(a, b);
}

/** Undefined where a step leads nowhere. */
export function dig(value: unknown, ...steps: (string | number)[]): unknown {
  return steps.reduce((owner, step) => (owner ? Reflect.get(Object(owner), step) : undefined), value);
}

export function labelOf(labels: { [label: string]: Integer }, value: Integer): string {
  return Object.keys(labels).find((label) => String(labels[label]) === String(value)) ?? String(value);
}

export function modulo(a: number, b: number): number {
  return ((a % b) + b) % b;
}

export function abs<T extends Integer>(value: T): T {
  return (value < 0 ? -value : value) as T;
}

export function min<T extends Integer>(...values: T[]): T {
  return values.reduce((a, b) => (b < a ? b : a));
}

export function max<T extends Integer>(...values: T[]): T {
  return values.reduce((a, b) => (b > a ? b : a));
}

export function popcount(value: Integer): number {
  return value.toString(2).split("1").length - 1;
}

export function joined(...parts: Uint8Array[]): Uint8Array {
  const data = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    data.set(part, offset);
    offset += part.length;
  }
  return data;
}

export function holdsAt(data: Uint8Array, offset: number, part: Uint8Array): boolean {
  return part.every((byte, at) => data[offset + at] === byte);
}

export function fromBytes(data: Uint8Array, endian: string): bigint {
  const add = (value: bigint, byte: number) => (value << 8n) | BigInt(byte);
  return endian === "big" ? data.reduce(add, 0n) : data.reduceRight(add, 0n);
}

export function toBytes(value: bigint, size: number, endian: string): Uint8Array {
  const data = new Uint8Array(size);
  for (let at = 0; at < size; at++, value >>= 8n) data[at] = Number(value & 0xffn);
  return endian === "big" ? data.reverse() : data;
}

export function septets(value: bigint, bits: number, endian: Endian): Uint8Array {
  const groups = Uint8Array.from({ length: Math.ceil(bits / 7) }, (_, at) => Number((value >> BigInt(at * 7)) & 0x7fn));
  if (endian === "big") groups.reverse();
  return groups.map((group, at) => (at < groups.length - 1 ? group | 0x80 : group));
}

export function fromSeptets(data: Uint8Array): bigint {
  return data.reduce((value, byte) => (value << 7n) | BigInt(byte & 0x7f), 0n);
}

/** A float of 16 bits, of which `fractionBits` are the fraction. */
export function fromShortFloat(bits: number, fractionBits: number): number {
  const top = 0x7fff >> fractionBits;
  const [exponent, fraction] = [(bits >> fractionBits) & top, (bits / 2 ** fractionBits) % 1];
  const finite = (fraction + Math.min(exponent, 1)) * 2 ** (Math.max(exponent, 1) - (top >> 1));
  return (bits & 0x8000 ? -1 : 1) * (exponent < top ? finite : fraction ? NaN : Infinity);
}

/** Rounds to the nearest, and a tie to even. */
export function toShortFloat(value: number, fractionBits: number): number {
  const top = 0x7fff >> fractionBits;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  if (Number.isNaN(value)) return (top * 2 + 1) << (fractionBits - 1);
  const exponent = Math.min(Math.max(Math.floor(Math.log2(Math.abs(value))) + (top >> 1), 1), top);
  const steps = Math.abs(value) / 2 ** (exponent - (top >> 1) - fractionBits);
  const rounded = steps % 2 === 0.5 ? Math.floor(steps) : Math.round(steps);
  return sign | Math.min(((exponent - 1) << fractionBits) + rounded, top << fractionBits);
}

/** What comes before the terminator or, if there is none, before the padding. */
export function cut(data: Uint8Array, terminator?: Uint8Array, pad?: Uint8Array, include = false): Uint8Array {
  for (let at = 0; terminator && at < data.length; at += terminator.length)
    if (holdsAt(data, at, terminator)) return data.slice(0, include ? at + terminator.length : at);
  let end = data.length;
  while (pad && holdsAt(data, end - pad.length, pad)) end -= pad.length;
  return data.slice(0, end);
}
