import type { Language } from "../source";

export type PastedLanguage = Language | "struct" | "dtype";

/** Signs are looked for this far into the text. */
const SAMPLE_CHARACTERS = 200_000;

const COMMENTS = /\/\*[^]*?(?:\*\/|$)|\/\/.*/g;
const KSY = /^(meta|seq|types|instances):[ \t]*(#.*)?$/m;
const STRUCT_CALL = /\b(struct\.\w+|Struct|(iter_)?unpack(_from)?)\(/;
const STRUCT_FORMAT = /^[@=<>!]?(\s*(\d*[xcbB?hHiIlLqQnNefdspPFD]|[@=<>!]))+$/;
const DTYPE_LITERAL = /\bdtype\s{0,9}[=(]|^(\w+ ?= ?)?(\[\s*\(\s*\(?['"]|\{\s*['"])|^(np|numpy)\.\w+$/;
const DTYPE_PART =
  /^[<>=|]?(\d*|\([\d ]*\))[<>=|]?([biufcSUVMma]\d+(\[\w+\])?|(u?int|float|complex)\d+|[?bBhHiIlLqQefdgFD])$/;
const DIRECTIVE = /^[ \t]*#[ \t]*(include|define|if|ifn?def|pragma)\b/m;
/** What no C header holds, outside its functions. */
const LOUPE_ONLY =
  /(^|[;{])[ \t]*(endian\s*[\w(]|bitorder\s|abi\s+\w+;|import\s|let\s+\w+\s*=|(text|digits|skip|align)\()|\b(until|via|size)\s?\(|\b[uif]\d+[lb]e\s|\[\[(hex|flags)|\bbytes\s+\w+\[/m;
const C_ONLY = /__attribute__|__declspec|_Alignas|\bextern\s|\btypedef\s+(struct|union|enum)\b/;
const C_TYPES = /\b(unsigned|int|short|long|float|double|u?int\d+_t|size_t|__[us]\d+|__[lb]e\d+|D?WORD|BYTE)[\s*]/;

/** Guesses the language of text that was pasted as a whole layout. Where nothing speaks against it, that is `.loupe`. */
export function recogniseLayout(pasted: string): PastedLanguage {
  const text = pasted.slice(0, SAMPLE_CHARACTERS).trim();
  if (KSY.test(text)) return "ksy";
  if (DIRECTIVE.test(text)) return "c";
  const code = text.replace(COMMENTS, " ").trim();
  if (STRUCT_CALL.test(code) && !code.includes("{")) return "struct";
  if (DTYPE_LITERAL.test(code)) return "dtype";

  const bare = /^(?:\w+ ?= ?)?b?(['"])(.*)\1$/.exec(code)?.[2] ?? code;
  const isWord = /^[a-z]+$/.test(code);
  if (bare.length < 2000 && !isWord && STRUCT_FORMAT.test(bare)) return "struct";
  const parts = bare
    .replace(/,(?=[\d, ]{0,40}\))/g, " ")
    .replace(/,$/, "")
    .split(",");
  // A lone `u8` is more likely the start of a layout than a 64-bit dtype.
  if (!isWord && !/^[uif]\d+$/.test(code) && parts.every((part) => DTYPE_PART.test(part.trim()))) return "dtype";

  if (LOUPE_ONLY.test(code) || !/\b(struct|union)\b/.test(code)) return "loupe";
  return C_ONLY.test(code) || (C_TYPES.test(code) && !hasTopLevelField(code)) ? "c" : "loupe";
}

function hasTopLevelField(code: string): boolean {
  let depth = 0;
  const outside = code.replace(/[{}]|[^{}]+/g, (piece) => {
    depth += piece === "{" ? 1 : piece === "}" ? -1 : 0;
    return depth === 0 ? piece : "";
  });
  return outside
    .split(";")
    .some((statement) =>
      /^(?!(typedef|struct|union|enum|static|const|using|namespace)\b)\w[^(}]*$/.test(statement.trim()),
    );
}
