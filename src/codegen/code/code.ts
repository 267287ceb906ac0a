import type { Kind } from "./kinds";

/** How loosely an expression binds, as far as Python and TypeScript agree. */
export const LEVEL = { atom: 0, unary: 1, product: 2, sum: 3, comparison: 4, not: 5, and: 6, or: 7, loose: 8 } as const;

/** An expression in the target language. */
export interface Code {
  readonly text: string;
  readonly kind: Kind;
  readonly level: number;
  readonly mayBeAbsent?: boolean;
}

export const atom = (text: string, kind: Kind): Code => ({ text, kind, level: LEVEL.atom });

/** In brackets, if it binds more loosely than `level`. */
export const operand = (code: Code, level: number = LEVEL.atom): string =>
  code.level > level ? `(${code.text})` : code.text;

const LEVELS = new Map<string, number>([
  ...["*", "/", "//", "%"].map((sign) => [sign, LEVEL.product] as const),
  ...["+", "-"].map((sign) => [sign, LEVEL.sum] as const),
  ...["==", "!=", "===", "!==", "<", "<=", ">", ">="].map((sign) => [sign, LEVEL.comparison] as const),
  ...["and", "&&"].map((sign) => [sign, LEVEL.and] as const),
  ...["or", "||"].map((sign) => [sign, LEVEL.or] as const),
]);

/** Bit operators rank differently in the two languages, so they and their operands always get brackets. */
export function infix(left: Code, sign: string, right: Code, kind: Kind): Code {
  const level = LEVELS.get(sign);
  const tighter = level === undefined ? LEVEL.unary : level - 1;
  const text = `${operand(left, level === undefined || level === LEVEL.comparison ? tighter : level)} ${sign} ${operand(right, tighter)}`;
  return { text, kind, level: level ?? LEVEL.loose };
}

/** A string literal of printable ASCII, which both languages read alike but for the escape of astral characters. */
export function quoted(text: string, astral: (hex: string) => string): string {
  const escaped = text.replace(/[^ -~]|["\\]/gu, (character) => {
    const point = character.codePointAt(0) ?? 0;
    const hex = point.toString(16);
    if (character === '"' || character === "\\") return `\\${character}`;
    return point < 0x100 ? `\\x${hex.padStart(2, "0")}` : point < 0x10000 ? `\\u${hex.padStart(4, "0")}` : astral(hex);
  });
  return `"${escaped}"`;
}
