/** GNU, Microsoft and standard attributes, as far as they bear on layout. */
import { Fault } from "../fault";
import type { Scope } from "./scope";

export interface Attributes {
  packed?: boolean;
  aligned?: number;
  countedBy?: string;
  /** Set by an attribute that would change the layout in a way that is not followed. */
  fault?: Fault;
}

/** Reads a constant, or a type and gives its alignment. */
type AlignmentReader = () => bigint;

const UNSUPPORTED = new Set([
  "vector_size",
  "ext_vector_type",
  "mode",
  "scalar_storage_order",
  "ms_struct",
  "gcc_struct",
]);
const MAX_ALIGNMENT = 1n << 28n;
/** The names that projects give to their `packed` macro, which is often defined in a header that we were not given. */
const PACKED_MACRO = /^(_\w*[pP]acked\w*|[A-Z\d_]*PACKED[A-Z\d_]*)$/;

/** Adds the attribute that is next, if one is, to `into`. */
export function readAttribute(scope: Scope, into: Attributes, readAlignment: AlignmentReader): boolean {
  const { stream } = scope;

  function readAligned(): void {
    const { span } = stream.expect("(");
    const value = readAlignment();
    if (value < 0n || value > MAX_ALIGNMENT || (value & (value - 1n)) !== 0n)
      throw new Fault(span, `An alignment is a power of two up to 2^28, not ${value}`);
    if (value) into.aligned = Math.max(into.aligned ?? 1, Number(value));
    stream.expect(")");
  }

  function readList(close: string): void {
    while (!stream.take(close)) {
      if (stream.atEnd || stream.at(";")) throw stream.unexpected(close);
      const { text, span } = stream.next();
      const name = text.replace(/^__(.+)__$/, "$1");
      if (name === "packed") into.packed = true;
      else if (name === "aligned" || name === "align") {
        if (stream.at("(")) readAligned();
        else into.aligned = scope.abi.largestAlign;
      } else if (name === "counted_by") into.countedBy = stream.peek(1).text;
      else if (UNSUPPORTED.has(name)) into.fault = new Fault(span, `The attribute ${name} is not supported`);
      if (stream.at("(")) stream.skip();
    }
  }

  if (stream.take("_Alignas", "alignas")) readAligned();
  else if (stream.take("__attribute__", "__attribute")) {
    stream.expect("(");
    stream.expect("(");
    readList(")");
    stream.expect(")");
  } else if (stream.take("__declspec")) {
    stream.expect("(");
    readList(")");
  } else if (stream.at("[") && stream.peek(1).text === "[") {
    stream.position += 2;
    readList("]");
    stream.expect("]");
  } else return false;
  return true;
}

export function atPackedMacro(scope: Scope): boolean {
  const { kind, text } = scope.stream.peek();
  return kind === "word" && text.length < 80 && PACKED_MACRO.test(text) && !scope.typeNamed(text);
}

/** Takes an undefined word that can only mean `packed`. */
export function takePackedMacro(scope: Scope, into: Attributes): boolean {
  if (!atPackedMacro(scope)) return false;
  const { text, span } = scope.stream.next();
  if (text !== "__packed") scope.warn(span, `${text} is not defined, and is taken to mean __attribute__((packed))`);
  into.packed = true;
  return true;
}
