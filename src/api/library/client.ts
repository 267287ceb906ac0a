/** The library as its caller meets it: arguments are checked and copied at the call, and calls wait their turn. */
import type { Given } from "../../edit/build/given";
import type { EditRequest } from "../../edit/request";
import { InputError, LayoutError } from "../errors";
import type { LayoutRequest } from "../layout";
import type { FileService, LayoutChoice } from "./service";
import type * as Library from "./types";

type Service = Omit<FileService, "load">;

export interface Connection {
  readonly service: Service;
  readonly preset: string | undefined;
  /** Set where the service is in a worker. */
  readonly calls?: WorkerCalls;
  readonly disconnect?: () => void;
}

/** How Node, or a browser, reaches the engine. */
export interface Engine {
  diagnose(request: LayoutRequest): Promise<readonly Library.Diagnostic[]>;
  open(source: string | Blob | Uint8Array<ArrayBuffer>, choice: LayoutChoice): Promise<Connection>;
}

/** The calls that a worker has yet to answer, so that they reject if it is lost. */
export class WorkerCalls {
  private readonly waiting = new Set<(error: Error) => void>();
  private loss: Error | undefined;

  constructor(private readonly onBusy?: (isBusy: boolean) => void) {}

  watch<T>(send: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.loss) throw this.loss;
      const answer = send();
      this.waiting.add(reject);
      this.onBusy?.(true);
      void answer.then(resolve, reject).finally(() => {
        this.waiting.delete(reject);
        this.onBusy?.(this.waiting.size > 0);
      });
    });
  }

  lose(error: Error): void {
    this.loss ??= error;
    for (const reject of this.waiting) reject(this.loss);
  }
}

const MAX_DEPTH = 1024;

/** Also tells what was made in another realm, such as a frame. */
const tagOf = (value: unknown) => Object.prototype.toString.call(value).slice("[object ".length, -1);

function copyOfBytes(value: unknown): Uint8Array<ArrayBuffer> | undefined {
  // The tag is what tells the type.
  if (tagOf(value) === "Uint8Array") return new Uint8Array(value as Uint8Array);
  return tagOf(value) === "ArrayBuffer" ? new Uint8Array(value as ArrayBuffer).slice() : undefined;
}

/** Null and undefined give nothing, so a member keeps its value. */
function givenOf(value: unknown, path: string, depth = 0): Given | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value === "string") return { kind: "typed", text: value };
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean")
    return { kind: "native", value };
  if (depth > MAX_DEPTH) throw new InputError(`${path}: the value holds itself, or is nested past ${MAX_DEPTH} levels`);
  const bytes = copyOfBytes(value);
  if (bytes) return { kind: "native", value: bytes };
  const inner = (each: unknown) => givenOf(each, path, depth + 1);
  // A typed array's tag ends in Array too.
  if (tagOf(value).endsWith("Array")) return { kind: "list", items: Array.from(value as ArrayLike<unknown>, inner) };
  if (tagOf(value) !== "Object") throw new InputError(`${path}: a value of type ${tagOf(value)} cannot be stored`);
  const members = new Map<string, Given>();
  for (const [name, member] of Object.entries(value)) {
    const given = inner(member);
    if (given) members.set(name, given);
  }
  return { kind: "record", members };
}

/** What an option may be: one of some words, or a value that passes a test. */
type Rule = readonly string[] | { readonly wanted: string; readonly test: (value: unknown) => boolean };

const isString = (value: unknown) => typeof value === "string";
const STRING = { wanted: "a string", test: isString };
const BOOLEAN = { wanted: "true or false", test: (value: unknown) => typeof value === "boolean" };
const ORDER_RULES = { endian: ["little", "big"], bitOrder: ["msb", "lsb"] };
const EDIT_RULES = { force: BOOLEAN, repair: BOOLEAN };
const OPEN_RULES = {
  ...ORDER_RULES,
  layout: {
    wanted: "a preset's id, or what compile() resolves to",
    test: (value: unknown) => isString(value) || value instanceof Layout,
  },
};
const COMPILE_RULES = {
  ...ORDER_RULES,
  language: ["loupe", "c", "ksy", "struct", "dtype"],
  name: STRING,
  type: STRING,
  abi: STRING,
  shortEnums: BOOLEAN,
  defines: {
    wanted: 'an array such as ["DEBUG", "SIZE=4"]',
    test: (value: unknown) => Array.isArray(value) && value.every(isString),
  },
  imports: {
    wanted: "an object with the text of each file",
    test: (value: unknown) => tagOf(value) === "Object" && Object.values(Object(value)).every(isString),
  },
};

/** A copy without what is undefined. A mistyped option is refused: ignoring it would give wrong values. */
function checked<Options extends object>(options: Options | undefined, rules: Record<keyof Options, Rule>): Options {
  const known = new Map<string, Rule>(Object.entries(rules));
  const shape = `{ ${[...known.keys()].join(", ")} }`;
  if (options !== undefined && (tagOf(options) !== "Object" || options instanceof Layout))
    throw new InputError(`The options must be an object: ${shape}.`);
  const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const rule = known.get(name);
    if (!rule) throw new InputError(`There is no option ${name}. The options are ${shape}.`);
    if ("test" in rule ? rule.test(value) : rule.some((word) => word === value)) continue;
    throw new InputError(`${name} must be ${"test" in rule ? rule.wanted : `one of ${rule.join(", ")}`}.`);
  }
  // Each entry has passed its rule.
  return Object.fromEntries(given) as Options;
}

