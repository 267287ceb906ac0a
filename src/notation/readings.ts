import { sameBytes } from "../bytes/source";
import type { Encoding } from "../text/encoding";
import { withoutMark } from "../text/mark";
import { NotationError } from "./error";
import { blankOut, LIKELIHOODS, type Form, type Likelihood, type Parsed } from "./form";
import { FORMS } from "./forms";
import { MAX_TEXT_LENGTH } from "./limits";
import { isSpacedHex } from "./spaced-hex";

export type Reading = { readonly form: Form } & (
  ({ readonly kind: "bytes" } & Parsed) | { readonly kind: "error"; readonly error: NotationError }
);
export type GoodReading = Extract<Reading, { kind: "bytes" }>;

export interface Readings {
  /** The likelier first. No two give the same bytes. An error is listed only if its form was the likeliest. */
  readonly all: readonly Reading[];
  /** The good readings that no other is more likely than. With exactly one, there is nothing to ask. */
  readonly best: readonly GoodReading[];
}

/** Undoes what editors, web pages and chat programs do to text on its way. */
function tidy(text: string): string {
  const plain = withoutMark(text)
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00a0\u2007\u202f\u200b]/g, " ");
  const unfenced = /^\s*```/.test(plain) ? blankOut(plain, /^ *```\w*$/gm) : plain;
  return /^\s*b[‘’“”]/.test(unfenced) ? unfenced.replace(/[‘’]/g, "'").replace(/[“”]/g, '"') : unfenced;
}

function readTidy(form: Form, text: string, encoding: Encoding): Reading {
  try {
    if (text.length > MAX_TEXT_LENGTH) {
      const limit = MAX_TEXT_LENGTH.toLocaleString("en");
      throw new NotationError(`The text is longer than the limit of ${limit} characters`, "", 0);
    }
    return { form, kind: "bytes", ...form.read(text, encoding) };
  } catch (error) {
    if (error instanceof NotationError) return { form, kind: "error", error };
    throw error;
  }
}

export function readAs(form: Form, text: string, encoding: Encoding): Reading {
  return readTidy(form, form.isVerbatim ? text : tidy(text), encoding);
}

/** Every way to read a text as bytes. `encoding` is for plain text and `\u` escapes. */
export function readingsOf(text: string, encoding: Encoding): Readings {
  const tidied = text.length > MAX_TEXT_LENGTH ? text : tidy(text);
  const likelihoods = new Map<Form, Likelihood | undefined>(FORMS.map((form) => [form, form.resembles(tidied)]));
  const all: Reading[] = [];
  let best: GoodReading[] | undefined;
  for (const likelihood of LIKELIHOODS) {
    const forms = FORMS.filter((form) => likelihoods.get(form) === likelihood);
    const readings = forms.map((form) => readTidy(form, form.isVerbatim ? text : tidied, encoding));
    const good: GoodReading[] = [];
    for (const reading of readings) {
      const repeats = (other: Reading) =>
        reading.kind === "bytes" && other.kind === "bytes" && sameBytes(reading.bytes, other.bytes);
      if (reading.kind === "bytes" && !all.some(repeats) && !good.some(repeats)) good.push(reading);
    }
    const [first] = readings;
    if (first && !best) {
      best = good;
      if (good.length === 0) all.push(first);
    }
    all.push(...good);
  }
  return { all, best: best ?? [] };
}

/** The reading to use without asking. Where hex is `expected`, `10 20 30` is hex, though it could be decimal. */
export function soleReading({ best }: Readings, text: string, expected?: "hex"): GoodReading | undefined {
  if (best.length === 1) return best[0];
  return expected && isSpacedHex(text) ? best.find(({ form }) => form.id === expected) : undefined;
}

/** Such as "Dump (of little-endian words)". */
export function describeReading({ form, note }: GoodReading): string {
  return note ? `${form.label} (${note})` : form.label;
}
