/** The actions of the Hex view that ask for something first. One dialog draws them all. */
import { combine, shift } from "../../document/bitwise";
import { readHex } from "../../notation/hex";
import { readOffset } from "../../notation/offset";
import { addBookmark, bookmarkAt } from "../../store/bookmarks";
import { fillSelection, insertFill, resizeTo, transformSelection } from "../../store/reshape";
import { shown, shownSelection } from "../../store/shown";
import { useView } from "../../store/view";
import type { FormId } from "./commands";

const MAX_ROW_BYTES = 256;

interface Input {
  readonly name: string;
  readonly label: string;
  readonly initial: string;
  readonly hint?: string;
  /** Makes it a list to choose from. */
  readonly options?: readonly string[];
}

/** Gives the input of that name, as `read` understands it. What `read` throws is shown at that input. */
export type Ask = <Value>(name: string, read: (text: string) => Value) => Value;

export interface Form {
  readonly action: string;
  readonly ignoresSelection?: boolean;
  readonly inputs: () => readonly Input[];
  readonly run: (ask: Ask) => unknown;
}

function readPattern(text: string): Uint8Array {
  const bytes = readHex(text);
  if (bytes.length === 0) throw new Error("Give at least one byte, such as FF.");
  return bytes;
}

function countReader(least: number, most = Number.MAX_SAFE_INTEGER, base = 0): (text: string) => number {
  return (text) => {
    const count = readOffset(text, { cursor: base, size: shown().size });
    if (count < least) throw new Error(`The least is ${least}.`);
    if (count > most) throw new Error(`The most is ${most}.`);
    return count;
  };
}

const pattern = (label: string, initial: string): Input => ({
  name: "pattern",
  label,
  initial,
  hint: "Hex bytes, repeated as far as needed",
});

function keyed(operator: "xor" | "and" | "or", initial: string): Form {
  const action = operator.toUpperCase();
  return {
    action,
    inputs: () => [pattern("Key", initial)],
    run(ask) {
      const key = ask("pattern", readPattern);
      return transformSelection(action, (bytes) => combine(bytes, operator, key));
    },
  };
}

export const FORMS: Readonly<Record<FormId, Form>> = {
  "raw.fill": {
    action: "Fill",
    inputs: () => [pattern("Pattern", "00")],
    run: (ask) => fillSelection(ask("pattern", readPattern)),
  },
  "raw.insert": {
    action: "Insert",
    inputs: () => [{ name: "count", label: "Number of bytes", initial: "1" }, pattern("Pattern", "00")],
    run: (ask) => insertFill(ask("count", countReader(1)), ask("pattern", readPattern)),
  },
  "raw.resize": {
    action: "Resize",
    ignoresSelection: true,
    inputs: () => [
      {
        name: "size",
        label: "New size",
        initial: String(shown().size),
        hint: "In bytes: 4096, 0x1000 or 4 KiB; +16 or -16",
      },
      pattern("Pad with", "00"),
    ],
    run: (ask) => resizeTo(ask("size", countReader(0, undefined, shown().size)), ask("pattern", readPattern)),
  },
  "raw.xor": keyed("xor", "FF"),
  "raw.and": keyed("and", "7F"),
  "raw.or": keyed("or", "80"),
  "raw.shift": {
    action: "Shift",
    inputs: () => [
      { name: "bits", label: "Number of bits", initial: "1" },
      {
        name: "way",
        label: "Direction",
        initial: "Shift left",
        options: ["Shift left", "Shift right", "Rotate left", "Rotate right"],
      },
      {
        name: "unit",
        label: "Apply to",
        initial: "The whole selection",
        options: ["The whole selection", "Each byte"],
      },
    ],
    run(ask) {
      const bits = ask("bits", countReader(1));
      const way = ask("way", String);
      const isEach = ask("unit", String) === "Each byte";
      const move = {
        bits,
        direction: way.endsWith("left") ? "left" : "right",
        rotates: way.startsWith("Rotate"),
      } as const;
      return transformSelection(`${way} by ${bits}`, (bytes) =>
        shift(bytes, { ...move, unitBytes: isEach ? 1 : bytes.length }),
      );
    },
  },
  "view.rowBytes": {
    action: "Set",
    ignoresSelection: true,
    inputs: () => [
      {
        name: "count",
        label: "Bytes in a row",
        initial: String(useView.getState().hexRowBytes ?? 16),
        hint: "A record's size lines its fields up",
      },
    ],
    run: (ask) => useView.setState({ hexRowBytes: ask("count", countReader(1, MAX_ROW_BYTES)) }),
  },
  "bookmark.name": {
    action: "Save",
    inputs: () => [{ name: "name", label: "Name", initial: bookmarkAt(shownSelection().from)?.name ?? "" }],
    run(ask) {
      const { from, to } = bookmarkAt(shownSelection().from) ?? shownSelection();
      addBookmark({ from, to: Math.max(to, from + 1), name: ask("name", (text) => text.trim()) || "Unnamed" });
    },
  },
};
