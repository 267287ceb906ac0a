import type { Character, Encoding } from "../encoding";
import { invertTable, type CodeTable } from "./code-table";
import { defineEncoding, invalid } from "./codec";

/** Characters that are computed, where a table would be too large. */
export interface Extension {
  read(bytes: Uint8Array, at: number): Character | undefined;
  write(codePoint: number): readonly number[] | undefined;
}

interface Scheme {
  /** The length of the sequence that this byte starts. */
  readonly lengthOf: (lead: number) => number;
  /** Codes that duplicate another, and are read but not written. */
  readonly duplicate?: (code: number) => boolean;
  readonly extension?: Extension;
}

export const leadsFrom81 = (lead: number) => (lead >= 0x81 && lead <= 0xfe ? 2 : 1);

export function multiByteEncoding(id: string, table: CodeTable, scheme: Scheme): Encoding {
  const { lengthOf, duplicate = () => false, extension } = scheme;
  let codes: Map<number, number> | undefined;

  function read(bytes: Uint8Array, at: number): Character {
    const byteLength = lengthOf(bytes[at] ?? 0);
    const present = Math.min(byteLength, bytes.length - at);
    let code = 0;
    for (let index = 0; index < present; index++) code = code * 256 + (bytes[at + index] ?? 0);
    const text = present === byteLength ? table.get(code) : undefined;
    if (text !== undefined) return { text, byteLength };
    if (byteLength === 1) return invalid("stray byte", 1);
    // An ASCII byte after a bad lead is a character of its own.
    let taken = 1;
    while (taken < present && (bytes[at + taken] ?? 0) >= 0x80) taken++;
    return extension?.read(bytes, at) ?? invalid(taken < byteLength ? "cut short" : "unassigned", taken);
  }

  return defineEncoding(id, {
    reader: () => read,
    startsAfresh(bytes, at) {
      const before = bytes[at - 1] ?? 0;
      const mayBeInsideExtension = extension !== undefined && before >= 0x30 && before <= 0x39;
      return before < 0x80 && !mayBeInsideExtension;
    },
    write(codePoint, out) {
      codes ??= invertTable(table, duplicate);
      const code = codes.get(codePoint);
      if (code === undefined) {
        const computed = extension?.write(codePoint);
        out.push(...(computed ?? []));
        return computed !== undefined;
      }
      if (code > 0xffff) out.push(code >> 16);
      if (code > 0xff) out.push((code >> 8) & 0xff);
      out.push(code & 0xff);
      return true;
    },
  });
}
