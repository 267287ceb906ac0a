/** GNU, Microsoft and standard attributes, and the macros that stand for them, as far as they bear on layout. */
import { Failure } from "../../failure";
import { annotationKind, SDK_PACKED_WORDS } from "./sdk";
import type { Unit } from "./unit";

export interface Attributes {
  packed?: boolean;
  aligned?: number;
  countedBy?: string;
  /** The size that `mode` gives an integer. */
  modeBytes?: number;
  /** Set by an attribute that would change the layout in a way that is not followed. */
  fault?: Failure;
}

/** Reads a constant, or a type and gives its alignment. */
type AlignmentReader = () => bigint;

const wordSet = (words: string) => new Set(words.split(" "));
const UNSUPPORTED = wordSet(
  "vector_size ext_vector_type neon_vector_type matrix_type scalar_storage_order ms_struct gcc_struct " +
    "no_unique_address empty_bases property randomize_layout address_space",
);
const HARMLESS = wordSet(
  "unused used maybe_unused deprecated unavailable nodiscard warn_unused warn_unused_result may_alias nonstring " +
    "visibility section weak alias noinit persistent progmem transparent_union designated_init flag_enum " +
    "enum_extensibility annotate btf_decl_tag btf_type_tag preserve_access_index noreturn nothrow nonnull const pure " +
    "malloc format cold hot leaf always_inline noinline gnu_inline artificial cdecl stdcall fastcall thiscall " +
    "ms_abi sysv_abi regparm dllimport dllexport selectany novtable uuid restrict noalias thread allocate " +
    "no_init_all warn_if_not_aligned guarded_by abi_tag trivial_abi returns_nonnull alloc_size access",
);
const MODE_BYTES = new Map(Object.entries({ QI: 1, byte: 1, HI: 2, SI: 4, DI: 8, TI: 16 }));
const MAX_ALIGNMENT = 1n << 28n;
/** The names that projects give to their `packed` macro, which is often defined in a header that we were not given. */
const PACKED_MACRO = /^(_\w*[pP]acked\w*|[A-Z\d_]*PACKED[A-Z\d_]*)$/;

const bare = (name: string) => name.replace(/^__(.+)__$/, "$1");

/** Adds the attribute that is next, if one is, to `into`. */
export function readAttribute(unit: Unit, into: Attributes, readAlignment: AlignmentReader): boolean {
  const { stream, abi } = unit;

  function readAligned(): void {
    const { span } = stream.expect("(");
    const value = readAlignment();
    if (value < 0n || value > MAX_ALIGNMENT || (value & (value - 1n)) !== 0n)
      throw new Failure(span, `An alignment is a power of two up to 2^28, not ${value}`);
    if (value) into.aligned = Math.max(into.aligned ?? 1, Number(value));
    stream.expect(")");
  }

  function readList(close: string): void {
    while (!stream.take(close)) {
      if (stream.atEnd || stream.at(";")) throw stream.unexpected(close);
      const { kind, text, span } = stream.next();
      const [name, argument] = [bare(text), bare(stream.peek(1).text)];
      const modeBytes = argument === "pointer" ? abi.pointerBytes : MODE_BYTES.get(argument);
      if (name === "packed") into.packed = true;
      else if (name === "aligned" || name === "align") {
        if (stream.at("(")) readAligned();
        else into.aligned = abi.largestAlign;
      } else if (name === "counted_by") into.countedBy = stream.peek(1).text;
      else if (name === "mode" && modeBytes) into.modeBytes = modeBytes;
      else if (name === "mode" || UNSUPPORTED.has(name))
        into.fault = new Failure(span, `The attribute ${name} is not supported`);
      else if (kind === "word" && !HARMLESS.has(name) && !stream.at("::"))
        unit.doubt(span, `The attribute ${name.slice(0, 80)} is not understood, and is passed over`);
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

/** Takes a word of an SDK that says nothing about layout. Where a name may stand, `__unused;` or `OUT[2]` is one. */
export function takeAnnotation(unit: Unit, mayBeName: boolean): boolean {
  const { stream } = unit;
  const kind = stream.peek().kind === "word" ? annotationKind(stream.peek().text) : undefined;
  const after = stream.peek(1);
  if (!kind || (mayBeName && after.kind !== "word" && !["*", "&", "("].includes(after.text))) return false;
  if (unit.isDeclared() && unit.peekName("type")?.entity) return false;
  stream.next();
  if (kind === "call" && stream.at("(")) stream.skip();
  return true;
}

export function atPackedMacro(unit: Unit): boolean {
  const { kind, text } = unit.stream.peek();
  return kind === "word" && text.length < 80 && PACKED_MACRO.test(text) && !unit.isDeclared();
}

/** As in `PACKED(struct) Name { ... }`. */
export function atKeywordInMacro({ stream }: Unit): boolean {
  return (
    stream.peek(1).text === "(" && ["struct", "union"].includes(stream.peek(2).text) && stream.peek(3).text === ")"
  );
}

/** Takes an undefined word that can only mean `packed`. */
export function takePackedMacro(unit: Unit, into: Attributes): boolean {
  if (!atPackedMacro(unit)) return false;
  const { text, span } = unit.stream.next();
  if (!SDK_PACKED_WORDS.has(text))
    unit.doubt(span, `${text} is not defined, and is taken to mean __attribute__((packed))`);
  if (unit.stream.at("(") && unit.stream.peek(1).kind === "number") unit.stream.skip();
  into.packed = true;
  return true;
}

export const undefinedMacro = (name: string): string =>
  `${name.slice(0, 80)} is not defined, and is passed over. If it changes the layout, #define it above`;

/** Takes an undefined word with its arguments, and warns of it. */
export function passMacro(unit: Unit): void {
  const { text, span } = unit.stream.next();
  unit.doubt(span, undefinedMacro(text));
  if (unit.stream.at("(")) unit.stream.skip();
}

/** How many tokens the next word and its brackets are. */
export function macroLength({ stream }: Unit): number {
  const from = stream.position;
  stream.next();
  if (stream.at("(")) stream.skip();
  const length = stream.position - from;
  stream.position = from;
  return length;
}
