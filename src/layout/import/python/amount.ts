/**
 * Sizes and offsets in a script: a constant plus multiples of terms, so that `(at + 8) - at` is 8 whatever `at` is.
 * A term is layout text, in which `#3` stands for the third read, `#3:1` for its second value, and `?10:14` for what is
 * not known, by its place in the script.
 */
import type { Span } from "../../model";

const LONGEST = 2000;

export class Amount {
  private constructor(
    private readonly base: number,
    private readonly terms: ReadonlyMap<string, number>,
  ) {}

  static of(value: number): Amount {
    return new Amount(value, new Map());
  }

  static term(text: string): Amount {
    return new Amount(0, new Map([[text, 1]]));
  }

  static unknown({ from, to }: Span): Amount {
    return Amount.term(`?${from}:${to}`);
  }

  get constant(): number | undefined {
    return this.terms.size === 0 ? this.base : undefined;
  }

  /** Where the first part that is not known is written. */
  get unknownSpan(): Span | undefined {
    const [, from, to] = /\?(\d+):(\d+)/.exec(this.text) ?? [];
    return from === undefined ? undefined : { from: Number(from), to: Number(to) };
  }

  get isStored(): boolean {
    return this.text.includes("#");
  }

  get isNegative(): boolean {
    return this.base <= 0 && [...this.terms.values()].every((factor) => factor < 0) && this.constant !== 0;
  }

  get text(): string {
    const parts = [...this.terms].map(([term, factor]) => {
      const size = Math.abs(factor);
      return `${factor < 0 ? "-" : "+"} ${term}${size === 1 ? "" : ` * ${size}`}`;
    });
    if (this.base !== 0 || parts.length === 0) parts.push(`${this.base < 0 ? "-" : "+"} ${Math.abs(this.base)}`);
    return parts.join(" ").replace(/^\+ /, "").replace(/^- /, "-");
  }

  private get operand(): string {
    return /^[^ -]+$/.test(this.text) ? this.text : `(${this.text})`;
  }

  /** Whether it is small enough to be exact, and to be written out. */
  get isUsable(): boolean {
    return [this.base, ...this.terms.values()].every(Number.isSafeInteger) && this.text.length <= LONGEST;
  }

  equals(other: Amount): boolean {
    return this.minus(other).constant === 0;
  }

  /** With 0 for each term that fails the test. */
  keeping(test: (term: string) => boolean): Amount {
    return new Amount(this.base, new Map([...this.terms].filter(([term]) => test(term))));
  }

  plus(other: Amount): Amount {
    const terms = new Map(this.terms);
    for (const [term, factor] of other.terms) terms.set(term, (terms.get(term) ?? 0) + factor);
    return new Amount(this.base + other.base, new Map([...terms].filter(([, factor]) => factor !== 0)));
  }

  minus(other: Amount): Amount {
    return this.plus(other.times(-1));
  }

  times(other: Amount | number): Amount {
    if (typeof other === "number")
      return other === 0 ? ZERO : this.mapped((value) => (value === 0 ? 0 : value * other));
    if (other.constant !== undefined) return this.times(other.constant);
    if (this.constant !== undefined) return other.times(this.constant);
    return Amount.term([this.operand, other.operand].sort().join(" * "));
  }

  /** Rounds down, as Python's `//` does. */
  over(other: Amount): Amount {
    const divisor = other.constant;
    if (divisor && [...this.terms.values()].every((factor) => factor % divisor === 0))
      return this.mapped((value) => Math.floor(value / divisor));
    const mayBeNegative = [...this.terms.values()].every((factor) => factor < 0) && this.terms.size > 0;
    return (mayBeNegative ? this.minus(this.modulo(other)) : this).combined("/", other);
  }

  /** Takes the divisor's sign, as Python's `%` does. */
  modulo(other: Amount): Amount {
    if (this.constant !== undefined && other.constant) return this.minus(this.over(other).times(other));
    const remainder = this.combined("%", other);
    return this.text.includes("-") ? remainder.plus(other).combined("%", other) : remainder;
  }

  combined(operator: string, other: Amount): Amount {
    return Amount.term(`(${this.operand} ${operator} ${other.operand})`);
  }

  private mapped(change: (value: number) => number): Amount {
    return new Amount(change(this.base), new Map([...this.terms].map(([term, factor]) => [term, change(factor)])));
  }
}

export const ZERO = Amount.of(0);
export const ONE = Amount.of(1);
export const FILE_SIZE = Amount.term("sizeof($file)");
