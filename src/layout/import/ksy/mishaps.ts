/** What copying a `.ksy` from a page, or writing it by hand, does to its YAML. The parser's own errors do not say so. */
import type { Span } from "../../model";
import type { Diagnostic, LayoutSource } from "../../source";

const ODD_SPACES = /[\u00a0\u2000-\u200b\u202f\u3000]/g;
/** One that indents a line, or follows its hyphen or its key. */
const STRUCTURAL_SPACE = /^[ \t-]*(?:[\w-]+:[ \t]*)?[\u00a0\u2000-\u200b\u202f\u3000]/m;
const FENCES = /^(?:```|~~~).*(?:\r?\n)?/gm;
const LONGEST_LINE = 2000;

const UNQUOTED_CHOICE = `YAML takes the colon of this ?: for the end of a key. Put the expression in quotes`;

const textOf = ({ text, imports }: LayoutSource, file: string | undefined) =>
  file === undefined ? text : (imports?.[file] ?? "");

function fenceIn(text: string, file: string | undefined): Diagnostic | undefined {
  const edits = Array.from(text.matchAll(FENCES), ({ 0: line, index }) => ({
    from: index,
    to: index + line.length,
    insert: "",
  }));
  const [first] = edits;
  if (!first) return undefined;
  const message = "this Markdown code fence is no part of the YAML. Remove it, with any text outside it";
  return {
    severity: "error",
    span: { from: first.from, to: first.from + 3, file },
    message,
    fix: { label: "Remove the fences", edits },
  };
}

function oddSpaceIn(text: string, { from: near, file }: Span): Diagnostic {
  const structural = STRUCTURAL_SPACE.exec(text);
  const edits = Array.from(text.matchAll(ODD_SPACES), ({ index }) => ({ from: index, to: index + 1, insert: " " }));
  const lineStart = text.lastIndexOf("\n", near) + 1;
  const from = structural
    ? structural.index + structural[0].length - 1
    : ((edits.find((edit) => edit.from >= lineStart) ?? edits[0])?.from ?? 0);
  const code = text.charCodeAt(from).toString(16).toUpperCase().padStart(4, "0");
  const message = `this is ${code === "00A0" ? "a no-break space" : "a special space"} (U+${code}), which YAML does not count as a space. Replace it with a plain one`;
  return { severity: "error", span: { from, to: from + 1, file }, message, fix: { label: "Use plain spaces", edits } };
}

/** A `?` and then a colon before a space, in a value without quotes that is on the error's line or runs on to it. */
function unquotedChoice(text: string, { from: at, file }: Span): Diagnostic | undefined {
  const start = Math.max(0, at - LONGEST_LINE);
  const keys =
    /(?<![\w-])(?:value|if|size|pos|io|repeat-expr|repeat-until|switch-on|type|to-string|expr|min|max|eq|valid):\s+(?![\s"'|>{])/g;
  const key = [...text.slice(start, at + LONGEST_LINE).matchAll(keys)].findLast(({ index }) => start + index <= at);
  const from = key ? start + key.index + key[0].length : at;
  const [value] =
    /^[^?#]*\?(?:[^:#]|::)*:(?:[ \t][^\r\n#]*|(?=\r?\n))/.exec(text.slice(from, from + LONGEST_LINE)) ?? [];
  if (!key || !value || from + value.length < at || /^[^?]*:\s/.test(value)) return undefined;
  const span = { from, to: from + value.trimEnd().length, file };
  const isSimple = !/[\n{}]/.test(value) && !value.trimEnd().endsWith(":");
  const edits = [{ from, to: span.to, insert: `'${value.trimEnd().replaceAll("'", "''")}'` }];
  return {
    severity: "error",
    span,
    message: UNQUOTED_CHOICE,
    fix: isSimple ? { label: "Quote it", edits } : undefined,
  };
}

/** The cause of a layout's first error, if it is one of these. `firstErrorOf` compiles other text. */
export function mishapBehind(
  error: Diagnostic,
  source: LayoutSource,
  firstErrorOf: (source: LayoutSource) => Diagnostic | undefined,
): Diagnostic | undefined {
  const { span, message } = error;
  const text = textOf(source, span.file);
  const isAboutYaml = /^not valid YAML|^expected a (single value|map)|^unknown key|^expected :,/.test(message);
  const fence = isAboutYaml ? fenceIn(text, span.file) : undefined;
  if (fence) return fence;
  const plain = text.replace(ODD_SPACES, " ");
  if (plain !== text) {
    const other = firstErrorOf(
      span.file === undefined
        ? { ...source, text: plain }
        : { ...source, imports: { ...source.imports, [span.file]: plain } },
    );
    if (other?.message !== message || other.span.from !== span.from) return oddSpaceIn(text, span);
  }
  return isAboutYaml ? unquotedChoice(text, span) : undefined;
}
