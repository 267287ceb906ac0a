import type { Endian } from "../bytes/order";
import { Tally, type Pass } from "./batch";
import type { Extent, ScanInput } from "./input";
import { windowCapacity, windows, type Window } from "./tape";
import { isDoubtfulStart, tieBreak, wideScore } from "./wide";

/** A longer run of text is listed in parts. */
const MAX_STRING_BYTES = 4096;
/** How much of each string is kept for showing. */
const SHOWN_CHARACTERS = 200;

export interface FoundString extends Extent {
  readonly encoding: "ascii" | "utf8" | "utf16le" | "utf16be";
  readonly text: string;
  readonly isCut: boolean;
}

export interface StringsRequest {
  readonly minCharacters: number;
  readonly narrow: "ascii" | "utf8" | undefined;
  /** Nearly any two bytes are a Chinese or Korean character, so those count only under `all`. */
  readonly wide: "alphabets" | "all" | undefined;
  /** Lists only the strings that contain this, in any letter case. */
  readonly filter?: string;
  /** The order of UTF-16 that reads as well in either. */
  readonly endian?: Endian;
  readonly windowBytes?: number;
}

interface Run extends Extent {
  readonly encoding: FoundString["encoding"];
}

/** Finds the first run that starts at or after `from` and before the window's end, or else says where to go on. */
type RunFinder = (window: Window, from: number) => Run | number;

const VISIBLE = /[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}]/u;
const isPlain = (code: number) => (code >= 0x20 && code < 0x7f) || code === 0x09;

/** The length of the printable UTF-8 character of several bytes at `at`, or 0. */
function sequenceBytes(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] ?? 0;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let code = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    const byte = bytes[at + index] ?? 0;
    if ((byte & 0xc0) !== 0x80) return 0;
    code = (code << 6) | (byte & 0x3f);
  }
  const isShortest = code >= (length === 2 ? 0x80 : length === 3 ? 0x800 : 0x10000);
  return isShortest && code <= 0x10ffff && VISIBLE.test(String.fromCodePoint(code)) ? length : 0;
}

function narrowFinder(minCharacters: number, allowsUtf8: boolean): RunFinder {
  return ({ bytes, to }, from) => {
    let start = from;
    while (start < to) {
      let end = start;
      let characters = 0;
      for (; end - start < MAX_STRING_BYTES; characters++) {
        const length = isPlain(bytes[end] ?? 0) ? 1 : allowsUtf8 ? sequenceBytes(bytes, end) : 0;
        if (length === 0) break;
        end += length;
      }
      if (characters >= minCharacters)
        return { from: start, to: end, encoding: end - start > characters ? "utf8" : "ascii" };
      start = end + 1;
    }
    return start;
  };
}

const [NONE, PLAIN, ACCENTED] = [0, 1, 2];
/** Scripts of which a UTF-16 string may use one, beside Latin. */
const ALPHABETS = [
  /\p{sc=Greek}/u,
  /\p{sc=Cyrillic}/u,
  /\p{sc=Armenian}/u,
  /\p{sc=Hebrew}/u,
  /[\u0600-\u06ff]/u,
  /[\u0900-\u097f]/u,
  /\p{sc=Thai}/u,
];
const EAST_ASIAN = /[\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7a3\uff01-\uff9f]/u;
const LATIN = /[\u00a0-\u017f\u1ea0-\u1ef9\u2013-\u2026€™]/u;

/** For each UTF-16 unit: `NONE`, `PLAIN`, `ACCENTED`, or a higher number for each other script. */
function scriptTable(wide: StringsRequest["wide"]): Uint8Array {
  const scripts = [LATIN, ...ALPHABETS, wide === "all" ? EAST_ASIAN : /[\u3041-\u30ff]/u];
  return Uint8Array.from({ length: 0x10000 }, (_, unit) => {
    if (unit < 0x80) return isPlain(unit) ? PLAIN : NONE;
    const character = String.fromCharCode(unit);
    const script = VISIBLE.test(character) ? scripts.findIndex((pattern) => pattern.test(character)) : -1;
    return script < 0 ? NONE : ACCENTED + script;
  });
}

