/** The words of the language, for the parser, the compiler, completion and hover. */
import { type Builtin, BUILTINS } from "../expression";
import { DEFAULT_ABI } from "../abi/abis";
import { cScalar } from "../abi/scalars";
import type { BoolType, FloatType, IntType, VarintType } from "../model";

export interface Word {
  /** How it is written, with `${name}` for each part that the user fills in. */
  readonly form: string;
  readonly doc: string;
}

const word = (form: string, doc: string): Word => ({ form, doc });

export const KEYWORDS = {
  struct: word("struct ${Name} {\n\t${}\n};", "Fields that follow one another, with no padding unless abi says so."),
  union: word(
    "union ${Name} {\n\t${}\n};",
    "Fields that all start at the same place; the longest gives the size. union (tag) { case 1: T; } is a type chosen by a value.",
  ),
  enum: word("enum ${Name} : ${u8} { ${first} = 0 };", "Labels for the values of an integer."),
  typedef: word("typedef ${u32} ${Name};", "Another name for a type, with its brackets and clauses."),
  if: word("if (${condition}) ${}", "Fields that are present only when a condition holds."),
  else: word("else ${}", "Fields that are present when the condition before does not hold."),
  switch: word("switch (${tag}) {\n\tcase ${1}: ${}\n}", "Fields chosen by a value. There is no fall-through."),
  case: word("case ${value}: ${}", "The fields for one value, or for several parted by commas."),
  default: word("default: ${}", "The fields for every value that no case names."),
} satisfies Record<string, Word>;

export const DIRECTIVES = {
  endian: word("endian ${big};", "The byte order, to the end of the struct: little, big, or (an expression)."),
  bitorder: word("bitorder ${lsb};", "Which bit of a byte comes first, to the end of the struct: msb or lsb."),
  align: word("align(${4});", "Padding up to a multiple of so many bytes, counted from the start of the struct."),
  skip: word("skip(${1});", "So many bytes of padding."),
  let: word("let ${name} = ${value};", "A computed value. It is shown as a field, and takes up no bytes."),
  abi: word("abi ${x86_64};", "Gives types the sizes, padding and bit-field rules of a C compiler."),
  match: word('match ${0} "${magic}";', "How to tell that a file is in this format: bytes at an offset, or (a test)."),
  import: word("import ${name};", "Brings in the types and constants of a preset or of another layout."),
  break: word("break;", "Does nothing: a case never falls through."),
} satisfies Record<string, Word>;

export const CLAUSES = {
  size: word("size(${bytes})", "Confines the field to so many bytes. The unused tail is kept."),
  via: word("via(${zlib})", "Reads the field through a transform: zlib, deflate, gzip, xor(key) or rotate(bits)."),
  until: word("until (${it})", "Ends the array after the first element, it, for which the condition holds."),
  while: word("while (${condition})", "Tests the condition before each element."),
  resync: word("resync", "Passes over noise, a byte at a time, until an element reads without a problem."),
  endian: word("endian(${big})", "Pins the byte order of one number or enum, or of an array of them."),
  byte_aligned: word("byte_aligned", "The field starts on a whole byte, whatever bits came before."),
  within: word("within(${struct})", "The offset counts from the start of the region that this struct is read from."),
  on_demand: word("on_demand", "Read when first wanted, so that its order does not matter. It may take a condition."),
  parent: word("parent(${struct})", "What $parent means inside the field: another struct, or none."),
  root: word("root", "The field is the $root of all that is inside it. With root(none), there is none."),
  where: word("where (${it > 0})", "A check on the field's value, it."),
  update: word("update(${value})", "Like = after an edit, but another stored value is no problem."),
  fixed: word("fixed", "No edit moves or resizes these bytes. It may take a condition."),
  fixed_size: word("fixed_size", "These bytes may move, but no edit resizes them. It may take a condition."),
  locked: word("locked", "An edit of this field is refused unless it is forced. It may take a condition."),
  append_only: word("append_only", "The elements of this array keep their indexes. It may take a condition."),
  owned: word("owned", "The positioned bytes are removed and copied with the element that declares them."),
  new_at: word("new_at(${offset})", "Where the positioned bytes of a new element are inserted."),
  aligned: word("aligned(${4})", "An edit keeps the stored offset a multiple of this, with zeros before the field."),
} satisfies Record<string, Word>;

/** The built-in functions, and what is written like one but is another kind of expression. */
export const FUNCTIONS = {
  ...BUILTINS,
  peek: { parameters: ["type", "ahead?"], doc: "The value at the cursor, or so many bytes past it, without moving." },
  floor_div: { parameters: ["dividend", "divisor"], doc: "The quotient, rounded down." },
  floor_mod: { parameters: ["dividend", "divisor"], doc: "What floor_div leaves; it has the divisor's sign." },
} satisfies Record<string, Builtin>;

