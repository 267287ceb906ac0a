import type { Language } from "../source";

const PYTHON_DIALECTS = ["struct", "dtype", "ctypes"] as const;
export type PythonDialect = (typeof PYTHON_DIALECTS)[number];
export type PastedLanguage = Language | PythonDialect;

export const isPython = (language: PastedLanguage): language is PythonDialect =>
  PYTHON_DIALECTS.some((dialect) => dialect === language);

/** Signs are looked for this far into the text. */
const SAMPLE_CHARACTERS = 200_000;

const COMMENTS = /\/\*[^]*?(?:\*\/|$)|\/\/.*/g;
const KSY = /^(meta|seq|types|instances):([ \t\u00a0]*(#.*)?$|[ \t\u00a0]+(\{ ?id:|\[ ?\{))/m;
/** Strings, and the comments of Python and of C. */
const INERT = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\*[^]*?(?:\*\/|$)|(?:\/\/|#).*/g;
const PYTHON_SIGNS: readonly (readonly [PythonDialect, RegExp])[] = [
  ["ctypes", /\b_fields_ ?[:=]|\b_fields_\s{1,40}=|\.from_buffer(_copy)?\(/],
  [
    "struct",
    /\bstruct\.\w+ ?\(|\b(Struct|calcsize|(iter_)?unpack(_from)?|pack(_into)?) ?\(\s{0,99}[bf]?['"‘“]|\bint\.from_bytes\(/,
  ],
  [
    "dtype",
    /\bdtype\s{0,9}[=(]|\b(fromfile|frombytes|frombuffer|fromstring|memmap|newbyteorder) ?\(|\b(np|numpy)\.ndarray\(|\.view\(['"n]/,
  ],
  ["struct", /^(?![^;]*;[ \t]*(\r?\n|$))[^]*?\b(Struct|(iter_)?unpack(_from)?)\(/],
];
/** The start of a definition in C or in Loupe, which Python never has. */
const BRACED_TYPE = /^[ \t]*(typedef[ \t]|(struct|union|enum|namespace)\b[\w \t]*(\(.*\) ?)?(\{|$))|\}[ \t]*;/m;
const STRUCT_FORMAT = /^[@=<>!]?(\s*(\d*[xcbB?hHiIlLqQnNefdspPFD]|[@=<>!]))+$/;
const DTYPE_LITERAL = /^(\w+ ?= ?)?(\[\s*\(\s*\(?['"]|\{\s*['"])|^(np|numpy)\.\w+$/;
const DTYPE_PART =
  /^[<>=|]?(\d*|\([\d ]*\))[<>=|]?([biufcSUVMma]\d+(\[\w+\])?|(u?int|float|complex)\d+|[?bBhHiIlLqQefdgFD])$/;
/** Comments, prompts and fences around a bare format or dtype. */
const PYTHON_DRESSING = /#.*|^(>>>|\.\.\.) |^```\w*|`/gm;
const DIRECTIVE = /^[ \t]*#[ \t]*(include|define|if|ifn?def|pragma)\b/m;
const C_FENCE = /^```(c|cpp|c\+\+|h|arduino)\r?$/im;
/** What no C header holds, outside its functions. */
const LOUPE_ONLY =
  /(^|[;{])[ \t]*(endian\s*[\w(]|bitorder\s|abi\s+\w+;|import\s|let\s+\w+\s*=|(text|digits|skip|align)\()|\b(until|via|size)\s?\(|\b[uif]\d+[lb]e\s|\[\[(hex|flags)|\bbytes\s+\w+\[/m;
/** C++ and the SDKs' macros, whose methods may look like Loupe's clauses, and whose structs may lack the word. */
const CPP_OR_SDK =
  /\b(public|private|protected):\s|\bconstexpr\s+\w|\benum\s+class\s+\w|\bstd::(u?int\d+_t|array|size_t)\b|\) const ?[;{]|^void \w+ ?\(|^template ?<|^class \w+[\w :,]{0,200}\s?\{|\b(__PACKED|MBED_PACKED|PACK_STRUCT_|__packed\b)/m;
const C_ONLY = /__attribute__|__declspec|_Alignas|\bextern\s|\btypedef\s+(struct|union|enum)\b/;
const C_TYPES = /\b(unsigned|int|short|long|float|double|u?int\d+_t|size_t|__[us]\d+|__[lb]e\d+|D?WORD|BYTE)[\s*]/;

/** Guesses the language of text that was pasted as a whole layout. Where nothing speaks against it, that is `.loupe`. */
export function recogniseLayout(pasted: string): PastedLanguage {
  const text = pasted.slice(0, SAMPLE_CHARACTERS).trim();
  if (KSY.test(text)) return "ksy";
  const dialect = pythonDialect(text);
  if (dialect) return dialect;
  if (DIRECTIVE.test(text) || C_FENCE.test(text)) return "c";
  const code = text.replace(COMMENTS, " ").replace(PYTHON_DRESSING, " ").trim();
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

  if (CPP_OR_SDK.test(code.replace(INERT, " "))) return "c";
  if (LOUPE_ONLY.test(code) || !/\b(struct|union)\b/.test(code)) return "loupe";
  return C_ONLY.test(code) || (C_TYPES.test(code) && !hasTopLevelField(code)) ? "c" : "loupe";
}

function pythonDialect(text: string): PythonDialect | undefined {
  const code = text.replace(INERT, (piece) => (/^['"]/.test(piece) ? '""' : " "));
  return BRACED_TYPE.test(code) ? undefined : PYTHON_SIGNS.find(([, sign]) => sign.test(code))?.[0];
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
