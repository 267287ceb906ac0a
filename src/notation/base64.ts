import { encodingOf } from "../text/encodings";
import { NotationError, quoted } from "./error";
import { readPercent } from "./escapes";
import { blankOut, glance, type Form, type Likelihood } from "./form";

const ARMOUR = /-----(?:BEGIN|END) [\w ]{1,64}-----/g;
const DATA_URL = /^\s*(?:url\()?["']?data:[^,\s]*?(;base64)?,/i;
/** Unpadded Base64 shorter than this is as likely to be a word or a name. */
const TELLING_LENGTH = 20;

export function writeBase64(bytes: Uint8Array): string {
  return btoa(encodingOf("latin1").decode(bytes).text);
}

/** Either alphabet, padded or not. Padded blocks may follow one another. */
export function readBase64(text: string): Uint8Array {
  const body = blankOut(text, ARMOUR);
  const stray = /[^\w+/=\s-]/.exec(body);
  if (stray) throw new NotationError(`${quoted(stray[0])} is not a Base64 character`, text, stray.index);
  let binary = "";
  for (const { 0: block, index } of body.matchAll(/[^=]+/g)) {
    const digits = block.replace(/\s+/g, "").replaceAll("-", "+").replaceAll("_", "/");
    if (digits.length % 4 === 1) {
      const message = "Base64 ends one character into a group of four, so some of it is missing";
      throw new NotationError(message, text, index + block.trimEnd().length - 1);
    }
    binary += atob(digits);
  }
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

function resemblesBase64(text: string): Likelihood | undefined {
  const start = glance(text);
  if (start.startsWith("-----BEGIN ")) return "certain";
  const lines = start.split(/\s*\n\s*/);
  if (!lines.every((line) => /^[\w+/-]+={0,2}$|^==?$/.test(line))) return undefined;
  const width = lines[0]?.length ?? 0;
  if (lines.slice(0, -1).some((line) => line.length !== width || width < TELLING_LENGTH)) return "remote";
  const digits = lines.join("");
  if (digits.endsWith("=") && digits.length % 4 === 0) return "likely";
  if (/^(?:0x)?[0-9a-f_-]+$/i.test(digits) || /^[A-Z]?[a-z_/-]+$/.test(digits)) return "remote";
  const isMixed = /[a-z]/.test(digits) && /[A-Z]/.test(digits) && /\d/.test(digits);
  return isMixed && digits.length >= TELLING_LENGTH ? "likely" : "possible";
}

export const BASE64: Form = {
  id: "base64",
  label: "Base64",
  resembles: resemblesBase64,
  read: (text) => ({ bytes: readBase64(text) }),
};

export const DATA_URL_FORM: Form = {
  id: "data-url",
  label: "Data URL",
  resembles: (text) => (DATA_URL.test(glance(text)) ? "certain" : undefined),
  read(text) {
    const [head, base64] = DATA_URL.exec(text) ?? [];
    if (head === undefined) throw new NotationError("A data URL starts with “data:”, a type and a comma", text, 0);
    const whole = /^\s*data:/i.test(head) ? text : text.trimEnd().replace(/["']?\)?;?$/, "");
    if (!base64) return { bytes: readPercent(whole.trimEnd(), head.length) };
    const body = blankOut(whole, DATA_URL).replace(/%(?:2B|2F|3D)/gi, (escape) => `${decodeURIComponent(escape)}  `);
    return { bytes: readBase64(body) };
  },
};
