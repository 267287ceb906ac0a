import { encodingOf } from "../text/encodings";
import { readBase64 } from "./base64";
import { NotationError } from "./error";
import { encodeOrThrow, readEscapes } from "./escapes";
import { glance, type Form, type Likelihood } from "./form";
import { readHex } from "./hex";
import { ByteSink } from "./sink";

/** A comment, or the start of a literal. */
const OPENING = /(?<!\S)(?:\/\/|#\s).*|\/\*.*?\*\/|(?<![\w\\])(b|br|rb|r|u8?|c)?("""|'''|["'`])/gi;
const BYTES_OPENING = /(?<![\w\\'"])(?:b|br|rb)["']/i;
/** What may come before the first literal: a declaration, then calls and brackets. */
const CODE_BEFORE = /^(?:[\w\s:*&[\];<>.$]{1,80}=)?\s*(?:[\w.:![\]]{0,40}[([]\s*){0,3}[&*]?(?:b|br|rb|r|u8?|c)?["'`]/i;

/** Calls whose argument spells bytes in another form. */
const DECODING_CALLS = [
  {
    call: /(?:from_?hex|unhexlify|a2b_hex|hex!|hex(?:\.|::)decode\w*|parseHex)\(|, *["']hex["']/i,
    name: "hex",
    read: readHex,
  },
  { call: /(?:atob|b64decode|fromBase64\w*)\(|, *["']base64(?:url)?["']/i, name: "Base64", read: readBase64 },
];

interface Literal {
  readonly prefix: string;
  readonly isRaw: boolean;
  readonly start: number;
  readonly end: number;
}

function closingQuote(text: string, quote: string, start: number): number {
  const spansLines = quote.length === 3 || quote === "`";
  for (let at = start; at < text.length; at++) {
    if (text.startsWith(quote, at)) return at;
    if (text[at] === "\\" && quote !== "`") at++;
    else if (text[at] === "\n" && !spansLines) break;
  }
  throw new NotationError(`The string that opens here has no closing ${quote}`, text, start - quote.length);
}

function literalsOf(text: string, from: number): Literal[] {
  const literals: Literal[] = [];
  const opening = new RegExp(OPENING);
  opening.lastIndex = from;
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const [, prefix = "", quote] = found;
    if (quote === undefined) continue;
    const start = opening.lastIndex;
    const end = closingQuote(text, quote, start);
    literals.push({ prefix: prefix.toLowerCase(), isRaw: /r/i.test(prefix) || quote === "`", start, end });
    opening.lastIndex = end + quote.length;
  }
  return literals;
}

/** The text with everything outside the literal blanked, so that errors keep their position. */
const isolate = (text: string, { start, end }: Literal) =>
  text.slice(0, start).replace(/./g, " ") + text.slice(start, end);

function resemblesLiteral(text: string): Likelihood | undefined {
  const start = glance(text).replace(/^(?:>>>|Out\[\d+\]:)\s*/, "");
  const hasByteEscape = /\\(?:x[0-9a-f]|[0-7])/i.test(start);
  if (!CODE_BEFORE.test(start)) return BYTES_OPENING.test(start) && hasByteEscape ? "certain" : undefined;
  const isBytes = BYTES_OPENING.test(start) || /^\[\]byte\(/.test(start);
  if (isBytes || hasByteEscape || DECODING_CALLS.some(({ call }) => call.test(start))) return "certain";
  return start.includes("\\") ? "likely" : "possible";
}

export const STRING_LITERAL: Form = {
  id: "string",
  label: "String literal",
  resembles: resemblesLiteral,
  read(text) {
    // In a line from a log, only the bytes literals count.
    const isCode = CODE_BEFORE.test(glance(text));
    const all = literalsOf(text, isCode ? 0 : Math.max(0, text.search(BYTES_OPENING)));
    const [first] = all;
    if (!first) throw new NotationError("There is no quoted string", text, 0);

    const repeat = all.find(({ end }) => text.startsWith(" <repeats ", end + 1));
    if (repeat) throw new NotationError("gdb has left bytes out here. Use “set print repeats 0”", text, repeat.end + 2);

    const around = text.slice(0, first.start) + glance(text.slice(first.end));
    const decoding = DECODING_CALLS.find(({ call }) => call.test(around.slice(0, first.start + 16)));
    if (decoding) return { bytes: decoding.read(isolate(text, first)), note: `holding ${decoding.name}` };

    const ofBytes = all.filter(({ prefix }) => prefix.includes("b"));
    const literals = ofBytes.length > 0 ? ofBytes : all;
    const encoding = encodingOf("utf8");
    const sink = new ByteSink();
    for (const { isRaw, start, end } of literals) {
      if (isRaw) sink.append(encodeOrThrow(text.slice(start, end), encoding, text, start));
      else readEscapes({ text, start, end, encoding, isBytes: ofBytes.length > 0 }, sink);
    }
    const notes = [literals.length > 1 && `${literals.length} joined`, !isCode && "the words around it left out"];
    return { bytes: sink.bytes(), note: notes.filter(Boolean).join(", ") || undefined };
  },
};
