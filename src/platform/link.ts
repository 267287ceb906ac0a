/** The fragment of a shared link, written and read. */
import { deflate, inflate } from "../bytes/deflate";
import { memorySource } from "../bytes/source";
import type { LayoutSource } from "../layout/source";
import { readBase64, writeBase64 } from "../notation/base64";
import { decodeSavedText } from "../text/saved";
import { readChoices } from "./choices";

const MIB = 1024 * 1024;
/** Chromium opens no longer address. */
export const MAX_LINK_LENGTH = 2 * MIB;
export const MAX_LINK_DATA_BYTES = 16 * MIB;
/** The layout and its imports together. */
const MAX_LINK_TEXT_BYTES = 8 * MIB;
const MAX_LINK_IMPORTS = 256;

const CHOICE_KEYS = { language: "lang", endian: "endian", bitOrder: "bitorder", abi: "abi", type: "type" } as const;

export interface Link {
  /** With a `preset`, the text is left out. */
  readonly source: LayoutSource;
  readonly preset?: string;
  readonly data?: Uint8Array;
  readonly name?: string;
  readonly at?: number;
}

/** Its message is for the user. */
export class LinkError extends Error {}

function damaged(reason: string): LinkError {
  return new LinkError(`This link is damaged or cut short: ${reason}. Ask for it again, and copy all of it.`);
}

function pack(content: Uint8Array | string): string {
  const packed = deflate("deflate", typeof content === "string" ? new TextEncoder().encode(content) : content);
  return writeBase64(packed).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Undefined if the content is larger than `maxBytes`. */
function unpack(encoded: string, what: string, maxBytes: number): Uint8Array | undefined {
  const digits = encoded.replace(/={1,2}$/, "");
  if (!/^[\w-]*$/.test(digits)) throw damaged(`its ${what} holds a character that does not belong`);
  if (digits.length % 4 === 1) throw damaged(`its ${what} ends early`);
  const { bytes, state } = inflate("deflate", memorySource(readBase64(digits)), maxBytes);
  if (state.kind === "tooLarge") return undefined;
  if (state.kind !== "done") throw damaged(`its ${what} ${state.kind === "cut" ? "ends early" : "cannot be unpacked"}`);
  return bytes;
}

function tooLarge(what: string, maxBytes: number): never {
  throw new LinkError(`This link is refused: its ${what} unpacks to more than the limit of ${maxBytes / MIB} MiB.`);
}

/** The bytes come last, so that a cut anywhere in a link with bytes is noticed. */
export function writeLink({ source, preset, data, name, at }: Link): string {
  const texts = [source.text, ...Object.values(source.imports ?? {})];
  if (new Blob(texts).size > MAX_LINK_TEXT_BYTES)
    throw new LinkError(`A link holds at most ${MAX_LINK_TEXT_BYTES / MIB} MiB of layout text.`);
  const pairs: (readonly [string, string | undefined])[] = [
    ["v", "1"],
    preset ? ["preset", preset] : ["layout", pack(source.text)],
    [CHOICE_KEYS.language, source.language === "loupe" ? undefined : source.language],
    ...(["endian", "bitOrder", "abi", "type"] as const).map((key) => [CHOICE_KEYS[key], source[key]] as const),
    ...(source.defines ?? []).map((define) => ["define", define] as const),
    ["shortenums", source.shortEnums ? "1" : undefined],
    ...Object.entries(source.imports ?? {}).map(([file, text]) => ["import", `${file}:${pack(text)}`] as const),
    ["name", name],
    ["at", at?.toString()],
    ["data", data && pack(data)],
  ];
  const present = pairs.flatMap(([key, value]) => (value === undefined ? [] : [[key, value]]));
  return `#${new URLSearchParams(present).toString().replaceAll("+", "%20").replaceAll("%3A", ":")}`;
}

function readOffset(text: string | null): number | undefined {
  if (text === null) return undefined;
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw damaged("its offset is not a number");
}

async function readSource(keys: URLSearchParams): Promise<LayoutSource> {
  let room = MAX_LINK_TEXT_BYTES;
  const readText = (encoded: string, what: string) => {
    const bytes = unpack(encoded, what, room) ?? tooLarge("layout", MAX_LINK_TEXT_BYTES);
    room -= bytes.length;
    return decodeSavedText(bytes);
  };
  const layout = keys.get("layout");
  const text = layout === null ? "" : await readText(layout, "layout");
  const entries = keys.getAll("import");
  if (entries.length > MAX_LINK_IMPORTS)
    throw new LinkError(`This link is refused: it has more than the limit of ${MAX_LINK_IMPORTS} imports.`);
  const imports: [string, string][] = [];
  for (const entry of entries) {
    const colon = entry.lastIndexOf(":");
    if (colon < 1) throw damaged("an import has no name or no text");
    imports.push([entry.slice(0, colon), await readText(entry.slice(colon + 1), "import")]);
  }
  try {
    const choices = readChoices((key) => {
      if (key === "defines") return keys.getAll("define");
      if (key === "shortEnums") return !/^(0|false|no|off)$/i.test(keys.get("shortenums") ?? "0");
      return keys.get(CHOICE_KEYS[key]);
    });
    return { ...choices, text, imports: imports.length ? Object.fromEntries(imports) : undefined };
  } catch (error) {
    throw error instanceof Error ? damaged(error.message) : error;
  }
}

/** Undefined for a fragment that is no link. Rejects with a `LinkError`. */
export async function readLink(fragment: string): Promise<Link | undefined> {
  const keys = new URLSearchParams(fragment.replace(/^#/, "").replaceAll("+", "%2B"));
  if (!["v", "layout", "preset", "data"].some((key) => keys.has(key))) return undefined;
  const version = keys.get("v") ?? "";
  if (!/^[1-9]\d{0,3}$/.test(version)) throw damaged("it has no version");
  if (version !== "1") throw new LinkError(`This link is of version ${version}, and needs a newer Byteloupe.`);
  const preset = keys.has("layout") ? undefined : keys.get("preset") || undefined;
  const data = keys.get("data");
  if (!keys.has("layout") && !preset && data === null) throw damaged("it holds no layout");
  return {
    source: await readSource(keys),
    preset,
    data:
      data === null ? undefined : (unpack(data, "data", MAX_LINK_DATA_BYTES) ?? tooLarge("data", MAX_LINK_DATA_BYTES)),
    name: keys.get("name") || undefined,
    at: readOffset(keys.get("at")),
  };
}
