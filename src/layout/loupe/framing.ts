/** The arguments of `text(...)`, `bytes(...)`, `size(...)` and `via(...)`. */
import { constantInteger } from "../constant";
import type { Framing, Length, Terminator, Transform } from "../model";
import type { Compiler } from "./compiler";
import { checkArgumentCount } from "./expressions";
import { fail, failUnknown } from "./failure";
import { child, part, type Syntax } from "./syntax";
import { FRAMING_OPTIONS, isIn, TRANSFORMS } from "./vocabulary";

type Options = Partial<Record<keyof typeof FRAMING_OPTIONS, Syntax>>;

/** Without a `length`, a bracket or a clause has yet to give one. */
export type OpenFraming = Partial<Framing>;

export function positionalArguments(args: Syntax | undefined): Syntax[] {
  return args?.children.filter((arg) => arg.name !== "NamedArgument") ?? [];
}

export function optionsOf(args: Syntax | undefined): Options {
  const options: Options = {};
  for (const arg of args?.children ?? []) {
    if (arg.name !== "NamedArgument") continue;
    const name = part(arg, 0);
    if (!isIn(FRAMING_OPTIONS, name.text)) failUnknown(name, "option", Object.keys(FRAMING_OPTIONS));
    if (options[name.text]) fail(name, `${name.text} is given twice`);
    options[name.text] = part(arg, 1);
  }
  return options;
}

function codeUnit(compiler: Compiler, node: Syntax, unitBytes: number): number {
  const expr = compiler.expression(node);
  const value = expr.kind === "text" && expr.value.length === 1 ? expr.value.charCodeAt(0) : constantInteger(expr);
  const limit = 256 ** unitBytes;
  if (value !== undefined && value >= 0 && value < limit) return Number(value);
  return fail(node, `expected one character, or a constant from 0 to ${limit - 1}`);
}

function terminatorOf(compiler: Compiler, options: Options, unitBytes: number): Terminator | undefined {
  const { end } = options;
  const flags: { include?: true; leave?: true; optional?: true } = {};
  const isTerminated = end && end.text !== "none" && end.text !== "high_bit";
  for (const name of ["include", "leave", "optional"] as const) {
    const flag = options[name];
    if (!flag) continue;
    if (!isTerminated) fail(flag, `${name} needs a terminator: add end: 0`);
    if (constantInteger(compiler.expression(flag)) ?? fail(flag, "expected true or false")) flags[name] = true;
  }
  return isTerminated ? { unit: codeUnit(compiler, end, unitBytes), ...flags } : undefined;
}

function lengthOf(compiler: Compiler, { size, chars, prefix, end }: Options): Length | undefined {
  const highBit = end?.text === "high_bit" ? end : undefined;
  const [, second] = [size, chars, prefix, highBit].filter((each) => each !== undefined);
  if (second) fail(second, "the length is already given: keep one of size, chars, prefix and end: high_bit");
  if (size) return { kind: "size", bytes: compiler.count(size) };
  if (chars) return { kind: "chars", count: compiler.count(chars) };
  if (highBit) return { kind: "highBit" };
  if (!prefix) return end && end.text !== "none" ? { kind: "terminated" } : undefined;
  const type = compiler.typeArgument(prefix);
  if (type.kind === "int" || type.kind === "varint") return { kind: "prefix", type };
  return fail(prefix, `a prefix is an integer, and ${prefix.text} is not one`);
}

/** Sized text ends at its first NUL unless it is padded, or says `end: none`. */
export function textFraming(compiler: Compiler, args: Syntax | undefined, encoding: string): OpenFraming {
  const options = optionsOf(args);
  const unitBytes = Number(/^utf(16|32)/.exec(encoding)?.[1] ?? 8) / 8;
  if (options.end?.text === "high_bit" && unitBytes > 1)
    fail(options.end, "high_bit needs an encoding of single bytes");
  const length = lengthOf(compiler, options);
  const endsAtNul = !options.end && !options.pad && (length?.kind ?? "size") === "size";
  const terminator = terminatorOf(compiler, options, unitBytes) ?? (endsAtNul ? { unit: 0 } : undefined);
  const pad = options.pad && { pad: codeUnit(compiler, options.pad, unitBytes) };
  return { ...(length && { length }), ...(terminator && { terminator }), ...pad };
}

export function byteFraming(compiler: Compiler, args: Syntax | undefined): OpenFraming {
  const options = optionsOf(args);
  const [size, extra] = positionalArguments(args);
  const second = extra ?? (size && options.size);
  if (second) fail(second, "the size is already given");
  if (options.chars) fail(options.chars, "only text is counted in characters");
  if (options.write) fail(options.write, "only text is written in an encoding");
  const length = lengthOf(compiler, size ? { ...options, size } : options);
  const terminator = terminatorOf(compiler, options, 1);
  const pad = options.pad && { pad: codeUnit(compiler, options.pad, 1) };
  return { ...(length && { length }), ...(terminator && { terminator }), ...pad };
}

export function lowerTransform(compiler: Compiler, node: Syntax): Transform {
  const name = child(node, "FunctionName") ?? node;
  const args = child(node, "Arguments")?.children ?? [];
  const kind = name.text;
  if (!isIn(TRANSFORMS, kind)) failUnknown(name, "transform", Object.keys(TRANSFORMS));
  checkArgumentCount(name, kind === "xor" ? ["key"] : kind === "rotate" ? ["bits"] : [], args.length);
  if (kind !== "xor" && kind !== "rotate") return { kind };
  const argument = compiler.expression(part(part(node, 1), 0));
  return kind === "xor" ? { kind, key: argument } : { kind, bits: argument };
}