function text(value: unknown, what: string): string {
  if (typeof value === "string") return value;
  throw new InputError(`${what} must be a string, not ${tagOf(value)}.`);
}

function layoutText(saved: string): string {
  // What UTF-16 becomes when it is read as UTF-8.
  if (saved.includes("\0"))
    throw new InputError("The layout has a NUL character. If its file is UTF-16, decode it so.");
  return saved.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}

class Layout {
  readonly #request: LayoutRequest;

  constructor(
    request: LayoutRequest,
    readonly warnings: readonly Library.Diagnostic[],
  ) {
    this.#request = request;
  }

  static requestOf(layout: unknown): LayoutRequest | undefined {
    return layout instanceof Layout ? layout.#request : undefined;
  }
}

class BinaryFile implements Library.BinaryFile {
  readonly preset: string | undefined;
  readonly #connection: Connection;
  #last: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  constructor(connection: Connection) {
    this.preset = connection.preset;
    this.#connection = connection;
  }

  async get<T>(path = "") {
    text(path, "A path");
    // The caller vouches for the type.
    return (await this.#inTurn((service) => service.get(path))) as T | undefined;
  }

  async field(path: string) {
    text(path, "A path");
    return this.#inTurn((service) => service.field(path));
  }

  async count(path: string) {
    text(path, "A path");
    return this.#inTurn((service) => service.count(path));
  }

  elements<T>(path: string): AsyncIterableIterator<T> {
    return this.#iterate(this.#inTurn(async (service) => service.begin(text(path, "A path"))));
  }

  problems() {
    return this.#inTurn((service) => service.problems());
  }

  async set(path: string, value: Library.Input, options?: Library.EditOptions) {
    const given = typeof value === "string" ? value : givenOf(value, text(path, "A path"));
    if (given === undefined) throw new InputError(`${path}: ${value} cannot be stored`);
    return this.#edit({ kind: "set", path, value: given }, options);
  }

  async append(path: string, value?: Library.Input, options?: Library.EditOptions) {
    const given = typeof value === "string" ? value : givenOf(value, text(path, "A path"));
    return this.#edit({ kind: "insert", path, value: given }, options);
  }

  async remove(path: string, options?: Library.EditOptions) {
    return this.#edit({ kind: "remove", path }, options);
  }

  bytes() {
    return this.#inTurn((service) => service.bytes());
  }

  stream() {
    const chunks = this.#iterate<Uint8Array<ArrayBuffer>>(this.#inTurn((service) => service.begin(undefined)));
    return new ReadableStream<Uint8Array<ArrayBuffer>>({
      async pull(controller) {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: async () => void (await chunks.return()),
    });
  }

  async save(path: string) {
    text(path, "A path");
    return { warnings: await this.#inTurn((service) => service.save(path)) };
  }

  close() {
    this.#closing ??= this.#inTurn((service) => service.close()).finally(this.#connection.disconnect);
    return this.#closing;
  }

  #edit(request: EditRequest & { readonly path: string }, options: Library.EditOptions | undefined) {
    text(request.path, "A path");
    const copy = checked(options, EDIT_RULES);
    return this.#inTurn((service) => service.edit(request, copy));
  }

  #inTurn<T>(send: (service: Service) => Promise<T>): Promise<T> {
    if (this.#closing) return Promise.reject(new InputError("The file is closed."));
    const { service, calls } = this.#connection;
    const turn = this.#last.then(() => (calls ? calls.watch(() => send(service)) : send(service)));
    this.#last = turn.catch(() => undefined);
    // A promise of the caller's own, so that a rejection which nobody handles is still reported.
    return turn.then();
  }

  #iterate<T>(begun: Promise<number>): AsyncGenerator<T, void> {
    // It is reported by the first step of the iteration.
    begun.catch(() => undefined);
    return this.#batches(begun);
  }

  async *#batches<T>(begun: Promise<number>): AsyncGenerator<T, void> {
    const cursor = await begun;
    try {
      for (let batch; (batch = await this.#inTurn((service) => service.next(cursor)));) {
        // The caller vouches for the type.
        for (const item of batch) yield item as T;
      }
    } finally {
      if (!this.#closing) await this.#inTurn((service) => service.end(cursor));
    }
  }
}

export function libraryOn(engine: Engine): Pick<typeof Library, "compile" | "open"> {
  return {
    async compile(source, options) {
      const {
        name = "layout",
        language = "loupe",
        imports = {},
        defines = [],
        ...rest
      } = checked(options, COMPILE_RULES);
      const request = {
        ...rest,
        name,
        language,
        text: layoutText(text(source, "A layout's text")),
        defines: [...defines],
        imports: Object.fromEntries(Object.entries(imports).map(([file, saved]) => [file, layoutText(saved)])),
      };
      const diagnostics = await engine.diagnose(request);
      if (diagnostics.some(({ severity }) => severity === "error")) throw new LayoutError(diagnostics);
      // The mark that the declared type has is there only to keep other objects out.
      return new Layout(request, diagnostics) as unknown as Library.Layout;
    },

    async open(source, options) {
      const { layout, ...order } = checked(options, OPEN_RULES);
      const isBlob = tagOf(source) === "Blob" || tagOf(source) === "File";
      const input = typeof source === "string" || isBlob ? (source as string | Blob) : copyOfBytes(source);
      if (input === undefined)
        throw new InputError(`open() takes a path, a Blob or a Uint8Array, not ${tagOf(source)}.`);
      const choice = { ...order, layout: typeof layout === "string" ? layout : Layout.requestOf(layout) };
      return new BinaryFile(await engine.open(input, choice));
    },
  };
}
