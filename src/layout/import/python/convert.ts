/** Python to `.loupe` text: a bare `struct` format or dtype, or code that uses `struct`, NumPy or `ctypes`. */
import type { Span } from "../../model";
import type { Diagnostic } from "../../source";
import { attempt, Failure } from "../../failure";
import type { PythonDialect } from "../recognise";
import { ZERO } from "./amount";
import { dtypeOf } from "./dtype";
import { Follower } from "./follow";
import { formatOf } from "./library";
import { type Element, partsOf } from "./record";
import { Script } from "./script";
import { parsePython } from "./syntax";
import { isShown, isTyped, type Read, type Step, type Value } from "./value";
import { writeLayout } from "./write";

/** The spans of the warnings and of the error are in the Python. */
export type Conversion =
  { readonly text: string; readonly warnings: readonly Diagnostic[] } | { readonly error: Diagnostic };

const MAX_CHARACTERS = 1_000_000;
const CODE = /['"‘“]|\w\.\w|\w\w\(|dtype|_fields_/;
const ORIGINS = { struct: "Python struct format", dtype: "NumPy dtype", ctypes: "Python ctypes", raw: "Python" };

/** `dialect` says what a bare string is, and what counts where the text has several things. */
export function pythonToLoupe(text: string, dialect: PythonDialect): Conversion {
  const script = new Script(text);
  const result = attempt(() => {
    if (text.length > MAX_CHARACTERS)
      throw new Failure(
        { from: 0, to: 0 },
        `This is longer than the limit of ${MAX_CHARACTERS.toLocaleString("en")} characters`,
      );
    const bare = text.replace(/#.*|`/g, (comment) => " ".repeat(comment.length));
    const whole = { from: 0, to: text.length };
    const steps = CODE.test(bare)
      ? stepsOf(script, dialect, whole)
      : [described(script, { kind: "string", text: bare, span: whole }, dialect)];
    const [only, ...others] = steps.filter((step) => isTyped(step) && isShown(step));
    const family = only?.kind === "read" && others.length === 0 ? only.family : "raw";
    const spelling = CODE.test(bare)
      ? only?.kind === "read" && family === "struct"
        ? only.format?.text
        : undefined
      : bare;
    return writeLayout(script, steps, ORIGINS[family] + (spelling ? `: ${spelling.trim()}` : ""));
  });
  if (result instanceof Failure) return { error: result.diagnostic };
  return { text: result, warnings: [...script.warnings.values()].sort((a, b) => a.span.from - b.span.from) };
}

function stepsOf(script: Script, dialect: PythonDialect, whole: Span): readonly Step[] {
  const follower = new Follower(script);
  const { steps: made } = script;
  const stop = attempt(() => follower.follow(parsePython(script.text)));
  const [broken] = follower.faults;
  if (stop instanceof Failure) {
    script.steps = made.filter(({ id }) => id <= follower.lastFinishedId);
    // A line that does not parse is the likelier cause of a name that is not known after it.
    if (!script.steps.some((step) => isTyped(step) && isShown(step)))
      throw broken && /not defined|not a NumPy|not a ctypes/.test(stop.message) ? broken : stop;
    script.warn(stop.span, `${stop.message}. The script is followed no further`);
  }
  const steps = mainReads(script, dialect) ?? mainDefinition(script, dialect);
  const last = dialect === "struct" ? follower.results.find(isLiteral) : follower.results.findLast(isLiteral);
  if (!steps && broken) throw broken;
  for (const { span, message } of follower.faults) script.warn(span, `${message}. The line is left out`);
  if (steps) return steps;
  if (!last) throw new Failure(whole, `There is no ${dialect === "struct" ? "format" : "dtype"} here`);
  for (const other of follower.results.filter(
    (each) => each.kind === "string" && each !== last && last.kind === "string",
  ))
    warnUnused(script, other.span, last.span);
  return [described(script, last, last.kind === "string" ? dialect : "dtype")];
}

function isLiteral(value: Value): boolean {
  if (value.kind === "string") return !/[a-z]{3} [a-z]{2}/.test(value.text);
  return value.kind === "unknown" ? value.name !== "" : /^(?:list|tuple|dict|ctype)$/.test(value.kind);
}

/** The steps of one source: the first that `struct` reads, or the last that NumPy does. */
function mainReads(script: Script, dialect: PythonDialect): Step[] | undefined {
  const typed = script.steps.filter((step) => isTyped(step) && isShown(step));
  const main = dialect === "struct" ? typed[0] : typed.at(-1);
  if (!main) return undefined;
  const { source } = main;
  for (const { span } of typed.filter((step) => step.source !== source))
    script.warn(span, `${script.quote(span)} is left out, since it reads other bytes than ${script.quote(main.span)}`);
  if (source.madeBy)
    script.warn(
      source.madeBy,
      `${script.quote(source.madeBy)} is not followed: the layout describes the bytes that it gives`,
    );
  return script.steps.filter((step) => step.source === source);
}

function warnUnused(script: Script, span: Span, main: Span): void {
  script.warn(span, `${script.quote(span)} is left out: the layout is that of ${script.quote(main)}`);
}

/** With no read in the script: the first format, or the last type. */
function mainDefinition(script: Script, dialect: PythonDialect): Step[] | undefined {
  const { definitions, mentionedTypes } = script;
  const format = definitions.find(({ kind }) => kind === "packed") ?? definitions.find(({ kind }) => kind === "struct");
  const type = definitions.findLast(({ kind }) => kind === "dtype" || kind === "ctype") ?? mentionedTypes.at(-1);
  const main = dialect === "struct" ? (format ?? type) : (type ?? format);
  if (!main) return undefined;
  const read = described(script, main, main === format ? "struct" : "dtype");
  // An array of a struct, and a class that extends it, share its columns.
  const keyOf = (element: Element) => ("columns" in element ? (element.columns[0] ?? element) : element.spelling);
  const parts = new Set(partsOf(read.element, main.span).map(keyOf));
  for (const other of definitions) {
    const text =
      other.kind === "packed"
        ? other.format.text
        : other.kind === "struct" && other.format.kind === "string"
          ? other.format.text
          : undefined;
    const isPart =
      other.kind === "dtype" || other.kind === "ctype" ? parts.has(keyOf(other.element)) : text === read.format?.text;
    if (!isPart) warnUnused(script, other.span, main.span);
  }
  return [read];
}

/** A format or a type, as a read of records from the start of a file. */
function described(script: Script, value: Value, dialect: PythonDialect): Read {
  const { span } = value;
  const place = { source: { id: 0 }, start: ZERO, shape: [], span };
  if (dialect !== "struct")
    return script.draft({ ...place, family: value.kind === "ctype" ? "ctypes" : "dtype", element: dtypeOf(value) });
  const format = value.kind === "packed" ? value.format : formatOf(script, value, span);
  return script.draft({ ...place, family: "struct", element: format.record, format });
}