export const CONTEXTS = {
  root: word("$root", "The top-level fields."),
  parent: word("$parent", "The struct around this one."),
  self: word("$self", "This struct."),
  index: word("$index", "The index of the array element being read."),
  pos: word("$pos", "The cursor's offset in the file, or inside via in the transformed bytes."),
  file: word("$file", "All the bytes of the file, or inside via the transformed bytes."),
} satisfies Record<string, Word>;

export const ATTRIBUTES = {
  hex: word("hex", "Shows the value in hexadecimal."),
  flags: word("flags", "Shows an enum as the set of its labels whose bits are set."),
  octal: word("octal", "Shows the value in octal."),
  time: word("time(${unix})", "Shows the value as a date and time: unix, dos, mac or filetime."),
  ipv4: word("ipv4", "Shows four bytes as an IPv4 address."),
  ipv6: word("ipv6", "Shows sixteen bytes as an IPv6 address."),
  guid: word("guid", "Shows sixteen bytes as a GUID."),
  hidden: word("hidden", "Leaves a member out of the field view and of exports."),
  image: word("image(width: ${width}, height: ${height})", "Shows the bytes as a picture."),
  summary: word("summary(${text})", "On a struct: one line that stands for it in the field view."),
} satisfies Record<string, Word>;

export const FRAMING_OPTIONS = {
  end: word("end: ${0}", "The terminator; or high_bit; or none, to keep the NULs in sized text."),
  prefix: word("prefix: ${u8}", "The type of a length, in bytes, that is stored first."),
  chars: word("chars: ${count}", "The length in characters."),
  size: word("size: ${bytes}", "The length in bytes."),
  pad: word("pad: ${' '}", "What fills the unused end."),
  include: word("include: true", "The terminator counts as content."),
  leave: word("leave: true", "The terminator is left for the next field."),
  optional: word("optional: true", "The end of the region will do instead of the terminator."),
  write: word("write: ${utf8}", "The encoding that an edit writes, where an if reads that one instead."),
} satisfies Record<string, Word>;

export const TRANSFORMS = {
  zlib: word("zlib", "Deflate with a zlib header and checksum."),
  deflate: word("deflate", "Raw deflate."),
  gzip: word("gzip", "Deflate with a gzip header and checksum."),
  xor: word("xor(${key})", "XOR with one byte, or with bytes or text that repeat."),
  rotate: word("rotate(${bits})", "Each byte rotated left; a negative count rotates right."),
} satisfies Record<string, Word>;

export const CLOCK_NAMES = ["unix", "dos", "mac", "filetime"] as const;

// prettier-ignore
export const COMMON_ENCODINGS = [
  "utf8", "ascii", "latin1", "utf16", "utf16le", "utf16be", "utf32", "utf32le", "utf32be", "mutf8",
  "cp437", "cp1251", "cp1252", "shift_jis", "gbk", "big5", "euc_kr",
];

/** Whether a table has an entry of its own, so that `constructor` is in none. */
export function isIn<Table extends object>(table: Table, name: string): name is keyof Table & string {
  return Object.hasOwn(table, name);
}

const FLOATS = ["f16", "bf16", "f32", "f64", "f80", "f128"] as const;
const VARINTS = ["uleb128", "sleb128", "vlq", "sqlite_varint", "ber_length"] as const;
const FRAMED = ["bytes", "text", "digits"];
const COMMON_INTEGERS = [8, 16, 32, 64, 24, 128].flatMap((bits) => [`u${bits}`, `i${bits}`]);

/** The names worth offering. Any other width, and a suffix for the order, may be written too. */
export const TYPE_NAMES: readonly string[] = [...COMMON_INTEGERS, ...FLOATS, "bool", "char", ...FRAMED, ...VARINTS];

/** A number type in the language's own spelling: `u3`, `i16be`, `u12lsb`, `f32`, `bool1`, `vlq`. */
export function primitiveType(name: string): IntType | FloatType | BoolType | VarintType | undefined {
  const varint = VARINTS.find((format) => format === name);
  if (varint) return { kind: "varint", format: varint };
  if (name === "bool") return { kind: "bool", bits: 8 };
  const [, family, width, byteSuffix, bitSuffix] = /^(u|i|b?f|bool)([1-9]\d*)(le|be)?(msb|lsb)?$/.exec(name) ?? [];
  if (family === undefined) return undefined;
  const bits = Number(width);
  const endian = byteSuffix && ({ endian: byteSuffix === "le" ? "little" : "big" } as const);
  const bitOrder = bitSuffix && ({ bitOrder: bitSuffix === "msb" ? "msb" : "lsb" } as const);
  if (family === "bool") return endian ? undefined : { kind: "bool", bits, ...bitOrder };
  if (family === "u" || family === "i") return { kind: "int", bits, signed: family === "i", ...endian, ...bitOrder };
  const format = FLOATS.find((each) => each === `${family}${width}`);
  return format && !bitOrder ? { kind: "float", format, ...endian } : undefined;
}

export function isBuiltInType(name: string): boolean {
  return FRAMED.includes(name) || (primitiveType(name) ?? cScalar(name, DEFAULT_ABI)) !== undefined;
}
