import type { Encoding } from "../text/encoding";
import { encodingOf } from "../text/encodings";
import { codePointLabel } from "../text/visible";
import { NotationError, quoted } from "./error";
import { blankOut, glance, type Form, type Parsed } from "./form";
import { ByteSink } from "./sink";

const SIMPLE_ESCAPES = new Map(
  Object.entries({ a: "\x07", b: "\b", e: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v", "\n": "" }),
);
const ESCAPE =
  /\\(?:x([0-9a-fA-F]{1,2})|([0-7]{1,3})|u\{([0-9a-fA-F]{1,6})\}|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|([^]))/g;

/** Encodes characters that stand for themselves, and that came from `index` onwards in `text`. */
export function encodeOrThrow(characters: string, encoding: Encoding, text: string, index: number): Uint8Array {
  const encoded = encoding.encode(characters);
  if (encoded.kind === "bytes") return encoded.bytes;
  const [first = ""] = encoded.characters;
  const message = `${encoding.label} has no ${quoted(first)} (${codePointLabel(first)})`;
  throw new NotationError(message, text, Math.max(index, text.indexOf(first, index)));
}

interface Escaped {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly encoding: Encoding;
  /** In a Python bytes literal, `\u` is a backslash and a letter. */
  readonly isBytes?: boolean;
}

/** `\xHH` and octal escapes are bytes. All else is characters, and an unknown escape keeps its backslash. */
export function readEscapes({ text, start, end, encoding, isBytes }: Escaped, sink: ByteSink): void {
  const body = text.slice(start, end);
  let characters = "";
  let taken = 0;
  const flush = () => {
    if (characters !== "") sink.append(encodeOrThrow(characters, encoding, text, start));
    characters = "";
  };
  for (const { 0: escape, 1: hex, 2: octal, 3: braced, 4: unit, 5: long, 6: other = "", index } of body.matchAll(
    ESCAPE,
  )) {
    const refuse = (cause: string) => new NotationError(`${quoted(escape)} ${cause}`, text, start + index);
    characters += body.slice(taken, index);
    taken = index + escape.length;
    const codePoint = braced ?? unit ?? long;
    if (hex !== undefined || octal !== undefined) {
      const byte = hex === undefined ? parseInt(octal ?? "", 8) : parseInt(hex, 16);
      if (byte > 0xff) throw refuse("is more than a byte");
      flush();
      sink.push(byte);
    } else if (codePoint !== undefined) {
      if (parseInt(codePoint, 16) > 0x10ffff) throw refuse("is beyond U+10FFFF");
      characters += isBytes ? escape : String.fromCodePoint(parseInt(codePoint, 16));
    } else if (other === "x") {
      throw refuse("needs hex digits after it");
    } else {
      characters += SIMPLE_ESCAPES.get(other) ?? (`\\'"\`?/`.includes(other) ? other : escape);
    }
  }
  characters += body.slice(taken);
  flush();
}

export function readPercent(text: string, start: number): Uint8Array {
  const sink = new ByteSink();
  for (const { 0: piece, index } of text.slice(start).matchAll(/%[0-9a-f]{2}|[^%]+|%/gi)) {
    if (piece === "%") throw new NotationError("“%” needs two hex digits after it", text, start + index);
    if (piece.startsWith("%")) sink.push(parseInt(piece.slice(1), 16));
    else sink.append(encodeOrThrow(piece, encodingOf("utf8"), text, start + index));
  }
  return sink.bytes();
}

const firstNonSpace = (text: string) => text.length - text.trimStart().length;

/** Words with a time among them, or a sign after them, before the first escape of a line. */
const LOG_PREFIX =
  /^(?:[^\\\n]{0,80}?\d(?::\d\d:|\.\d\d)\d[^\\\n]{0,200} |[^\\\n]{1,200}[:=>\]] )(?=[^\s\\]{0,80}\\(?:x[0-9a-f]|[0-7]))/gim;

function readBareEscapes(text: string, encoding: Encoding): Parsed {
  const sink = new ByteSink();
  const hasBytes = /\\[x0-7]/.test(text);
  // Byte escapes wrapped over several lines are one run, and the letters between them are ASCII.
  const lines = hasBytes ? text.matchAll(/\S(?:.*\S)?/g) : [{ 0: text.trim(), index: firstNonSpace(text) }];
  const lettersIn = hasBytes ? encodingOf("utf8") : encoding;
  for (const { 0: line, index } of lines) {
    readEscapes({ text, start: index, end: index + line.length, encoding: lettersIn }, sink);
  }
  return { bytes: sink.bytes(), note: hasBytes ? undefined : `characters in ${encoding.label}` };
}

export const ESCAPES: Form = {
  id: "escapes",
  label: "Backslash escapes",
  resembles(text) {
    if (/\\(?:x[0-9a-f]{2}|u[0-9a-f]{4}|u\{[0-9a-f]+\}|[0-3][0-7]{2})/i.test(glance(text))) return "likely";
    return /\\[nrt0]/.test(glance(text)) ? "remote" : undefined;
  },
  read(text, encoding) {
    const whole = readBareEscapes(text, encoding);
    const unprefixed = blankOut(text, LOG_PREFIX);
    if (unprefixed === text) return whole;
    const rest = { ...readBareEscapes(unprefixed, encoding), note: "the words before them left out" };
    return {
      ...whole,
      choices: [
        { ...rest, id: "escapes:1" },
        { ...whole, id: "escapes:2" },
      ],
    };
  },
};

export const PERCENT: Form = {
  id: "percent",
  label: "Percent escapes",
  resembles(text) {
    if (!/%[0-9a-f]{2}/i.test(glance(text))) return undefined;
    return /\s/.test(glance(text)) ? "remote" : "likely";
  },
  read: (text) => ({ bytes: readPercent(text.trimEnd(), firstNonSpace(text)) }),
};
