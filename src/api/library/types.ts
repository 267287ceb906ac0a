/** The published declarations. The build copies this file as it is, so it imports nothing and holds no code. */

/** An enum is its label where it has one. A link to a struct is `{ $ref: path }`. */
export type Value = number | bigint | boolean | string | Uint8Array | null | Value[] | { [name: string]: Value };

export interface ByteOrder {
  /** Replaces the layout's top-level byte order. */
  readonly endian?: "little" | "big";
  /** Replaces the layout's top-level bit order. */
  readonly bitOrder?: "msb" | "lsb";
}

export interface CompileOptions extends ByteOrder {
  /** "loupe" by default. "struct" and "dtype" are Python's: a bare format, or the code around it. */
  readonly language?: "loupe" | "c" | "ksy" | "struct" | "dtype";
  /** The file name that messages give the text. One such as `a.hpp` makes a header C++. */
  readonly name?: string;
  /** The text of each file that is imported or included, by that name. Presets need none. */
  readonly imports?: Readonly<Record<string, string>>;
  /** The struct to repeat, where the layout has no top-level field. */
  readonly type?: string;
  /** The ABI that C types follow, such as "arm". */
  readonly abi?: string;
  /** Each `NAME` or `NAME=VALUE`, as a C compiler's `-D`. */
  readonly defines?: readonly string[];
  /** As a C compiler's `-fshort-enums`. */
  readonly shortEnums?: boolean;
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 1, in characters. */
  readonly column: number;
  readonly message: string;
}

/** Its message has a line for each diagnostic: `file:line:column: message`. */
export declare class LayoutError extends Error {
  constructor(diagnostics: readonly Diagnostic[]);
  readonly diagnostics: readonly Diagnostic[];
}

declare const COMPILED: unique symbol;

/** What `compile` gives. It serves any number of files. */
export interface Layout {
  readonly [COMPILED]: true;
  readonly warnings: readonly Diagnostic[];
}

export interface OpenOptions extends ByteOrder {
  /** A compiled layout or a preset's id. Without one, a preset is detected. */
  readonly layout?: Layout | string;
}

export interface Field {
  /** As the file has it: `items[-1]` becomes `items[4]`. */
  readonly path: string;
  readonly type: string;
  /** The first byte that the field touches. */
  readonly offset: number;
  /** How many bytes it touches. */
  readonly size: number;
  /** Only where it starts or ends inside a byte. The offset counts from the start of that first byte. */
  readonly bits?: { readonly offset: number; readonly size: number };
  /** Only inside compressed or transformed bytes: the field whose decoded bytes `offset` counts in. */
  readonly within?: string;
}

export interface Problem {
  readonly path: string;
  /** In bytes of the file. */
  readonly offset: number;
  readonly size: number;
  readonly message: string;
}

export interface EditOptions {
  /** Makes an edit that would change other fields or cause a problem, with a warning. */
  readonly force?: boolean;
  /** False writes the field alone, and leaves lengths, offsets and checksums as they are. */
  readonly repair?: boolean;
}

/** A change that an edit made necessary, with both values as the field view shows them. */
export interface Repair {
  readonly path: string;
  readonly reason: "length" | "count" | "offset" | "padding" | "derived" | "added" | "removed";
  readonly before: string;
  readonly after: string;
}

export interface EditResult {
  readonly repairs: Repair[];
  readonly warnings: string[];
}

/** A value to store: objects give members, arrays and typed arrays give elements, and what is left out stays. */
export type Input = number | bigint | boolean | string | object;

/** Calls take effect in the order in which they are made, awaited or not. Edits stay in memory until they are saved. */
export interface BinaryFile {
  /** The id of the preset that reads the file, whether named or detected. */
  readonly preset: string | undefined;
  /** The value at a path, or of the whole file; undefined if the field is absent. `T` is not checked. */
  get<T = Value>(path?: string): Promise<T | undefined>;
  /** Where a field lies; undefined if it is absent. */
  field(path: string): Promise<Field | undefined>;
  /** How many elements an array has. */
  count(path: string): Promise<number>;
  /** An array's elements as they are at this call, read in batches. `T` is not checked. */
  elements<T = Value>(path: string): AsyncIterableIterator<T>;
  /** Checks the whole file. */
  problems(): Promise<Problem[]>;
  /** An edit that is refused rejects, and changes nothing. */
  set(path: string, value: Input, options?: EditOptions): Promise<EditResult>;
  /** Adds an element to an array. Without a value, it has defaults. */
  append(path: string, value?: Input, options?: EditOptions): Promise<EditResult>;
  /** Removes an element, such as `items[2]`. */
  remove(path: string, options?: EditOptions): Promise<EditResult>;
  /** The whole file with its edits, in memory. */
  bytes(): Promise<Uint8Array<ArrayBuffer>>;
  /** The file with the edits made before this call, at any size. */
  stream(): ReadableStream<Uint8Array<ArrayBuffer>>;
  /** In Node. Writes a file whole or not at all; it may be the one that is open. */
  save(path: string): Promise<{ readonly warnings: string[] }>;
  /** Any later call rejects, as does an iteration or a stream that has not ended. */
  close(): Promise<void>;
}

/** Rejects with a `LayoutError` where the text has errors. */
export declare function compile(text: string, options?: CompileOptions): Promise<Layout>;

/** Opens a path (in Node), a Blob or a copy of some bytes. */
export declare function open(
  source: string | Blob | Uint8Array | ArrayBuffer,
  options?: OpenOptions,
): Promise<BinaryFile>;
