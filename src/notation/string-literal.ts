/** Quoted strings, in code and in the lines of a log. */
import { sameBytes } from "../bytes/source";
import { encodingOf } from "../text/encodings";
import { readBase64 } from "./base64";
import { lineCounter, NotationError, quoted } from "./error";
import { encodeOrThrow, readEscapes } from "./escapes";
import { blankOut, glance, joinNotes, type Form, type Likelihood, type Parsed, type Warning } from "./form";
import { readHex } from "./hex";
import { ByteSink } from "./sink";

const COMMENT = /(?<!\S)(?:\/\/|#\s).*|\/\*.{0,2000}?\*\//;
const OPENING = /(?<![\w\\])(b|br|rb|r|u8?|c)?("""|'''|["'`])/;
const BYTES_OPENING = /(?<![\w\\])(?:b|br|rb)(?:\\*["']|\\u002[27])/i;
const BYTE_ESCAPE = /\\(?:x[0-9a-f]|[0-7])/i;
/** What may come before the first literal: a prompt, a declaration, then calls and brackets. */
const CODE_BEFORE =
  /^(?:Out\[\d+\]:\s*)?(?:[\w\s:*&[\];<>.$]{1,80}=)?\s*(?:[\w.:![\]]{0,40}[([]\s*){0,3}[&*]?(?:b|br|rb|r|u8?|c)?["'`]/i;
/** What may stand between the pieces of one literal. */
const JOINT = /^[\s\\+]*$/;
/** What may follow a literal and change its value. */
const ALTERATION =
  /^(?:\s?(?:\.{3}|…)|\s*\*\s*\d+|\[[-\d:]+\]|\s*%\s*[(\w]|\s*\+\s*[a-z_]\w+\b(?!["'])|\.(?!decode|hex|encode|as_bytes|getBytes|to_vec)\w+\()/i;
/** Code goes on in the next line after a backslash, but a terminal also breaks `\x41` there. */
const WRAPPED_ESCAPE = /\\\n(?:x[0-9a-f]{2}|[nrt]\\|\\[^xnrt0-7])/;
/** Literals are looked for in so much of a log. */
const SEARCHED_LENGTH = 64 * 1024;
/** Of strings within strings. */
const MAX_DEPTH = 4;
const JSON_ESCAPES = new Map(Object.entries({ n: "\n", r: "\r", t: "\t" }));

/** Calls whose argument spells bytes in another form. */
const DECODING_CALLS = [
  {
    call: /(?:from_?hex|unhexlify|a2b_hex|hex!|hex(?:\.|::)decode\w*|parseHex)\(|, *["']hex["']/i,
    name: "hex",
    read: readHex,
  },
  { call: /(?:atob|b64decode|fromBase64\w*)\(|, *["']base64(?:url)?["']/i, name: "Base64", read: readBase64 },
];

/** A string in `text`. `from` and `to` take in its prefix and its quotes, and `start` and `end` do not. */
interface Quoted {
  readonly prefix: string;
  readonly quote: string;
  readonly from: number;
  readonly start: number;
  readonly end: number;
  readonly to: number;
}

interface Literal {
  readonly bytes: Uint8Array;
  readonly from: number;
  readonly to: number;
  /** What it is if the string around it has escaped nothing, where that may be so. */
  readonly asWritten?: Uint8Array;
  /** It lies in a string that had to be unescaped, so `from` and `to` are rough. */
  readonly isEscaped?: boolean;
}

function quotedAt(
  text: string,
  { 0: opening, 1: prefix = "", 2: quote = "", index }: RegExpExecArray,
): Quoted | undefined {
  const start = index + opening.length;
  const spansLines = quote.length === 3 || quote === "`";
  for (let end = start; end < text.length; end++) {
    if (text.startsWith(quote, end)) {
      return { prefix: prefix.toLowerCase(), quote, from: index, start, end, to: end + quote.length };
    }
    if (text[end] === "\\" && quote !== "`") end++;
    else if (text[end] === "\n" && !spansLines) break;
  }
  return undefined;
}

const unclosed = (text: string, { 1: prefix = "", 2: quote, index }: RegExpExecArray) =>
  new NotationError(`The string that opens here has no closing ${quote}`, text, index + prefix.length);

function literalOf(text: string, { prefix, quote, from, start, end, to }: Quoted): Literal {
  const encoding = encodingOf("utf8");
  if (prefix.includes("r") || quote === "`") {
    return { bytes: encodeOrThrow(text.slice(start, end), encoding, text, start), from, to };
  }
  const sink = new ByteSink();
  readEscapes({ text, start, end, encoding, isBytes: prefix.includes("b") }, sink);
  return { bytes: sink.bytes(), from, to };
}

function stringsInCode(text: string): Quoted[] {
  const strings: Quoted[] = [];
  const opening = new RegExp(`${COMMENT.source}|${OPENING.source}`, "gi");
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    if (found[2] === undefined) continue;
    const string = quotedAt(text, found);
    if (!string) throw unclosed(text, found);
    strings.push(string);
    opening.lastIndex = string.to;
  }
  return strings;
}

/** The content of a string that JSON, logfmt or `repr` has escaped. Undefined if it has escapes that they do not write. */
function unescaped(body: string): string | undefined {
  let isSound = true;
  const content = body.replace(/\\(?:u([0-9a-f]{4})|([^]))/gi, (_, unit?: string, other = "") => {
    if (unit) return String.fromCharCode(parseInt(unit, 16));
    isSound &&= /[\\"'/nrt]/.test(other);
    return JSON_ESCAPES.get(other) ?? other;
  });
  return isSound ? content : undefined;
}

function tryReading<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof NotationError) return undefined;
    throw error;
  }
}

/** The bytes literals in a message that has been quoted, and so escaped once more. */
function literalsWithin(text: string, outer: Quoted, depth: number): Literal[] | undefined {
  const body = text.slice(outer.start, outer.end);
  const content = depth < MAX_DEPTH && body.includes("\\") ? unescaped(body) : undefined;
  if (content === undefined || !BYTES_OPENING.test(content)) return undefined;
  const inner = tryReading(() => bytesLiterals(content, depth + 1));
  if (!inner || inner.length === 0) return undefined;
  // JSON always escapes. Other quoting may not, and then `\\` is one backslash of the data.
  const isJson = /"\s*:\s*$|^\s*[[{].*[[,]\s*$/.test(text.slice(Math.max(0, outer.from - 200), outer.from));
  const isSure = isJson || /\\\\x[0-9a-f]{2}/.test(body);
  const asWritten = isSure ? [] : (tryReading(() => bytesLiterals(body, MAX_DEPTH)) ?? []);
  return inner.map(({ bytes, from, to }, at) => {
    const other = asWritten.length === inner.length ? asWritten[at]?.bytes : undefined;
    const differing = other && !sameBytes(other, bytes) ? other : undefined;
    return { bytes, from: outer.start + from, to: outer.start + to, asWritten: differing, isEscaped: true };
  });
}

/** The bytes literals in a field of CSV that has doubled its quotes, and where that field ends. */
function literalsInField(text: string, from: number): { literals: Literal[]; to: number } | undefined {
  const isFieldStart = from === 0 || /[,;\t\n]/.test(text.charAt(from - 1));
  let end = isFieldStart ? text.indexOf('"', from + 1) : -1;
  while (end >= 0 && text[end + 1] === '"') end = text.indexOf('"', end + 2);
  const body = end < 0 || /[^,;\t\n]/.test(text.charAt(end + 1)) ? "" : text.slice(from + 1, end);
  const inner = body.includes('""')
    ? tryReading(() => bytesLiterals(body.replaceAll('""', '"'), MAX_DEPTH))
    : undefined;
  if (!inner?.length) return undefined;
  return { literals: inner.map(({ bytes }) => ({ bytes, from, to: from, isEscaped: true })), to: end + 1 };
}

/** Each `b'…'` in a text that may be anything else, with quotes that need not pair. */
function bytesLiterals(text: string, depth = 0): Literal[] {
  const literals: Literal[] = [];
  const opening = /(?<![\w\\])(b|br|rb)?(["'])/gi;
  let outerEnd = -1;
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const after = opening.lastIndex;
    if (after - 1 === outerEnd && (!found[1] || /^(?:[\s,:\])}]|$)/.test(text.charAt(after)))) continue;
    const string = quotedAt(text, found);
    const field =
      found[0] === '"' && depth === 0 && found.index > outerEnd ? literalsInField(text, found.index) : undefined;
    if (field) {
      for (const literal of field.literals) literals.push(literal);
      opening.lastIndex = field.to;
    } else if (!found[1]) {
      const within = string && found.index > outerEnd ? literalsWithin(text, string, depth) : undefined;
      for (const literal of within ?? []) literals.push(literal);
      if (string && within) opening.lastIndex = string.to;
      if (string && found.index > outerEnd) outerEnd = string.end;
    } else if (string && !/\w/.test(text.charAt(string.to))) {
      literals.push(literalOf(text, string));
      opening.lastIndex = string.to;
    } else if (
      string ? BYTE_ESCAPE.test(text.slice(after, string.end)) : /^[^\n]*\\/.test(text.slice(after, after + 4096))
    ) {
      if (!string || !/^b["']/i.test(text.slice(string.to, string.to + 2))) throw unclosed(text, found);
      literals.push(literalOf(text, string));
      opening.lastIndex = string.to;
    }
  }
  return literals;
}

/** Strings with byte escapes, as strace and gdb print them. None if there are such escapes outside quotes too. */
function escapedStrings(text: string): Literal[] {
  const literals: Literal[] = [];
  const opening = /(?<![\w\\])()(["'])/g;
  let taken = 0;
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const string = quotedAt(text, found);
    if (!string) continue;
    if (BYTE_ESCAPE.test(text.slice(taken, string.from))) return [];
    const body = text.slice(string.start, string.end);
    if (/(?<!\\)(?:\\\\)*\\(?:x[0-9a-f]{2}|[0-7])/i.test(body)) literals.push(literalOf(text, string));
    taken = string.to;
    opening.lastIndex = string.to;
  }
  return BYTE_ESCAPE.test(text.slice(taken)) ? [] : literals;
}

function resemblesLiteral(text: string): Likelihood | undefined {
  const start = glance(text);
  if (!CODE_BEFORE.test(start)) {
    const searched = text.slice(0, SEARCHED_LENGTH);
    const at = searched.search(BYTES_OPENING);
    if (at < 0)
      return /\w[ (=,:]+["']/.test(start) && tryReading(() => escapedStrings(searched))?.length ? "certain" : undefined;
    if (tryReading(() => bytesLiterals(searched))?.length === 0) return undefined;
    return searched.includes("\\", at) ? "certain" : "likely";
  }
  const isBytes = tryReading(() => bytesLiterals(start))?.length !== 0 || /^(?:\[\]byte\(|b["'`])/i.test(start);
  if (isBytes || BYTE_ESCAPE.test(start) || DECODING_CALLS.some(({ call }) => call.test(start))) return "certain";
  return start.includes("\\") ? "likely" : "possible";
}

function literalsInCode(text: string): Literal[] {
  const hasBytes = BYTES_OPENING.test(text);
  const strings = hasBytes ? tryReading(() => stringsInCode(text)) : stringsInCode(text);
  const isMessage = ({ prefix, start, end }: Quoted) => {
    const body = text.slice(start, end);
    const at = prefix === "" ? body.search(BYTES_OPENING) : -1;
    return at >= 0 && !BYTE_ESCAPE.test(body.slice(0, at) + body.slice(body.search(/["'][^"']*$/)));
  };
  const inMessages = !strings || strings.some(isMessage) ? bytesLiterals(text) : [];
  if (inMessages.length > 0) return inMessages;
  const all = strings ?? stringsInCode(text);
  const ofBytes = all.filter(({ prefix }) => prefix.includes("b"));
  return (ofBytes.length > 0 ? ofBytes : all).map((string) => literalOf(text, string));
}

/** The arguments of calls such as `bytes.fromhex`, each with the strings that follow it directly. */
function decodedByCalls(text: string): Parsed | undefined {
  if (!DECODING_CALLS.some(({ call }) => call.test(text))) return undefined;
  const runs: Quoted[][] = [];
  for (const string of stringsInCode(text)) {
    const run = runs.at(-1);
    if (run && JOINT.test(text.slice(run.at(-1)?.to, string.from))) run.push(string);
    else runs.push([string]);
  }
  const names = new Set<string>();
  const literals = runs.flatMap((run, at): Literal[] => {
    const [first, last] = [run[0], run.at(-1)];
    if (!first || !last) return [];
    const before = text.slice(runs[at - 1]?.at(-1)?.to ?? 0, first.from);
    const after = /^, *["']\w+["']/.exec(text.slice(last.to, last.to + 16))?.[0] ?? "";
    const decoding = DECODING_CALLS.find(({ call }) => call.test(`${before} ${after}`));
    if (!decoding) return run.filter(({ prefix }) => prefix.includes("b")).map((string) => literalOf(text, string));
    names.add(decoding.name);
    const spelled = run.map(({ start, end }) => text.slice(start, end)).join("");
    // Read again in its place, a fault has its position.
    const bytes =
      tryReading(() => decoding.read(spelled)) ?? decoding.read(blankOut(text.slice(0, first.start), /.+/g) + spelled);
    return [{ bytes, from: first.from, to: last.to }];
  });
  return names.size > 0 ? offer(text, literals, `holding ${[...names].join(" and ")}`) : undefined;
}

function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const sink = new ByteSink();
  for (const piece of pieces) sink.append(piece);
  return sink.bytes();
}

/** Literals with nothing between them are one. Several such are offered one by one, and then joined. */
function offer(text: string, literals: readonly Literal[], note: string | false): Parsed {
  const lineOf = lineCounter(text);
  const groups: { line: number; members: Literal[] }[] = [];
  const warnings: Warning[] = [];
  for (const [at, literal] of literals.entries()) {
    const before = literals[at - 1];
    const between = before && text.slice(before.to, literal.from).replace(new RegExp(COMMENT, "g"), "");
    const line = lineOf(literal.from);
    if (between !== undefined && JOINT.test(between) && !literal.isEscaped) groups.at(-1)?.members.push(literal);
    else groups.push({ line, members: [literal] });
    const after = literal.isEscaped ? "" : text.slice(literal.to, literal.to + 40);
    if (after.startsWith(" <repeats ")) {
      throw new NotationError("gdb has left bytes out here. Use “set print repeats 0”", text, literal.to + 1);
    }
    if (!literal.isEscaped && WRAPPED_ESCAPE.test(text.slice(literal.from, literal.to))) {
      warnings.push({ line, message: "The line ends in a backslash, and may have been wrapped inside an escape" });
    }
    const alteration = ALTERATION.exec(after)?.[0].trim();
    if (alteration === undefined) continue;
    const effect = /^(?:\.\.|…)/.test(alteration) ? "says that it is cut short" : "was not carried out";
    warnings.push({ line, message: `${quoted(alteration)} after the literal ${effect}` });
  }
  const bytes = joined(literals.map((literal) => literal.bytes));
  const whole = { bytes, warnings, note: joinNotes(literals.length > 1 && `${literals.length} joined`, note) };
  const each = groups.flatMap(({ line, members }, at): Parsed[] => {
    const place = groups.length > 1 && `${at + 1} of ${groups.length}, on line ${line}`;
    const own = { bytes: joined(members.map((member) => member.bytes)), warnings, note: joinNotes(place) };
    const asWritten = members[0]?.asWritten;
    if (!asWritten) return [own];
    return [
      { ...own, note: joinNotes(place, "escaped twice") },
      { ...own, bytes: asWritten, note: joinNotes(place, "as written") },
    ];
  });
  if (each.length === 1) return whole;
  const choices = groups.length > 1 ? [...each, whole] : each;
  return { ...whole, choices: choices.map((choice, at) => ({ ...choice, id: `string:${at + 1}` })) };
}

export const STRING_LITERAL: Form = {
  id: "string",
  label: "String literal",
  resembles: resemblesLiteral,
  read(text) {
    const isCode = CODE_BEFORE.test(glance(text));
    const decoded = isCode ? decodedByCalls(text) : undefined;
    if (decoded) return decoded;
    let literals = isCode ? [] : bytesLiterals(text);
    if (literals.length === 0 && !isCode) literals = escapedStrings(text);
    if (literals.length === 0) literals = literalsInCode(text);
    if (literals.length === 0) throw new NotationError("There is no quoted string", text, 0);
    return offer(text, literals, !isCode && "the words around it left out");
  },
};
