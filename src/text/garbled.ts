import type { Encoding } from "./encoding";
import { encodingOf, loadEncoding } from "./encodings";

/** Text that was decoded with the wrong encoding and saved again. */
export interface Garbling {
  /** Such as "UTF-8 read as Windows-1252, twice". */
  readonly chain: string;
  /** Undoes it. Parts of the text that are not garbled this way stay as they are. */
  repair(text: string): string;
}

/** What UTF-8 is commonly misread as, the likelier first. */
const MISREADINGS = [
  "cp1252",
  "latin1",
  "cp1251",
  "cp1250",
  "macroman",
  "cp437",
  "cp850",
  "cp866",
  "koi8r",
  "iso885915",
];
const TIMES = ["", ", twice", ", three times"];
/** The encodings, of other scripts than Latin, that are commonly misread as Western ones. */
const OTHER_SCRIPTS = ["cp1251", "koi8r", "cp866", "cp1253", "iso88597", "cp1255", "cp1256", "cp874"];
const EAST_ASIAN = ["shiftjis", "cp932", "eucjp", "gb18030", "big5", "euckr"];
/** Statistics say little about less text than this. */
const TELLING_LENGTH = 40;

const NON_ASCII_RUN = /[^\0-\x7f]+/g;
/** Real text hardly ever has these pairs, so one is proof even amid text that is right. */
const TELLTALE = /[ÃÂ][^\0-\x7f]|â[€\x80]|ðŸ|ï»¿/;
const IMPLAUSIBLE = /[\p{Cn}\p{Co}\u0700-\u08ff]/u;

const nonAsciiCount = (text: string) => text.replace(/[\0-\x7f]+/g, "").length;

/** The bytes that `wrong` read as this text. Windows reads a byte that its page leaves out as the C1 control. */
function bytesBehind(text: string, wrong: Encoding): Uint8Array | undefined {
  const encoded = wrong.encode(text);
  if (encoded.kind === "bytes") return encoded.bytes;
  const bytes: number[] = [];
  for (const character of text) {
    const code = character.charCodeAt(0);
    const one = wrong.encode(character);
    if (one.kind === "bytes") bytes.push(...one.bytes);
    else if (code < 0xa0 && wrong.decode(Uint8Array.of(code)).invalidAt === 0) bytes.push(code);
    else return undefined;
  }
  return Uint8Array.from(bytes);
}

function undoUtf8Once(text: string, wrong: Encoding): { text: string; garbled: string } {
  let garbled = "";
  const repaired = text.replace(NON_ASCII_RUN, (run) => {
    const bytes = run.length > 1 ? bytesBehind(run, wrong) : undefined;
    const decoded = bytes && encodingOf("utf8").decode(bytes);
    if (!decoded || decoded.invalidAt !== undefined || IMPLAUSIBLE.test(decoded.text)) return run;
    garbled += run;
    return decoded.text;
  });
  return { text: repaired, garbled };
}

function misreadUtf8(text: string, wrong: Encoding): Garbling | undefined {
  let times = 0;
  for (let rest = text; times < TIMES.length; times++) {
    const { text: repaired, garbled } = undoUtf8Once(rest, wrong);
    if (garbled === "" || !(garbled.length * 2 > nonAsciiCount(rest) || TELLTALE.test(garbled))) break;
    rest = repaired;
  }
  if (times === 0) return undefined;
  return {
    chain: `UTF-8 read as ${wrong.label}${TIMES[times - 1]}`,
    repair: (whole) => TIMES.slice(0, times).reduce((rest) => undoUtf8Once(rest, wrong).text, whole),
  };
}

/** Western words have an accent here and there. Words of nothing else are another script in disguise. */
function isMostlyAccents(text: string): boolean {
  const inLongRuns = (text.match(/[\x80-\xff\u0152-\u2122]{3,}/g) ?? []).join("");
  return inLongRuns.length * 2 > nonAsciiCount(text) && new Set(inLongRuns.match(/\p{L}/gu)).size > 1;
}

async function misreadScripts(text: string): Promise<Garbling[]> {
  if (!isMostlyAccents(text)) return [];
  const wrong = bytesBehind(text, encodingOf("latin1")) ? encodingOf("latin1") : await loadEncoding("cp1252");
  const bytes = bytesBehind(text, wrong);
  if (!bytes) return [];
  const { guessEncodings } = await import("./statistics");
  const guessed = guessEncodings(bytes).map(({ id }) => id);
  const cyrillic = (await loadEncoding("cp1251")).decode(bytes).text;
  const isRussianLike = !/[^\0-\x7fА-яЁё«»—–№]|[а-я][А-Я]/.test(cyrillic);
  const ids = isRussianLike && nonAsciiCount(text) < TELLING_LENGTH ? ["cp1251", ...guessed] : guessed;
  const found: Garbling[] = [];
  for (const id of ids.filter((each) => OTHER_SCRIPTS.includes(each) || EAST_ASIAN.includes(each))) {
    const right = await loadEncoding(id);
    if (right.decode(bytes).invalidAt !== undefined) continue;
    const repairLine = (line: string) => {
      const decoded = right.decode(bytesBehind(line, wrong) ?? Uint8Array.of());
      return decoded.text === "" || decoded.invalidAt !== undefined ? line : decoded.text;
    };
    found.push({ chain: `${right.label} read as ${wrong.label}`, repair: (whole) => whole.replace(/.+/g, repairLine) });
  }
  return found;
}

const MAX_EXPLANATIONS = 3;

/** The ways a sample may have been garbled, the likelier first. No two repair it alike. */
export async function explainGarbling(sample: string): Promise<Garbling[]> {
  const text = sample.replace(/^\ufeff/, "");
  if (!/[^\0-\x7f]{2}/.test(text)) return [];
  const wrongs = await Promise.all(MISREADINGS.map(loadEncoding));
  const ofUtf8 = wrongs.flatMap((wrong) => misreadUtf8(text, wrong) ?? []);
  const byResult = new Map<string, Garbling>();
  for (const garbling of ofUtf8.length > 0 ? ofUtf8 : await misreadScripts(text)) {
    const repaired = garbling.repair(text);
    if (!byResult.has(repaired)) byResult.set(repaired, garbling);
  }
  const ranked = [...byResult];
  // Each character of UTF-8 became several, so the repair that leaves the fewest has undone the most.
  if (ofUtf8.length > 0) ranked.sort(([a], [b]) => a.length - b.length);
  const shortest = ranked[0]?.[0].length;
  return ranked
    .filter(([repaired]) => ofUtf8.length === 0 || repaired.length === shortest)
    .slice(0, MAX_EXPLANATIONS)
    .map(([, garbling]) => garbling);
}
