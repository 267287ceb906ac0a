import { sameBytes } from "../bytes/source";
import type { Encoding } from "../text/encoding";
import { withoutMark } from "../text/mark";
import { NotationError } from "./error";
import { blankOut, glance, LIKELIHOODS, type Choice, type Form, type Likelihood, type Parsed } from "./form";
import { FORMS } from "./forms";
import { MAX_TEXT_LENGTH } from "./limits";
import { isSpacedHex } from "./spaced-hex";

export type Reading = {
  readonly form: Form;
  /** As given to `--as`. */
  readonly id: string;
} & (({ readonly kind: "bytes" } & Parsed) | { readonly kind: "error"; readonly error: NotationError });
export type GoodReading = Extract<Reading, { kind: "bytes" }>;

export interface Readings {
  /** The likelier first. No two give the same bytes. An error is listed only if its form was the likeliest. */
  readonly all: readonly Reading[];
  /** The good readings that no other is more likely than. With exactly one, there is nothing to ask. */
  readonly best: readonly GoodReading[];
}

/** Of more choices than this, the first ones and the last are listed. The rest can still be named. */
const MAX_CHOICES = 100;
const MAX_WARNINGS = 5;
/** A terminal's colours, and its other control sequences. */
const TERMINAL_CODE = new RegExp(String.raw`\x1b(?:\[[\d;:?]{0,40}[A-Za-z]|\(B)`, "g");
const FENCE = /^[ >]{0,16}(?:`{3,}|~{3,}) ?[\w+-]{0,20} *$|^ {0,16}(?:\[\/?code\]|\{(?:code|noformat)\}) *$/gim;
const QUOTE_MARKS = /^ {0,3}>[> ]{0,16}?(?![> ]*>)/gm;

const ESCAPED_LITERAL = /(?<!\w)b&(?:#0?3[49]|#x2[27]|quot|apos);/i;
const ENTITY = /&(?:#(\d{2,3})|#x([0-9a-f]{2})|(amp|lt|gt|quot|apos));/gi;
const NAMED_ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/** A bytes literal from the source of a web page, such as a framework's error page, has entities for its quotes. */
function withoutEntities(text: string): string {
  if (/(?<!\w)b["']/.test(text) || !ESCAPED_LITERAL.test(text)) return text;
  return text.replace(ENTITY, (whole, decimal?: string, hex?: string, name?: string) =>
    name ? (NAMED_ENTITIES.get(name) ?? whole) : String.fromCharCode(Number(decimal ?? `0x${hex}`)),
  );
}

/** Undoes what terminals, editors, web pages and chat programs do to text on its way. */
function tidy(text: string): string {
  const plain = withoutEntities(withoutMark(text))
    .replace(TERMINAL_CODE, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00a0\u2007\u202f\u200b]/g, " ");
  const unfenced = blankOut(plain, FENCE);
  const isQuoted = !/^ {0,80}[^\s>]/m.test(unfenced);
  const unquoted = isQuoted ? blankOut(unfenced, QUOTE_MARKS) : unfenced;
  return /\bb[‘’“”](?!s\b)/.test(glance(unquoted)) ? unquoted.replace(/[‘’]/g, "'").replace(/[“”]/g, '"') : unquoted;
}

function withFewWarnings<Result extends Parsed>(parsed: Result): Result {
  const { warnings = [] } = parsed;
  const next = warnings[MAX_WARNINGS];
  if (!next || warnings.length === MAX_WARNINGS + 1) return parsed;
  const more = { line: next.line, message: `There are ${warnings.length - MAX_WARNINGS} more warnings` };
  return { ...parsed, warnings: [...warnings.slice(0, MAX_WARNINGS), more] };
}

function readTidy(form: Form, text: string, encoding: Encoding): Reading {
  try {
    if (text.length > MAX_TEXT_LENGTH) {
      const limit = MAX_TEXT_LENGTH.toLocaleString("en");
      throw new NotationError(`The text is longer than the limit of ${limit} characters`, "", 0);
    }
    return { form, id: form.id, kind: "bytes", ...withFewWarnings(form.read(text, encoding)) };
  } catch (error) {
    if (error instanceof NotationError) return { form, id: form.id, kind: "error", error };
    throw error;
  }
}

const asReading = (form: Form, choice: Choice): GoodReading => ({ form, kind: "bytes", ...withFewWarnings(choice) });

function listed(reading: Reading): Reading[] {
  if (reading.kind === "error" || !reading.choices) return [reading];
  const { form, choices } = reading;
  const shown = choices.filter((_, at) => at < MAX_CHOICES - 1 || at === choices.length - 1);
  return shown.map((choice) => asReading(form, choice));
}

/** `choice` counts from 1 among the readings that the text leaves open. */
export function readAs(form: Form, text: string, encoding: Encoding, choice?: number): Reading {
  const reading = readTidy(form, form.isVerbatim ? text : tidy(text), encoding);
  if (reading.kind === "error" || choice === undefined) return reading;
  const choices = reading.choices ?? [reading];
  const chosen = choices[choice - 1];
  if (chosen) return asReading(form, chosen);
  const error = new NotationError(`There is no reading ${choice}: the last is ${choices.length}`, text, 0);
  return { form, id: form.id, kind: "error", error };
}

/** Every way to read a text as bytes. `encoding` is for plain text and `\u` escapes. */
export function readingsOf(text: string, encoding: Encoding): Readings {
  const tidied = text.length > MAX_TEXT_LENGTH ? text : tidy(text);
  const likelihoods = new Map<Form, Likelihood | undefined>(FORMS.map((form) => [form, form.resembles(tidied)]));
  const all: Reading[] = [];
  let best: GoodReading[] | undefined;
  for (const likelihood of LIKELIHOODS) {
    const forms = FORMS.filter((form) => likelihoods.get(form) === likelihood);
    const readings = forms.flatMap((form) => listed(readTidy(form, form.isVerbatim ? text : tidied, encoding)));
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

/** The form in which the start of a file plainly spells bytes. */
export function spelledForm(start: string): Form | undefined {
  const tidied = tidy(start);
  return FORMS.find((form) => form.resembles(tidied) === "certain");
}
