import type { BitOrder, Endian } from "../../bytes/order";
import type { FloatType } from "../model";

/** What a C compiler for one target decides about data. Sizes and alignments are in bytes. */
export interface Abi {
  readonly name: string;
  readonly label: string;
  readonly endian: Endian;
  /** The end of a byte that bit-fields fill first. */
  readonly bitOrder: BitOrder;
  readonly rules: "sysv" | "msvc";
  readonly pointerBytes: number;
  readonly intBytes: number;
  readonly longBytes: number;
  readonly doubleBytes: 4 | 8;
  readonly wcharBytes: number;
  /** The most that a number of up to 8 bytes is aligned to inside a struct. */
  readonly wideAlign: number;
  /** What a bare `aligned` attribute asks for. */
  readonly largestAlign: number;
  /** The value is at the start of its bytes. */
  readonly longDouble: { readonly format: FloatType["format"]; readonly bytes: number; readonly align: number };
  readonly charIsSigned: boolean;
  /** Whether the type of an unnamed bit-field raises the alignment of its struct. */
  readonly unnamedBitFieldsAlign: boolean;
  /** Whether a bit-field starts at the next free bit even if it then reaches past a unit of its type. */
  readonly bitFieldsStraddle: boolean;
  /** Whose C library the target usually has, which decides the sizes of `time_t` and the like. */
  readonly system: "linux" | "windows" | "embedded";
  /** Every struct is packed. */
  readonly packed: boolean;
  /** The macros that headers test to recognise the target. */
  readonly macros: readonly string[];
}

export const DEFAULT_ABI: Abi = {
  name: "x86_64",
  label: "x86-64 Linux and macOS",
  endian: "little",
  bitOrder: "lsb",
  rules: "sysv",
  pointerBytes: 8,
  intBytes: 4,
  longBytes: 8,
  doubleBytes: 8,
  wcharBytes: 4,
  wideAlign: 8,
  largestAlign: 16,
  longDouble: { format: "f80", bytes: 16, align: 16 },
  charIsSigned: true,
  unnamedBitFieldsAlign: false,
  bitFieldsStraddle: false,
  system: "linux",
  packed: false,
  macros: ["__x86_64__", "__amd64__", "__linux__", "__unix__", "__LP64__", "_LP64"],
};

const ILP32 = { ...DEFAULT_ABI, pointerBytes: 4, longBytes: 4 };
const ARM = { charIsSigned: false, unnamedBitFieldsAlign: true };
const PLAIN_DOUBLE = { format: "f64", bytes: 8, align: 8 } as const;
const WINDOWS = { ...ILP32, rules: "msvc", system: "windows", wcharBytes: 2, longDouble: PLAIN_DOUBLE } as const;
const SMALL = { ...ILP32, system: "embedded", pointerBytes: 2, intBytes: 2, wcharBytes: 2 } as const;
const AVR: Abi = {
  ...SMALL,
  name: "avr",
  label: "8-bit AVR, as in the Arduino Uno",
  doubleBytes: 4,
  wideAlign: 1,
  largestAlign: 1,
  longDouble: { format: "f32", bytes: 4, align: 1 },
  macros: ["__AVR__", "__AVR"],
};

export const ABIS: readonly Abi[] = [
  DEFAULT_ABI,
  {
    ...ILP32,
    name: "i386",
    label: "32-bit x86 Linux",
    wideAlign: 4,
    longDouble: { format: "f80", bytes: 12, align: 4 },
    macros: ["__i386__", "__linux__", "__unix__", "__ILP32__"],
  },
  {
    ...DEFAULT_ABI,
    ...ARM,
    name: "aarch64",
    label: "64-bit Arm Linux",
    longDouble: { format: "f128", bytes: 16, align: 16 },
    macros: ["__aarch64__", "__AARCH64EL__", "__linux__", "__unix__", "__LP64__", "_LP64"],
  },
  {
    ...ILP32,
    ...ARM,
    name: "arm",
    label: "32-bit Arm (EABI)",
    system: "embedded",
    largestAlign: 8,
    longDouble: PLAIN_DOUBLE,
    macros: ["__arm__", "__ARMEL__", "__ARM_EABI__", "__ILP32__"],
  },
  { ...WINDOWS, name: "win64", label: "64-bit Windows", pointerBytes: 8, macros: ["_WIN32", "_WIN64", "_M_X64"] },
  { ...WINDOWS, name: "win32", label: "32-bit Windows", macros: ["_WIN32", "_M_IX86"] },
  {
    ...ILP32,
    name: "ppc32",
    label: "32-bit PowerPC, big-endian",
    endian: "big",
    bitOrder: "msb",
    // The sum of two doubles, of which the first is the value to the nearest double.
    longDouble: { format: "f64", bytes: 16, align: 16 },
    charIsSigned: false,
    macros: ["__powerpc__", "__PPC__", "__linux__", "__unix__", "__ILP32__"],
  },
  { ...DEFAULT_ABI, name: "packed", label: "No padding, x86-64 sizes", packed: true },
  AVR,
  { ...AVR, name: "avr-gcc", label: "8-bit AVR, with GCC's bit-fields", bitFieldsStraddle: true },
  {
    ...SMALL,
    name: "msp430",
    label: "16-bit MSP430",
    wideAlign: 2,
    longDouble: { ...PLAIN_DOUBLE, align: 2 },
    macros: ["__MSP430__"],
  },
  {
    ...ILP32,
    name: "riscv32",
    label: "32-bit RISC-V, as in the ESP32-C3",
    system: "embedded",
    longDouble: { format: "f128", bytes: 16, align: 16 },
    charIsSigned: false,
    macros: ["__riscv", "__ILP32__"],
  },
  {
    ...ILP32,
    name: "xtensa",
    label: "Xtensa, as in the ESP32 and ESP8266",
    system: "embedded",
    wcharBytes: 2,
    longDouble: PLAIN_DOUBLE,
    charIsSigned: false,
    macros: ["__xtensa__", "__XTENSA__", "__XTENSA_EL__"],
  },
];

export function abiNamed(name: string): Abi | undefined {
  return ABIS.find((abi) => abi.name === name.toLowerCase());
}
