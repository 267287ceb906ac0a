import { MAX_VARINT_BYTES } from "../../bytes/varint";
import { character, DIGITS } from "./characters";
import { colour, GUID, IPV4, IPV6 } from "./identifiers";
import { BINARY, float, floatFields, integer, PACKED_DECIMAL, varint, ZIGZAG } from "./numbers";
import { TIMES } from "./times";
import type { ValueType } from "./type";

/** No type reads more than this. */
export const LONGEST_VALUE_BYTES = MAX_VARINT_BYTES;

const bothSigns = (bits: number) => [integer(bits, false), integer(bits, true)];

/** The rows of the panel, the most used first. */
export const VALUE_TYPES: readonly ValueType[] = [
  ...[8, 16, 32, 64].flatMap(bothSigns),
  float("f32"),
  float("f64"),
  float("f16"),
  float("bf16"),
  floatFields("f32"),
  floatFields("f64"),
  floatFields("f16"),
  ...[24, 48].flatMap(bothSigns),
  BINARY,
  varint("uleb128", "ULEB128", "Variable-length integer of Protocol Buffers, WebAssembly and DWARF"),
  varint("sleb128", "SLEB128", "Signed variable-length integer of WebAssembly and DWARF"),
  ZIGZAG,
  varint("vlq", "VLQ", "Variable-length integer of MIDI and ASN.1, the highest bits first"),
  varint("sqlite_varint", "SQLite", "Variable-length integer of SQLite"),
  DIGITS,
  PACKED_DECIMAL,
  character(8),
  character(16),
  character(32),
  ...TIMES,
  GUID,
  IPV4,
  IPV6,
  colour("RGB"),
  colour("RGBA"),
];
