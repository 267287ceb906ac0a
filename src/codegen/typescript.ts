import type { BinaryOperator } from "../layout/expression";
import { visibleText } from "../text/visible";
import { atom, type Code, type Dialect, infix, LEVEL, operand, quoted } from "./dialect";
import { ANY_INTEGER, BOOL, fits, type IntKind, isWide, type Kind } from "./kinds";
import checksums from "./runtime/typescript/checksums.ts?raw";
import patcher from "./runtime/typescript/patcher.ts?raw";
import reader from "./runtime/typescript/reader.ts?raw";
import stream from "./runtime/typescript/stream.ts?raw";
import text from "./runtime/typescript/text.ts?raw";
import values from "./runtime/typescript/values.ts?raw";
import writer from "./runtime/typescript/writer.ts?raw";
import { refuse } from "./structs";

const KEYWORDS = (
  "any arguments await bigint boolean break case catch class const continue debugger default delete do else enum " +
  "eval export extends false finally for function if implements import in infer instanceof interface keyof let never " +
  "new null number object package private protected public readonly return static string super switch symbol this " +
  "throw true try type typeof undefined unique unknown var void while with yield as exports require module"
).split(" ");
const GLOBALS =
  "Array ArrayBuffer BigInt Boolean DataView Error Infinity JSON Map Math NaN Number Object Reflect Set String Symbol " +
  "TextDecoder TextEncoder Uint8Array parseInt zlib";

