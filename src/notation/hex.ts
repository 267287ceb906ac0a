import { lineCounter, NotationError, quoted } from "./error";
import { blankOut, glance, type Form, type Likelihood, type Warning } from "./form";
import { ByteSink } from "./sink";

/** Node's `<Buffer …>`, SQL's `x'…'`, and comments. */
const WRAPPING = /^\s*(?:<Buffer\b|x(?=')|#(?=\w{6,8}\s*$))|(?<!\S)(?:#\s|\/\/).*/gi;
const GROUP = /(?:\\x|%|\$|&h)?[^\s,;:_|\-"'`()[\]{}<>\\%$&.]+|[\\%$&]/gi;
const DIGITS = /^(0x|\\x|%|\$|&h)?([0-9a-f]*)(h$)?/i;

/** A signed `char` from 0x80 up, as `printf("%02x")` writes it. */
export const SIGN_EXTENDED = /^(?:f{6}|f{14})[89a-f][0-9a-f]$/i;
const EXTENDED_OR_PAIR = /(?:f{6}(?=[89a-f]))?([0-9a-f]{2})/gi;

const TIME_OR_ADDRESS = /(?<![\w:.])(?:\d\d:\d\d:\d\d|\d{1,3}(?:\.\d{1,3}){3})(?![\w:.])/g;

type Padding = "start" | "end";

interface Group {
  readonly digits: string;
  readonly isMarked: boolean;
  readonly index: number;
}

function* groupsOf(text: string): Generator<Group> {
  for (const { 0: group, index } of blankOut(text, WRAPPING).matchAll(GROUP)) {
    for (const piece of group.length > 4 && /^0x..?0x/i.test(group) ? group.split(/(?=0x)/i) : [group]) {
      const [taken = "", prefix, digits = "", suffix] = DIGITS.exec(piece) ?? [];
      if (taken.length < piece.length) {
        throw new NotationError(`${quoted(piece.charAt(taken.length))} is not a hex digit`, text, index + taken.length);
      }
      if (digits === "") throw new NotationError(`${quoted(piece)} has no hex digits`, text, index);
      yield { digits, isMarked: prefix !== undefined || suffix !== undefined, index };
    }
  }
}

const digitValue = (code: number) => (code & 0xf) + (code > 0x39 ? 9 : 0);

/** `digits` holds an even count of hex digits, and nothing else. */
export function hexPairs(digits: string): number[] {
  const bytes: number[] = [];
  for (let at = 0; at < digits.length; at += 2) {
    bytes.push(digitValue(digits.charCodeAt(at)) * 16 + digitValue(digits.charCodeAt(at + 1)));
  }
  return bytes;
}

const oddCount = (digits: string, text: string, index: number) =>
  new NotationError(
    `${quoted(digits)} has an odd count of hex digits (${digits.length}); a byte takes two`,
    text,
    index,
  );

function readGroups(text: string, { padding, reversed }: { padding?: Padding; reversed?: boolean }): Uint8Array {
  const sink = new ByteSink();
  const lastIndex = text.trimEnd().length - 1;
  let dropsZeros = false;
  for (const { digits, isMarked, index } of groupsOf(text)) {
    // A lone digit is a byte in `0x5` and in `0:1b:2`, but at the end of `41 42 4` half a byte is missing.
    dropsZeros ||= digits.length === 1 && (isMarked || index < lastIndex);
    let even = digits;
    if (digits.length % 2 === 1) {
      const side = digits.length === 1 && dropsZeros ? "start" : padding;
      if (!side) throw oddCount(digits, text, index);
      even = side === "start" ? `0${digits}` : `${digits}0`;
    }
    sink.append(reversed ? hexPairs(even).reverse() : hexPairs(even));
  }
  return sink.bytes();
}

/** Hex in any usual spelling: `4142`, `41 42`, `41:42`, `0x41, 0x42`, `\x41\x42`, `41h`. Throws `NotationError`. */
export function readHex(text: string): Uint8Array {
  return readGroups(text, {});
}

export function isHex(text: string): boolean {
  return groupTexts(text).every(digitsOf);
}

function groupTexts(text: string): string[] {
  return blankOut(glance(text), WRAPPING).match(GROUP) ?? [];
}

const digitsOf = (group: string) => /^(?:0x|\\x|%|\$|&h)?([0-9a-f]+)h?$/i.exec(group.replace(/(?<=..)0x/gi, ""))?.[1];

function resemblesHex(text: string): Likelihood | undefined {
  if (/^\s*<Buffer\b/.test(text)) return "certain";
  if (/[\\%]/.test(glance(text))) return undefined;
  const groups = groupTexts(text);
  const good = groups.flatMap((group) => digitsOf(group) ?? []);
  if (good.length === 0) return undefined;
  if (good.length < groups.length) {
    const pairs = groupTexts(blankOut(glance(text), TIME_OR_ADDRESS)).filter(
      (group) => digitsOf(group)?.length === 2,
    ).length;
    const isOneSlip = pairs >= 3 && pairs >= groups.length * 0.75;
    return isOneSlip ? "likely" : undefined;
  }
  if (/^0b[01]{3}/.test(glance(text)) && groups.every((group) => /^0b[01_]+$/.test(group))) return "remote";
  const isUnevenDecimal = groups.length > 1 && groups.every((group) => /^\d+$/.test(group));
  if (isUnevenDecimal && groups.slice(0, -1).some((group) => group.length % 2 === 1)) return "remote";
  return "likely";
}

function paddedHex(padding: Padding): Form {
  return {
    id: `hex-pad-${padding}`,
    label: `Hex, with a 0 added at the ${padding}`,
    resembles: (text) => (isHex(text) ? resemblesHex(text) : undefined),
    read: (text) => ({ bytes: readGroups(text, { padding }) }),
  };
}

const SIGNED_HEX: Form = {
  id: "hex-signed",
  label: "Hex of signed chars",
  resembles(text) {
    const groups = groupTexts(text).map((group) => digitsOf(group) ?? "?");
    const isSpaced = groups.some((digits) => digits.length <= 2) && groups.some((digits) => SIGN_EXTENDED.test(digits));
    if (isSpaced)
      return groups.every((digits) => digits.length <= 2 || SIGN_EXTENDED.test(digits))
        ? resemblesHex(text)
        : undefined;
    const [only = ""] = groups;
    const isRunTogether =
      groups.length === 1 && /^(?:[0-7].|f{6}[89a-f].)+$/i.test(only) && /f{6}(?!ff)[89a-f]/i.test(only);
    return isRunTogether && only.length > 8 ? "likely" : undefined;
  },
  read(text) {
    const sink = new ByteSink();
    for (const { digits, index } of groupsOf(text)) {
      if (digits.length > 1 && digits.length % 2 === 1) throw oddCount(digits, text, index);
      const short = SIGN_EXTENDED.test(digits) ? digits.slice(-2) : digits.replace(EXTENDED_OR_PAIR, "$1");
      sink.append(hexPairs(short.padStart(2, "0")));
    }
    return { bytes: sink.bytes(), note: "FFFFFF80 is the byte 80" };
  },
};

function timeWarnings(text: string): Warning[] {
  const time = /^\W{0,8}(\d{4}-\d\d-\d\d|\d\d?:\d\d:\d\d|\d+\.\d{3,9})(?![\w:-])\S*[ \t]+(?!\w\w:)\S/m.exec(text);
  if (!time?.[1]) return [];
  return [
    {
      line: lineCounter(text)(time.index + time[0].length),
      message: `${quoted(time[1])} looks like a time, but was read as hex`,
    },
  ];
}

export const HEX: Form = {
  id: "hex",
  label: "Hex",
  resembles: resemblesHex,
  read: (text) => ({ bytes: readHex(text), warnings: timeWarnings(text) }),
};

export const HEX_FORMS: readonly Form[] = [
  SIGNED_HEX,
  HEX,
  paddedHex("start"),
  paddedHex("end"),
  {
    id: "hex-words",
    label: "Hex words, little-endian",
    resembles(text) {
      const isWords = groupTexts(text).every((group) => [4, 8, 16].includes(digitsOf(group)?.length ?? 0));
      return isWords && resemblesHex(text) ? "remote" : undefined;
    },
    read: (text) => ({ bytes: readGroups(text, { reversed: true }) }),
  },
];
