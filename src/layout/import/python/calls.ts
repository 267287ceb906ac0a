/** Calls of what a script does not define: methods of its values, and functions that are known by name or not at all. */
import { Failure } from "../../failure";
import { Amount } from "./amount";
import { ctypeIn } from "./ctypes";
import {
  callLibrary,
  FILE_METHODS,
  fileMethod,
  fillArray,
  filledArray,
  formatOf,
  overlay,
  STRUCT_FUNCTIONS,
} from "./library";
import { arrayMethod, newByteOrder } from "./numpy";
import { isStored, stringMethod } from "./operators";
import { Call, type Script } from "./script";
import type { Value } from "./value";

/** Modules whose `open` gives other bytes than the file's. */
const DECOMPRESSORS = /^(?:gzip|bz2|lzma|zstd|zstandard|lz4|frame)$/;
const HARMLESS = /^(?:print|repr|type|isinstance|hasattr|fstat|stat|exists|isfile|format|info|debug)$/;
/** What makes other bytes of those that it is given. */
const TRANSFORMS =
  /decompress|decrypt|decode|inflate|reversed|unescape|unstuff|xor|^(?:load|replace|r?split|[lr]?strip|r?partition|translate|remove(?:pre|suf)fix)$/;
const RECORD_MODULES = /^(?:rec|records)$/;

export function callNamed(script: Script, name: string, call: Call): Value | undefined {
  const [first, ...others] = call.args;
  if (name !== "reshape" || first?.kind !== "read") return callLibrary(script, name, call);
  return arrayMethod(script, first.read, name, new Call(others, call.keywords, call.span, call.span));
}

export function callMethod(script: Script, of: Value, name: string, call: Call): Value | undefined {
  const { span } = call;
  const type = ctypeIn(of);
  if (type && /^from_buffer(?:_copy)?$/.test(name)) {
    const [source, offset] = call.bind(script, "source offset");
    return overlay(script, type, script.bytesOf(source), offset, span);
  }
  const [code, ...others] = call.args;
  const isCast = name === "cast" && code?.kind === "string" && others.length + call.keywords.size === 0;
  const cast = isCast ? formatOf(script, code, span).elementAt(0) : undefined;
  if (cast) return filledArray(script, cast, script.bytesOf(of), span);
  switch (of.kind) {
    case "unknown":
      if (name.startsWith("from_buffer") || (name === "newbyteorder" && of.name))
        throw new Failure(of.span, `${script.quote(of.span)} is not defined here. Paste its definition too`);
      if (name === "view" && call.args.length + call.keywords.size === 1 && code?.kind !== "number")
        return callLibrary(script, "frombuffer", call.after(of));
      if (FILE_METHODS.test(name)) return fileMethod(script, script.fileOf(of), name, call);
      if (name === "open" && DECOMPRESSORS.test(of.name))
        return script.open({ id: script.identity(), madeBy: span }, Amount.of(0), span);
      if (name === "open" && !/^(?:io|os|builtins)$/.test(of.name)) return script.open(of.source, Amount.of(0), span);
      if (
        name.includes("unpack") &&
        Object.hasOwn(STRUCT_FUNCTIONS, name) &&
        of.name !== "struct" &&
        call.args[0]?.kind !== "string"
      )
        throw new Failure(of.span, `${script.quote(of.span)} is not defined here. Paste its definition too`);
      if (/^(?:tobytes|getvalue)$/.test(name)) return of;
      return callNamed(script, RECORD_MODULES.test(of.name) ? `rec.${name}` : name, call);
    case "file":
      return fileMethod(script, of, name, call);
    case "struct":
      return Object.hasOwn(STRUCT_FUNCTIONS, name) ? STRUCT_FUNCTIONS[name]?.(script, call.after(of)) : undefined;
    case "dtype":
      return name === "newbyteorder"
        ? newByteOrder(script, of.element, call)
        : fillArray(script, of.element, name, call);
    case "string":
      if (name === "read_bytes") return { kind: "bytes", ...script.bytesOf(of), span };
      return name === "open"
        ? script.open(script.sourceOf(of), Amount.of(0), span)
        : stringMethod(script, of, name, call);
    case "read":
      return arrayMethod(script, of.read, name, call);
    case "bytes":
      if (name === "decode") return { ...of, span };
      if (FILE_METHODS.test(name)) return fileMethod(script, script.fileOver(of), name, call);
      return name === "tobytes" ? of : undefined;
    case "part":
      return /^(?:decode|r?strip|item|hex)$/.test(name) ? of : undefined;
    case "dict":
      if (name !== "items") return undefined;
      script.spend(of.entries.size, span);
      return {
        kind: "list",
        items: [...of.entries].map(([text, value]) => ({
          kind: "tuple",
          items: [{ kind: "string", text, span }, value],
          span,
        })),
        span,
      };
    // eslint-disable-next-line no-restricted-syntax -- A method of any other value is not followed.
    default:
      return undefined;
  }
}

/** A call that is not followed may move a file's cursor, make new bytes of old ones, or name a dtype. */
export function callUnknown(script: Script, callee: Value, call: Call): Value {
  const { span, ownSpan } = call;
  const name = callee.kind === "method" || callee.kind === "unknown" ? callee.name : "";
  const receiver = callee.kind === "method" ? [callee.of] : [];
  const given = [...receiver, ...call.args, ...call.keywords.values()];
  const type = call.keywords.get("dtype") ?? (name === "astype" ? call.args[0] : undefined);
  if (type) script.mentionedTypes.push(type);
  if (HARMLESS.test(name)) return script.unknown(span);
  for (const value of given) script.loseCursor(value, span);
  if (receiver[0] && isStored(receiver[0])) return script.notApplied(receiver[0], ownSpan);
  if (receiver[0]?.kind === "dtype")
    script.warn(ownSpan, `${script.quote(ownSpan)} is not understood, and is left out`);
  const isNumpy = receiver[0]?.kind === "unknown" && /^(?:np|numpy)$/.test(receiver[0].name);
  if (isNumpy && script.replaced !== null) for (const value of call.args) script.notApplied(value, span);
  const isMade = given.some(({ kind }) => kind === "bytes" || kind === "file") || TRANSFORMS.test(name);
  return script.unknown(span, "", isMade ? span : undefined);
}
