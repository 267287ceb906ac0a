/** The YAML readers of Kaitai Struct's tools let a quoted value or a bracketed list run on at any indentation. */
import { parseDocument, type Document, type YAMLError } from "yaml";

const MAX_JOINS = 32;

const parse = (text: string) => parseDocument(text, { schema: "failsafe", uniqueKeys: false, prettyErrors: false });
const blanked = (text: string) => " ".repeat(text.length);

/** Puts the rest of the value that the error cut short on one line. Every character keeps its offset. */
function joined(text: string, { message, pos: [at] }: YAMLError): string {
  const quote = /^Missing closing (["'])quote/.exec(message)?.[1];
  const bracket = /^Flow .* sufficiently indented and end with a ([\]}])/.exec(message)?.[1];
  const from = text.lastIndexOf("\n", at);
  const to = text.indexOf(quote ?? bracket ?? "\0", at);
  if (from < 0 || to < 0) return text;
  const start = quote ? at : text.lastIndexOf("\n", from - 1) + 1;
  const rest = text.slice(start, to).replace(quote ? /[\r\n]/g : /(?<=\s)#.*|[\r\n]/g, blanked);
  return text.slice(0, start) + rest + text.slice(to);
}

/** Where that does not help, the errors are those of the text as it was written. */
export function parseLeniently(written: string): { document: Document; text: string } {
  const first = parse(written);
  let [document, text] = [first, written];
  for (let left = MAX_JOINS; document.errors[0] && left > 0; left--) {
    const next = joined(text, document.errors[0]);
    if (next === text) break;
    [document, text] = [parse(next), next];
  }
  return document.errors.length > 0 ? { document: first, text: written } : { document, text };
}
