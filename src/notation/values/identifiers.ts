import { fromHex, toHex } from "../../bytes/hex";
import type { Endian } from "../../bytes/order";
import { bytesOf, fixedType, hexDigits, unsignedOf, type ValueType } from "./type";

/** Microsoft stores the first three groups little-endian. The same swap goes either way. */
const MICROSOFT_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
const inOrder = (bytes: Uint8Array, endian: Endian) =>
  endian === "big" ? bytes.slice(0, 16) : Uint8Array.from(MICROSOFT_ORDER, (at) => bytes[at] ?? 0);

export const GUID: ValueType = {
  name: "GUID",
  description: "Little-endian as Windows stores it; big-endian as a standard UUID",
  leastBytes: 16,
  read(bytes, endian) {
    if (bytes.length < 16) return undefined;
    return { text: toHex(inOrder(bytes, endian)).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"), byteLength: 16 };
  },
  write(text, endian) {
    const bytes = fromHex(text.replace(/[{}]/g, ""));
    if (bytes?.length !== 16) throw new Error("Type 32 hex digits, such as 00112233-4455-6677-8899-aabbccddeeff");
    return inOrder(bytes, endian);
  },
};

export const IPV4 = fixedType({
  name: "IPv4",
  description: "IP address; networks send it big-endian",
  byteLength: 4,
  show: (pattern) => ({ text: bytesOf(pattern, 4, "big").join(".") }),
  parse(text) {
    const parts = /^\d+(\.\d+){3}$/.test(text.trim()) ? text.split(".").map(Number) : [];
    if (parts.length === 0 || parts.some((part) => part > 255)) throw new Error("Type an address such as 192.0.2.1");
    return unsignedOf(Uint8Array.from(parts), "big");
  },
});

/** The URL parser knows every spelling of an IPv6 address, and gives the shortest. */
function shortestIpv6(address: string): string | undefined {
  const url = `http://[${address}]`;
  return /^[\w:.]+$/.test(address) && URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : undefined;
}

export const IPV6 = fixedType({
  name: "IPv6",
  description: "IP address, in network order",
  byteLength: 16,
  isOrderFree: true,
  show: (pattern) => ({ text: shortestIpv6(hexDigits(pattern, 32).replace(/.{4}(?!$)/g, "$&:")) ?? "" }),
  parse(text) {
    const address = shortestIpv6(text.trim());
    if (address === undefined) throw new Error("Type an address such as 2001:db8::1");
    const [head = "", tail = ""] = address
      .split("::")
      .map((half) => half.replace(/\w+:?/g, (group) => group.replace(":", "").padStart(4, "0")));
    return BigInt(`0x${head.padEnd(32 - tail.length, "0")}${tail}`);
  },
});

export function colour(name: "RGB" | "RGBA"): ValueType {
  const digitCount = name.length * 2;
  return fixedType({
    name,
    description: `Colour: big-endian is ${name}, little-endian is ${[...name].reverse().join("")}`,
    byteLength: name.length,
    show: (pattern) => ({ text: `#${hexDigits(pattern, digitCount)}`, swatch: `#${hexDigits(pattern, digitCount)}` }),
    parse(text) {
      const digits = /^#?([0-9a-f]+)$/i.exec(text.trim())?.[1];
      if (digits?.length !== digitCount) throw new Error(`Type a colour such as #${"FF8800FF".slice(0, digitCount)}`);
      return BigInt(`0x${digits}`);
    },
  });
}
