import { encodingOf } from "../text/encodings";
import { NotationError, quoted } from "./error";
import { readEscapes } from "./escapes";
import { blankOut, glance, type Form, type Likelihood } from "./form";
import { ByteSink } from "./sink";

const CHARACTER = /b?'(?:[^'\\\n]|\\[^\n][^'\n]{0,3})'/;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)|#.*/;
const CAST = /\((?:(?:un)?signed )?(?:byte|char|u?int8_t|u8)\)|\.toU?Byte\(\)|\bas [iu]8\b|dtype=(?:\w+\.)?u?int8/;
const NOISE = new RegExp(`(${CHARACTER.source})|${COMMENT.source}|${CAST.source}`, "g");
const ITEM = new RegExp(`${CHARACTER.source}|[()[\\]{}]|[^\\s,;()[\\]{}]+`, "g");
const NUMBER = /^([+-]?)(0x[0-9a-f_]+?|0b[01_]+?|0o[0-7_]+?|\d[\d_]*?)_?(?:[iu]8|uy?)?$/i;

/** What comes before the list: a declaration, a type with its size, or the head of a Node buffer as JSON. */
const HEADS = [
  /^\s*\{\s*"type": *"Buffer",\s*"data":/,
  /^[\w\s:*&[\];<>.$]{1,200}=/,
  /^\s*(?:\w+Array\(\d+\)(?=\s*\[)|&?\[[\d.]*\](?:byte|u?int8)|new s?byte ?\[\d*\]|array\(["'][bB]["'],)/,
];
/** Wireshark writes a conversation as one C array after another. */
const LATER_DECLARATION = /^\w[\w ]{0,80}\[\w{0,20}\] *=/gm;
const OPENING = /^\s*(?:(?:new )?[\w.:!&@<>]{1,40}\s*)?[([{]/;
/** A time or a count in brackets, with the data behind it. */
const LOG_PREFIX = /^\s*(?:\w{1,40} ?)?[[(] *[\w.:]{1,40} *[\])]:? +(?:[\w<>-]|\[ *[a-z])/i;
const JSON_OBJECT = /^\s*\{\s*"[^"\d]\w*" ?:/;
/** What may follow: punctuation, and the length that `xxd -i` declares. */
const TAIL = /^[\s;,)}]*(?:\w[\w ]{0,200}= *\d+;?\s*)?$/;

function withoutCode(text: string): string {
  const plain = text.replace(NOISE, (found, character?: string) => character ?? found.replace(/./g, " "));
  return [...HEADS, LATER_DECLARATION].reduce(blankOut, plain);
}

function numberOf(item: string, hasOctal: boolean): number | undefined {
  const [, sign, spelled] = NUMBER.exec(item) ?? [];
  if (spelled === undefined) return undefined;
  const digits = spelled.replaceAll("_", "");
  const size = hasOctal && /^0[0-7]+$/.test(digits) ? parseInt(digits, 8) : Number(digits);
  return Number.isNaN(size) ? undefined : sign === "-" ? -size : size;
}

function readList(text: string): Uint8Array {
  const code = withoutCode(text);
  const opening = OPENING.exec(code)?.[0] ?? "";
  const hasOctal = opening.endsWith("{");
  const sink = new ByteSink();
  const start = Math.max(0, opening.length - 1);
  let depth = 0;
  for (const { 0: item, index: offset } of code.slice(start).matchAll(ITEM)) {
    const index = start + offset;
    if ("([{".includes(item)) {
      depth++;
    } else if (")]}".includes(item)) {
      if (--depth === 0 && TAIL.test(code.slice(index + 1))) return sink.bytes();
    } else if (item.length > 2 && item.endsWith("'") && CHARACTER.test(item)) {
      const quote = index + item.indexOf("'");
      readEscapes({ text, start: quote + 1, end: index + item.length - 1, encoding: encodingOf("latin1") }, sink);
    } else {
      const value = numberOf(item, hasOctal);
      if (value === undefined) throw new NotationError(`${quoted(item)} is not a number`, text, index);
      if (value < -128 || value > 255) {
        throw new NotationError(`${quoted(item)} does not fit a byte (-128 to 255)`, text, index);
      }
      if (opening.endsWith("[") && code[index + item.length] === ";") {
        throw new NotationError("A repeat such as [0; 4] is not read: write each byte", text, index);
      }
      sink.push(value & 0xff);
    }
  }
  if (depth > 0) throw new NotationError("The list that opens here is not closed", text, start);
  return sink.bytes();
}

function resemblesList(text: string): Likelihood | undefined {
  const code = withoutCode(glance(text));
  if (LOG_PREFIX.test(code) || JSON_OBJECT.test(code)) return undefined;
  const opening = OPENING.exec(code)?.[0] ?? "";
  const body = code.slice(opening.length).split(/[\]}]\s*;/, 1)[0] ?? "";
  const items = (body.match(ITEM) ?? []).filter((item) => !"()[]{}".includes(item)).slice(0, 256);
  const numbers = items.filter((item) => NUMBER.test(item) || CHARACTER.test(item));
  if (numbers.length === 0) return undefined;
  const isPaddedLikeHex =
    items.every((item) => /^[0-9a-f]{2}$/i.test(item)) && items.some((item) => /^0|\D/.test(item));
  if (isPaddedLikeHex) return numbers.length === items.length ? "remote" : undefined;
  if (numbers.length < items.length) return opening && numbers.length >= items.length * 0.75 ? "likely" : undefined;
  if (opening) return "certain";
  return items.some((item) => /^0\d|\d{4}|^0x.{3}/.test(item)) && !/^0b/i.test(code) ? "remote" : "likely";
}

export const NUMBER_LIST: Form = {
  id: "list",
  label: "List of numbers",
  resembles: resemblesList,
  read: (text) => ({ bytes: readList(text) }),
};
