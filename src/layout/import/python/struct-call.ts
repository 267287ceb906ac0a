/** Finds the format, and names for its values, in pasted Python. */
import type { Span } from "../../model";
import { Fault } from "../fault";
import { isSymbol, lastName, type PythonToken, pythonTokens } from "./tokens";

export interface Target {
  /** Absent for `_`, and for what is no plain name. */
  readonly name?: string;
  /** `*rest` takes the values that the others leave. */
  readonly isStarred: boolean;
  readonly span: Span;
}

export interface StructCall {
  /** Adjacent strings are one format. */
  readonly pieces: readonly Pick<PythonToken, "text" | "span">[];
  readonly targets: readonly Target[];
}

const FUNCTIONS = new Set(["unpack", "unpack_from", "iter_unpack", "pack", "pack_into", "Struct", "calcsize"]);

export function findStructCall(text: string): StructCall {
  if (!/['"‘“]/.test(text)) return { pieces: [{ text, span: { from: 0, to: text.length } }], targets: [] };
  const tokens = pythonTokens(text);
  const calls = tokens.flatMap((token, at) =>
    token.kind === "name" && FUNCTIONS.has(lastName(token.text)) && isSymbol(tokens[at + 1], "(") ? [at] : [],
  );
  const isUnpack = (at: number) => lastName(tokens[at]?.text ?? "").includes("unpack");
  const call = calls.find(isUnpack) ?? calls[0];
  const start = formatStart(tokens, call, calls[0]);
  const end = tokens.findIndex((token, at) => at > start && token.kind !== "string");
  const pieces = tokens.slice(start, end < 0 ? undefined : end);
  const after = tokens[end];
  if (start < 0) throw new Fault({ from: 0, to: text.length }, "There is no format here");
  if (after && isSymbol(after, "%+*."))
    throw new Fault(after.span, "This format is worked out when the program runs. Write it out as one string");
  if (call === undefined) return { pieces, targets: [] };
  return { pieces, targets: isUnpack(call) ? assignedNames(tokens, call) : packedNames(tokens, call) };
}

/** The call's own string, else the one assigned to the variable that it names, else that of a `Struct`, else the first. */
function formatStart(tokens: readonly PythonToken[], ...calls: (number | undefined)[]): number {
  for (const call of calls) {
    const argument = call === undefined ? undefined : tokens[call + 2];
    if (call !== undefined && argument?.kind === "string") return call + 2;
    const assigned = tokens.findIndex(
      (token, at) =>
        token.kind === "string" && isSymbol(tokens[at - 1], "=") && tokens[at - 2]?.text === argument?.text,
    );
    if (assigned >= 0) return assigned;
  }
  return tokens.findIndex((token) => token.kind === "string");
}

/** Splits at the commas outside brackets, up to the first bracket that closes. */
function splitTargets(tokens: readonly PythonToken[]): Target[] {
  const groups: PythonToken[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += isSymbol(token, "([{") ? 1 : isSymbol(token, ")]}") ? -1 : 0;
    if (depth < 0) break;
    if (depth === 0 && isSymbol(token, ",")) groups.push([]);
    else groups.at(-1)?.push(token);
  }
  return groups.flatMap((group) => {
    // `self.width` and `header["width"]` both name `width`.
    const word = group.findLast(({ kind }) => kind === "name" || kind === "string");
    const name = word && lastName(word.text);
    if (!group[0]) return [];
    return [
      { name: name === "_" ? undefined : name, isStarred: isSymbol(group[0], "*"), span: (word ?? group[0]).span },
    ];
  });
}

function assignedNames(tokens: readonly PythonToken[], call: number): Target[] {
  const line = tokens.slice(tokens.findLastIndex(({ kind }, at) => at < call && kind === "newline") + 1, call);
  const isLoop = line[0]?.text === "for" && line.at(-1)?.text === "in";
  if (!isLoop && !isSymbol(line.at(-1), "=")) return [];
  const left = line.slice(isLoop ? 1 : 0, -1);
  return splitTargets(isSymbol(left[0], "([") ? left.slice(1) : left);
}

function packedNames(tokens: readonly PythonToken[], call: number): Target[] {
  if (tokens[call + 2]?.kind !== "string" || lastName(tokens[call]?.text ?? "") !== "pack") return [];
  return splitTargets(tokens.slice(call + 2)).slice(1);
}