const string = (text: string) => quoted(text, (hex) => `\\u{${hex}}`);
const inert = (text: string) => visibleText(text.replace(/\s+/g, " "));
const docLines = (doc: string | undefined) => (doc ? [`/** ${inert(doc).replaceAll("*/", "* /")} */`] : []);
const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`);
const isName = (key: string) => /^[a-z_]\w*$/i.test(key);
const access = (owner: string, key: string) => (isName(key) ? `${owner}.${key}` : `${owner}[${string(key)}]`);
const isInt32 = (kind: IntKind) => fits(kind, -(2n ** 31n), 2n ** 31n - 1n);

function convert(code: Code, kind: Kind): Code {
  if (kind.is === "bool") return truth(code);
  if (code.kind.is !== "bool" && code.kind.is !== "mixed" && isWide(code.kind) === isWide(kind))
    return { ...code, kind };
  if (isWide(kind) && /^-?(0x[\da-f]+|\d+)$/i.test(code.text)) return { ...code, text: `${code.text}n`, kind };
  return atom(`${isWide(kind) ? "BigInt" : "Number"}(${code.text})`, kind);
}

const truth = (code: Code) => (code.kind.is === "bool" ? code : atom(`Boolean(${code.text})`, BOOL));

/** The operation on plain numbers, where they give the exact result. */
function narrowArithmetic(
  left: Code,
  operator: BinaryOperator,
  right: Code,
  [a, b, kind]: readonly [IntKind, IntKind, IntKind],
) {
  const scale: Code = { text: `2 ** ${operand(right)}`, kind, level: LEVEL.unary };
  const rounded = (way: string, divisor: Code) => atom(`Math.${way}(${infix(left, "/", divisor, kind).text})`, kind);
  const isNative = isInt32(kind) && isInt32(a) && b.max < 32;
  switch (operator) {
    case "/":
      return rounded("trunc", right);
    case "floor/":
      return rounded("floor", right);
    case "floor%":
      return atom(`modulo(${left.text}, ${right.text})`, kind);
    case "<<":
      return isNative ? infix(left, operator, right, kind) : infix(left, "*", scale, kind);
    case ">>":
      return isNative ? infix(left, operator, right, kind) : rounded("floor", scale);
    case "&":
    case "|":
    case "^": {
      const low = infix(left, operator, right, kind);
      return isInt32(kind)
        ? low
        : fits(kind, 0n, 2n ** 32n - 1n)
          ? infix(low, ">>>", atom("0", kind), kind)
          : undefined;
    }
    default:
      return infix(left, operator, right, kind);
  }
}

/** The runtime's files as one, which exports only what a caller of `parse` and `build` needs. */
const RUNTIME = [stream, reader, writer, patcher, values, text, checksums]
  .map((file) => file.replace(/^import [^;]*;\s*/gm, ""))
  .join("\n")
  .replace(/^export (?!class LayoutError|type Draft)/gm, "");

export const TYPESCRIPT: Dialect = {
  gap: "\n\n",
  none: "undefined",
  hasBigInt: true,
  hasEnums: false,
  hasTypes: true,
  keywords: [...KEYWORDS, ...GLOBALS.split(" ")],
  reservedLabels: ["__proto__"],
  reservedKeys: Object.getOwnPropertyNames(Object.prototype),
  runtime: `import * as zlib from "node:zlib";\n\n${RUNTIME}`,

  name: (camelCase) => camelCase,
  string,
  bytes: (bytes) =>
    `Uint8Array.of(${Array.from(bytes, (byte) => (byte ? `0x${byte.toString(16).padStart(2, "0")}` : "0")).join(", ")})`,
  boolean: String,
  float: String,
  encoding: (id) => (/^(ascii|latin1|m?utf\d+([lb]e)?)$/.test(id) ? id.toUpperCase() : undefined),
  floatArguments: (format) => (format === "f16" ? ["half"] : ["real", format.slice(1)]),

  access,
  has: (owner, key) => `${access(owner, key)} !== undefined`,
  lambda(parameters, body) {
    const named = parameters.slice(0, parameters.findLastIndex(Boolean) + 1);
    return `(${named.map((name) => name ?? "_").join(", ")}) => ${body}`;
  },
  cast: (code, type) => ({
    ...code,
    text: `${/^[\w.]+ as [^()]+$/.test(code.text) ? code.text.replace(/ as .*/, "") : operand(code)} as ${type}`,
    level: LEVEL.loose,
  }),
  convert,
  truth,
  not: (code) => ({ text: `!${operand(code)}`, kind: BOOL, level: LEVEL.unary }),
  logical: (left, operator, right) => infix(left, operator, right, BOOL),
  equal(left, right, isNegated) {
    if (!["bytes", "array", "mixed"].includes(left.kind.is) && left.kind.is === right.kind.is)
      return infix(left, isNegated ? "!==" : "===", right, BOOL);
    return {
      text: `${isNegated ? "!" : ""}same(${left.text}, ${right.text})`,
      kind: BOOL,
      level: isNegated ? LEVEL.unary : LEVEL.atom,
    };
  },
  arithmetic(left, operator, right, kinds) {
    const [a, b, kind] = kinds;
    const narrow = kinds.some(isWide) ? undefined : narrowArithmetic(left, operator, right, kinds);
    if (narrow) return narrow;
    if (operator.startsWith("floor") && (a.min < 0 || b.min < 0)) refuse("floor division of signed 64-bit integers");
    const sign = operator.replace("floor", "");
    return convert(infix(convert(left, ANY_INTEGER), sign, convert(right, ANY_INTEGER), ANY_INTEGER), kind);
  },
  conditional: (test, then, otherwise) => `${operand(test, LEVEL.or)} ? ${operand(then, LEVEL.or)} : ${otherwise.text}`,
  idioms: {
    length: (items) => `${items}.length`,
    characters: (text) => `[...${text}].length`,
    joinBytes: (...parts) => `joined(${parts.join(", ")})`,
    toBytes: (list) => `Uint8Array.from(${list}, Number)`,
    toText: (value) => `String(${value})`,
    truncate: (value) => `BigInt(Math.trunc(${value}))`,
    isPresent: (value) => `(${value} !== undefined)`,
    slice: (items, from, to) => `${items}.slice(Math.max(${from}, 0), Math.max(${to}, 0))`,
    sliceText: (text, from, to) => `[...${text}].slice(Math.max(${from}, 0), Math.max(${to}, 0)).join("")`,
    last: (items) => `${items}.at(-1)`,
    lookup: (items, item, test) => `${items}?.find((${item}) => ${test})`,
    every: (items, item, test) => `${items}.every((${item}) => ${test})`,
    newList: (owner, key) => `(${access(owner, key)} = [])`,
    fileBytes: (stream) => `${stream}.data.subarray(0, ${stream}.size)`,
  },

  statement: (text) => `${text};`,
  comment: (text) => `// ${inert(text)}`,
  declare: (name, value) => `const ${name} = ${value};`,
  newStruct: (type) => `{} as ${type}`,
  setDefault: (owner, key, value) => `${access(owner, key)} ??= ${value};`,
  branches: (arms) => [
    ...arms.flatMap(({ test, lines }, at) => [
      `${at ? "} else " : ""}${test ? `if (${test}) ` : ""}{`,
      ...indented(lines),
    ]),
    "}",
  ],
  loop({ items, isNumbered }, item, index, lines) {
    const entries = `[${index ?? ""}, ${item}] of ${items}${isNumbered ? "" : ".entries()"}`;
    const head = `for (const ${index || isNumbered ? entries : `${item} of ${items}`})`;
    return lines.length === 1 ? [`${head} ${lines[0]}`] : [`${head} {`, ...indented(lines), "}"];
  },

  header: (title) =>
    `// Generated by Byteloupe from ${inert(title)}.\n// parse(bytes) turns bytes into objects and arrays, and build(value) turns those into bytes.`,
  enumeration: (name, labels, doc) =>
    [
      ...docLines(doc),
      `export const ${name} = {`,
      ...labels.map(({ name, value }) => `  ${name}: ${value}${typeof value === "bigint" ? "n" : ""},`),
      "};",
    ].join("\n"),
  structType: (name, properties, doc) =>
    [
      ...docLines(doc),
      `export interface ${name} {`,
      ...indented(
        properties.flatMap(({ key, type, isOptional, doc }) => [
          ...docLines(doc),
          `${isName(key) ? key : string(key)}${isOptional ? "?" : ""}: ${type};`,
        ]),
      ),
      "}",
    ].join("\n"),
  function: (name, parameters, result, lines) =>
    [
      `function ${name}(${parameters.map((each) => `${each.name}: ${each.type}`).join(", ")}): ${result} {`,
      ...indented(lines),
      "}",
    ].join("\n"),
  entry: ({
    type,
    read,
    write,
    order,
  }) => `/** Throws a \`LayoutError\` where the bytes do not agree with the layout. */
export function parse(bytes: Uint8Array): ${type} {
  return new Reader(bytes, ${order}).run(${read});
}

/**
 * Fills in counts, lengths, constants and derived values. Throws a \`LayoutError\` for a value that does not fit.
 * Given the bytes that the value was parsed from, it keeps all in them that the layout does not describe.
 */
export function build(value: Draft<${type}>, original?: Uint8Array): Uint8Array {
  // As a callback of \`map\`, this is given an index.
  if (typeof original === "object") return new Patcher(original, ${order}).run(${read}, ${write}, value);
  return new Writer(new Uint8Array(), ${order}).run(${write}, clone(value) as ${type}).bytes();
}`,
  constant: (name, value) => `const ${name} = ${value};`,
};
