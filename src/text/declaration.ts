import { encodingOf, resolveEncoding } from "./encodings";

export interface Declaration {
  /** The name as written. */
  readonly name: string;
  /** Absent if the name is unknown. */
  readonly id: string | undefined;
  readonly line: number;
  readonly style: string;
}

const SEARCHED_BYTES = 1024;

/** The first that matches wins. Python accepts the Emacs and Vim forms, so it comes after them. */
const STYLES = [
  { style: "XML", pattern: /<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)/i },
  { style: "HTML", pattern: /<meta\s[^>]*?charset\s*=\s*["']?([\w.:-]+)/i },
  { style: "CSS", pattern: /^@charset\s+["']([\w.:-]+)/i },
  { style: "Emacs", pattern: /-\*-.*?coding\s*:\s*([\w.-]+).*-\*-/i },
  { style: "Vim", pattern: /\b(?:vim?|ex):.*?\b(?:fileencoding|fenc|encoding|enc)=([\w.-]+)/i },
  { style: "Python", pattern: /^\s*#.*?coding\s*[:=]\s*([\w.-]+)/i },
];

/** Emacs puts the kind of line end after the name. */
const LINE_END_SUFFIX = /-(unix|dos|mac)$/i;

/** The encoding that a file names for itself in its first two lines. */
export function findDeclaration(bytes: Uint8Array, readAs = "latin1"): Declaration | undefined {
  const { text } = encodingOf(readAs).decode(bytes.subarray(0, SEARCHED_BYTES));
  for (const [index, line] of text.split(/\r\n?|\n/, 2).entries()) {
    for (const { style, pattern } of STYLES) {
      const name = pattern.exec(line)?.[1];
      if (name !== undefined) {
        return { name, id: resolveEncoding(name.replace(LINE_END_SUFFIX, "")), line: index + 1, style };
      }
    }
  }
  return undefined;
}
