import { NotationError, quoted } from "./error";
import { blankOut, glance, type Form, type Likelihood } from "./form";
import { ByteSink } from "./sink";

/** Node's `<Buffer …>`, SQL's `x'…'`, and comments. */
const WRAPPING = /^\s*(?:<Buffer\b|x(?=')|#(?=\w{6,8}\s*$))|(?<!\S)(?:#\s|\/\/).*/gi;
const GROUP = /(?:\\x|%|\$|&h)?[^\s,;:_|\-"'`()[\]{}<>\\%$&.]+|[\\%$&]/gi;
const DIGITS = /^(0x|\\x|%|\$|&h)?([0-9a-f]*)(h$)?/i;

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
      if (!side) {
        const message = `${quoted(digits)} has an odd count of hex digits (${digits.length}); a byte takes two`;
        throw new NotationError(message, text, index);
      }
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
    const pairs = good.filter((digits) => digits.length === 2).length;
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
    resembles: (text) => (groupTexts(text).every(digitsOf) ? resemblesHex(text) : undefined),
    read: (text) => ({ bytes: readGroups(text, { padding }) }),
  };
}

export const HEX_FORMS: readonly Form[] = [
  { id: "hex", label: "Hex", resembles: resemblesHex, read: (text) => ({ bytes: readHex(text) }) },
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