function wideFinder(minCharacters: number, scripts: Uint8Array, inForce?: Endian): RunFinder {
  /** The length in bytes of the text at `start`, or 0. `high` is the index of a unit's high byte. */
  function measure(bytes: Uint8Array, start: number, high: number): number {
    let [end, script, accented, narrow] = [start, NONE, 0, 0];
    for (; end + 1 < bytes.length && end - start < MAX_STRING_BYTES; end += 2) {
      const upper = bytes[end + high] ?? 0;
      const lower = bytes[end + 1 - high] ?? 0;
      const kind = scripts[(upper << 8) | lower] ?? NONE;
      if (kind === NONE || (kind > ACCENTED && script !== NONE && kind !== script)) break;
      if (kind > ACCENTED) script = kind;
      if (kind === ACCENTED) accented++;
      if (isPlain(upper) && isPlain(lower)) narrow++;
      // Small numbers pass for accented letters, and ASCII for Chinese or kana: give up as soon as they dominate.
      if (accented * 4 > end - start + 8 || narrow * 2.5 > end - start + 16) break;
    }
    const characters = (end - start) / 2;
    return characters >= minCharacters && accented * 2 <= characters && narrow < characters * 0.8 ? end - start : 0;
  }

  function score({ bytes, start }: Window, run: Run): number {
    const endian = run.encoding === "utf16le" ? "little" : "big";
    return run.to > run.from ? wideScore(bytes, run, endian) + tieBreak(start + run.from, endian, inForce) : 0;
  }

  return (window, from) => {
    const { bytes, to } = window;
    for (let at = from; at < to; at++) {
      const [first, second] = [bytes[at] ?? 0, bytes[at + 1] ?? 0];
      if (!scripts[(first << 8) | second] && !scripts[(second << 8) | first]) continue;
      if (measure(bytes, at, 1) === 0 && measure(bytes, at, 0) === 0) continue;
      const places = isDoubtfulStart(bytes, at, "big") ? [at, at + 1, at + 3] : [at, at + 1];
      const readings = places.flatMap((place): Run[] => [
        { from: place, to: place + measure(bytes, place, 1), encoding: "utf16le" },
        { from: place, to: place + measure(bytes, place, 0), encoding: "utf16be" },
      ]);
      return readings.reduce((best, run) => (score(window, run) > score(window, best) ? run : best));
    }
    return Math.max(from, to);
  };
}

const utf8 = new TextDecoder("utf-8");
const DECODERS = { ascii: utf8, utf8, utf16le: new TextDecoder("utf-16le"), utf16be: new TextDecoder("utf-16be") };

/** Runs of printable text, in order. */
export async function* findStrings(input: ScanInput, request: StringsRequest): Pass<FoundString> {
  const minCharacters = Math.max(1, request.minCharacters);
  const filter = request.filter?.toLowerCase();
  const scanners = [
    ...(request.narrow ? [narrowFinder(minCharacters, request.narrow === "utf8")] : []),
    ...(request.wide ? [wideFinder(minCharacters, scriptTable(request.wide), request.endian)] : []),
  ].map((find) => ({ find, position: 0 }));
  const tally = new Tally<FoundString>();
  const reach = MAX_STRING_BYTES + 4;
  const buffer = new Uint8Array(windowCapacity(reach, request.windowBytes));

  for await (const window of windows(input, { from: 0, to: input.size }, reach, buffer)) {
    const runs: Run[] = [];
    for (const scanner of scanners) {
      let next = scanner.find(window, scanner.position - window.start);
      for (; typeof next !== "number"; next = scanner.find(window, next.to)) runs.push(next);
      scanner.position = window.start + next;
    }
    const textOf = ({ from, to, encoding }: Run) => DECODERS[encoding].decode(window.bytes.subarray(from, to));
    for (const run of runs.sort((a, b) => a.from - b.from)) {
      if ((filter && !textOf(run).toLowerCase().includes(filter)) || !tally.admit()) continue;
      const text = textOf(run);
      tally.push({
        from: window.start + run.from,
        to: window.start + run.to,
        encoding: run.encoding,
        text: text.slice(0, SHOWN_CHARACTERS),
        isCut: text.length > SHOWN_CHARACTERS,
      });
    }
    yield tally.batch(window.start + window.to, input.size);
  }
}
