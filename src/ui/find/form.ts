import { create } from "zustand";
import type { Query } from "../../scan/find/query";
import { useDecoder } from "../../store/decoder";

export const ANY_ENCODING = "any";
export const ANY_WIDTH = 0;

export const MODES = {
  hex: { label: "Hex", example: "D3 ?? 1?", replacement: "FF ?? 00", help: "Bytes in hex. A ? stands for any digit." },
  text: {
    label: "Text",
    example: "Text",
    replacement: "New text",
    help: "Text in UTF-8 and both orders of UTF-16 at once, or in an encoding you choose.",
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
  readonly replaceError?: string;
  /** Set until the search box has taken the focus. */
  readonly wantsFocus: boolean;
}

export const useFindForm = create<FindForm>(() => ({
  mode: "hex",
  text: "",
  encoding: ANY_ENCODING,
  matchesCase: false,
  bits: ANY_WIDTH,
  isReplacing: false,
  replacement: "",
  wantsFocus: false,
}));

/** Undefined if the form asks for no search of bytes. */
export function formQuery(): Query | undefined {
  const { mode, text, encoding, matchesCase, bits } = useFindForm.getState();
  if (!text) return undefined;
  switch (mode) {
    case "hex":
      return { mode, text };
    case "text":
      return { mode, text, ignoreCase: !matchesCase, encoding: encoding === ANY_ENCODING ? undefined : encoding };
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
