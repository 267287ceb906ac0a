import { create } from "zustand";
import { integerRange, parseInteger } from "../../bytes/integer";
import type { Endian } from "../../bytes/order";
import type { Query, TextQuery } from "../../scan/find/query";
import { useDecoder } from "../../store/decoder";
import { presentOrder } from "../../store/order";
import { useText } from "../../store/text";
import { encodingLabel } from "../../text/catalog";
import { encodingOf } from "../../text/encodings";

export const FILE_ENCODING = "file";
export const ANY_ENCODING = "any";
export const ANY_WIDTH = 0;

export const MODES = {
  hex: { label: "Hex", example: "D3 ?? 1?", replacement: "FF ?? 00", help: "Bytes in hex. A ? stands for any digit." },
  text: {
    label: "Text",
    example: "Text",
    replacement: "New text",
    help: "Text in the file's encoding and both orders of UTF-16 at once, or in an encoding you choose.",
  },
  value: {
    label: "Value",
    example: "1254 or 2.718",
    replacement: "New value",
    help: "A number that you know is in the file, in every integer and float type and both byte orders.",
  },
  bits: {
    label: "Bits",
    example: "1101 0?11",
    replacement: "0000 0?00",
    help: "A pattern of bits, starting at any bit. A ? stands for either.",
  },
  regex: {
    label: "Regex",
    example: "v\\d+\\.\\d+",
    replacement: "Text, \\xFF, $1",
    help: "A regular expression over bytes. \\xFF is that byte, and a dot is any byte.",
  },
  fields: {
    label: "Fields",
    example: "width, 1254 or size > 100",
    replacement: "",
    help: "Fields by name or by value, or by both: kind = plain, size > 100.",
  },
} as const;

export type Mode = keyof typeof MODES;

interface FindForm {
  readonly mode: Mode;
  readonly text: string;
  readonly encoding: string;
  readonly matchesCase: boolean;
  readonly bits: number;
  readonly isReplacing: boolean;
  readonly replacement: string;
  /** The type of a value that lies in no field, if the user has chosen one. */
  readonly numberType?: string;
  /** A hit in a field is replaced in the field's type. */
  readonly followsFields: boolean;
  readonly replaceError?: string;
  /** Set until the search box has taken the focus. */
  readonly wantsFocus: boolean;
}

export const useFindForm = create<FindForm>(() => ({
  mode: "hex",
  text: "",
  encoding: FILE_ENCODING,
  matchesCase: false,
  bits: ANY_WIDTH,
  isReplacing: false,
  replacement: "",
  followsFields: true,
  wantsFocus: false,
}));

type Encodings = Pick<TextQuery, "encoding" | "narrow" | "unitShift">;

/** Only a mark or the user's choice makes it sure that a file is wide text from end to end. */
function fileEncodings({ encoding, isText, isChosen, detection, unitShift } = useText.getState()): Encodings {
  if (!isText) return {};
  const { unitBytes } = encodingOf(encoding);
  if (unitBytes === 1) return { narrow: encoding };
  return isChosen || detection?.basis === "mark" || unitBytes === 4 ? { encoding, unitShift } : {};
}

export function useFileEncodingsLabel(): string {
  const { encoding, narrow = "utf8" } = fileEncodings(useText());
  return encoding ? encodingLabel(encoding) : `${encodingLabel(narrow)} and UTF-16`;
}

function encodingsOf(choice: string): Encodings {
  if (choice === FILE_ENCODING) return fileEncodings();
  return choice === ANY_ENCODING ? {} : { encoding: choice };
}

export const WIDTHS = [8, 16, 24, 32, 64];
const FLOATS = [
  { stem: "f16", bits: 16 },
  { stem: "bf16", bits: 16 },
  { stem: "f32", bits: 32 },
  { stem: "f64", bits: 64 },
];

const typeName = (stem: string, bits: number, endian: Endian) =>
  bits === 8 ? stem : `${stem}${endian === "big" ? "be" : "le"}`;

/** The names of the types of a width, or of any. */
export function numberTypes(width: number): string[] {
  const integers = WIDTHS.flatMap((bits) => ["u", "i"].map((sign) => ({ stem: `${sign}${bits}`, bits })));
  const names = [...integers, ...FLOATS]
    .filter(({ bits }) => width === ANY_WIDTH || bits === width)
    .flatMap(({ stem, bits }) => [typeName(stem, bits, "little"), typeName(stem, bits, "big")]);
  return [...new Set(names)];
}

/**
 * The type that Replace shows and uses. Until the user chooses, it is the narrowest from 16 bits up that holds the
 * value searched for, so that a larger replacement is refused and does not spill into its neighbours.
 */
export function numberTypeOf({ text, replacement, bits: width, numberType }: FindForm, endian: Endian): string {
  if (numberType !== undefined && numberTypes(width).includes(numberType)) return numberType;
  const value = parseInteger(text || "0");
  const float = FLOATS.find(({ bits }) => bits === (width === ANY_WIDTH ? 32 : width));
  if (value === undefined && float) return typeName(float.stem, float.bits, endian);
  const isSigned = (value ?? 0) < 0 || (parseInteger(replacement) ?? 0) < 0;
  const holds = (bits: number) => {
    const { min, max } = integerRange(bits, isSigned);
    return value !== undefined && value >= min && value <= max;
  };
  const bits = width === ANY_WIDTH ? ([16, 32].find(holds) ?? 64) : width;
  return typeName(`${isSigned ? "i" : "u"}${bits}`, bits, endian);
}

/** Undefined if the form asks for no search of bytes. */
export function formQuery(): Query | undefined {
  const { mode, text, encoding, matchesCase, bits } = useFindForm.getState();
  if (!text) return undefined;
  switch (mode) {
    case "hex":
      return { mode, text };
    case "text":
      return { mode, text, ignoreCase: !matchesCase, ...encodingsOf(encoding), endian: presentOrder().endian };
    case "regex":
      return { mode, text, ignoreCase: !matchesCase };
    case "value":
      return { mode, text, bits: bits === ANY_WIDTH ? undefined : bits };
    case "bits":
      return { mode, text, bitOrder: useDecoder.getState().order?.bitOrder };
    case "fields":
      return undefined;
  }
}
