import { visibleText } from "../text/visible";
import { atom, type Dialect, infix, LEVEL, operand, quoted } from "./dialect";
import { BOOL } from "./kinds";
import checksums from "./runtime/python/checksums.py?raw";
import patcher from "./runtime/python/patcher.py?raw";
import reader from "./runtime/python/reader.py?raw";
import stream from "./runtime/python/stream.py?raw";
import values from "./runtime/python/values.py?raw";
import writer from "./runtime/python/writer.py?raw";

const KEYWORDS = (
  "False None True and as assert async await break class continue def del elif else except finally for from global " +
  "if import in is lambda nonlocal not or pass raise return try while with yield"
).split(" ");

const CODECS = new Map(
  Object.entries({
    ascii: "ascii",
    latin1: "latin-1",
    utf8: "utf-8",
    utf16: "utf-16",
    utf16le: "utf-16-le",
    utf16be: "utf-16-be",
    utf32: "utf-32",
    utf32le: "utf-32-le",
    utf32be: "utf-32-be",
    shiftjis: "shift_jis",
    cp932: "cp932",
    eucjp: "euc_jp",
    gb18030: "gb18030",
    gbk: "gbk",
    big5: "big5hkscs",
    euckr: "cp949",
  }),
);

const string = (text: string) => quoted(text, (hex) => `\\U${hex.padStart(8, "0")}`);
const comment = (text: string) => `# ${visibleText(text.replace(/\s+/g, " "))}`;
const block = (head: string, lines: readonly string[]) => [
  `${head}:`,
  ...(lines.some((line) => !line.startsWith("#")) ? lines : [...lines, "pass"]).map((line) => `    ${line}`),
];

export const PYTHON: Dialect = {
  gap: "\n\n\n",
  none: "None",
  hasBigInt: false,
  hasEnums: true,
  hasTypes: false,
  keywords: [...KEYWORDS, ..."abs all bool bytes enumerate float int len max min next str sum".split(" ")],
  reservedLabels: [...KEYWORDS, "mro", "name", "value"],
  reservedKeys: [],
  runtime: [stream, reader, writer, patcher, values, checksums].join("\n\n"),

  name: (camelCase) => camelCase.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase(),
  string,
  bytes: (bytes) => `b${string(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))}`,
  boolean: (value) => (value ? "True" : "False"),
  float: (value) => (Number.isFinite(value) ? String(value).replace(/^-?\d+$/, "$&.0") : `float("${value}")`),
  encoding: (id) => (id === "mutf8" ? "MUTF8" : CODECS.has(id) ? `"${CODECS.get(id)}"` : undefined),
  floatArguments: (format) => ["real", format.slice(1)],

  access: (owner, key, mayBeAbsent) => (mayBeAbsent ? `${owner}.get(${string(key)})` : `${owner}[${string(key)}]`),
  has: (owner, key) => `${string(key)} in ${owner}`,
  lambda: (parameters, body) => `lambda${parameters.map((name) => ` ${name ?? "_"}`).join(",")}: ${body}`,
  cast: (code) => code,
  convert: (code, kind) => ({ ...code, kind }),
  truth: (code) => (code.kind.is === "bool" ? code : atom(`bool(${code.text})`, BOOL)),
  not: (code) => ({ text: `not ${operand(code)}`, kind: BOOL, level: LEVEL.not }),
  logical: (left, operator, right) => infix(left, operator === "&&" ? "and" : "or", right, BOOL),
  equal: (left, right, isNegated) => infix(left, isNegated ? "!=" : "==", right, BOOL),
  arithmetic(left, operator, right, [a, b, kind]) {
    if ((operator === "/" || operator === "%") && (a.min < 0 || b.min < 0))
      return atom(`${operator === "/" ? "quotient" : "remainder"}(${left.text}, ${right.text})`, kind);
    return infix(left, operator.replace("floor", "").replace("/", "//"), right, kind);
  },
  conditional: (test, then, otherwise) =>
    `${operand(then, LEVEL.or)} if ${operand(test, LEVEL.or)} else ${otherwise.text}`,
  idioms: {
    length: (items) => `len(${items})`,
    characters: (text) => `len(${text})`,
    joinBytes: (...parts) => `(${parts.join(" + ")})`,
    toBytes: (list) => `bytes(${list})`,
    toText: (value) => `str(${value})`,
    truncate: (value) => `int(${value})`,
    isPresent: (value) => `(${value} is not None)`,
    slice: (items, from, to) => `${items}[max(${from}, 0) : max(${to}, 0)]`,
    sliceText: (text, from, to) => `${text}[max(${from}, 0) : max(${to}, 0)]`,
    last: (items) => `${items}[-1]`,
    lookup: (items, item, test) => `next((${item} for ${item} in ${items} or () if ${test}), None)`,
    every: (items, item, test) => `all(${test} for ${item} in ${items})`,
    newList: (owner, key) => `${owner}.setdefault(${string(key)}, [])`,
    fileBytes: (stream) => `bytes(${stream}.data)`,
  },

  statement: (text) => text,
  comment,
  declare: (name, value) => `${name} = ${value}`,
  newStruct: (_, keepsBytes) => (keepsBytes ? "Record()" : "{}"),
  setDefault: (owner, key, value) => `${owner}.setdefault(${string(key)}, ${value})`,
  branches: (arms) =>
    arms.flatMap(({ test, lines }, at) => block(test ? `${at ? "elif" : "if"} ${test}` : "else", lines)),
  loop({ items, isNumbered }, item, index, lines) {
    if (!index && !isNumbered) return block(`for ${item} in ${items}`, lines);
    return block(`for ${index ?? "_"}, ${item} in ${isNumbered ? items : `enumerate(${items})`}`, lines);
  },

  header: (title) =>
    [
      '"""parse(data) turns bytes into dicts and lists, and build(value) turns those into bytes."""',
      "",
      comment(`Generated by Byteloupe from ${title}. Needs Python 3.8 or later, and no other package.`),
    ].join("\n"),
  enumeration: (name, labels, doc) =>
    block(`class ${name}(enum.IntEnum)`, [
      ...(doc ? [comment(doc)] : []),
      ...labels.map((each) => `${each.name} = ${each.value}`),
    ]).join("\n"),
  structType: () => undefined,
  function: (name, parameters, _, lines) =>
    block(`def ${name}(${parameters.map((each) => each.name).join(", ")})`, lines).join("\n"),
  entry: ({ read, write, order }) => `def parse(data):
    """Raises LayoutError where the bytes do not agree with the layout."""
    return Reader(bytes(data), ${order}).run(${read})


def build(value, original=None):
    """Fills in counts, lengths and derived values. Raises LayoutError for what does not fit.

    Given the bytes that the value was parsed from, it keeps all in them that the layout does not describe.
    """
    if original is None:
        return bytes(Writer(bytearray(), ${order}).run(${write}, clone(value)).data)
    return Patcher(original, ${order}).run(${read}, ${write}, value)`,
  constant: (name, value) => `${name} = ${value}`,
};
