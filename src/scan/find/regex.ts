import { RE2JS, RE2JSException } from "re2js";
import { ScanError } from "../input";
import { windowCapacity, type Window } from "../tape";
import type { Hit, HitSink, Matcher, Rewrite, Search } from "./query";
import { bytesOf, subjectOf, translate } from "./regex-bytes";

/** A match is certain to be found whole up to this length; a longer one may be cut. */
const MAX_MATCH_BYTES = 16384;
const MAX_REGEX_CHARACTERS = 10_000;

function compile(text: string, ignoreCase: boolean): RE2JS {
  if (!text) throw new ScanError("Give a regular expression, such as v\\d+\\.\\d+.");
  if (text.length > MAX_REGEX_CHARACTERS) {
    throw new ScanError(
      `A regular expression can be at most ${MAX_REGEX_CHARACTERS.toLocaleString("en")} characters long.`,
    );
  }
  const flags = RE2JS.DOTALL | RE2JS.MULTILINE | (ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  try {
    // The text as typed goes first, so that an error quotes the user's own words.
    RE2JS.compile(text, flags);
    return RE2JS.compile(translate(text, ignoreCase), flags);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw new ScanError(error.message.replace("error parsing regexp", "This is no regular expression"));
  }
}

/** Matches do not overlap, and empty ones are passed over. */
function regexMatcher(regex: RE2JS, windowBytes?: number): Matcher {
  let resumeAt = 0;
  function match({ bytes, start, from, to }: Window, sink: HitSink): void {
    const subject = subjectOf(bytes);
    // A yes or no is many times quicker than finding where.
    if (!regex.test(subject)) return;
    const matcher = regex.matcher(subject);
    for (let at = Math.max(from, resumeAt - start); at < to && matcher.find(at) && matcher.start() < to;) {
      const [first, end] = [matcher.start(), matcher.end()];
      at = Math.max(end, first + 1);
      resumeAt = start + at;
      if (end > first && sink.admit()) sink.push({ bitFrom: (start + first) * 8, bitTo: (start + end) * 8, forms: [] });
    }
  }
  return { buffer: new Uint8Array(windowCapacity(MAX_MATCH_BYTES, windowBytes)), reach: MAX_MATCH_BYTES, match };
}

const ESCAPES = new Map(Object.entries({ "\\n": "\n", "\\r": "\r", "\\t": "\t", "\\0": "\0", "\\\\": "\\", $$: "$" }));

/** A replacement is UTF-8 text with `\xNN` for a byte and `$1` for a group. */
function regexRewrite(regex: RE2JS, replacement: string): Rewrite {
  const parts = (replacement.match(/\\x[0-9a-fA-F]{2}|\\[nrt0\\]|\$[\d$]|[^]/gu) ?? []).map((token) => {
    if (token.startsWith("\\x")) return Uint8Array.of(parseInt(token.slice(2), 16));
    if (!/^\$\d$/.test(token)) return new TextEncoder().encode(ESCAPES.get(token) ?? token);
    const group = Number(token[1]);
    if (group > regex.groupCount())
      throw new ScanError(`The expression has no group ${group}. For a dollar sign, type $$.`);
    return group;
  });
  const write = (hit: Hit, old: Uint8Array, window: Window) => {
    // One byte on either side lets `\b`, `^` and `$` see what they saw in the search.
    const at = hit.bitFrom / 8 - window.start;
    const lead = Math.min(at, 1);
    const matcher = regex.matcher(subjectOf(window.bytes.subarray(at - lead, at + old.length + 1)));
    matcher.find(lead);
    return Uint8Array.from(
      parts.flatMap((part) => [...(typeof part === "number" ? bytesOf(matcher.group(part) ?? "") : part)]),
    );
  };
  return (hit, window) => ({ ...hit, write: (old) => write(hit, old, window) });
}

export function regexSearch(text: string, ignoreCase = false): Search {
  const regex = compile(text, ignoreCase);
  return {
    matcher: (windowBytes) => regexMatcher(regex, windowBytes),
    rewrite: (replacement) => regexRewrite(regex, replacement),
  };
}
