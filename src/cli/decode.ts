import { isFault } from "../api/file";
import { jsonOf } from "../inspect/json";
import { outlineOf } from "../inspect/outline";
import { Query, QueryError } from "../inspect/query";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";
import { abiHints, openFile } from "./layout";
import type { LayoutOptions } from "./layout-options";
import { print } from "./output";
import { problemLines } from "./report";

export interface DecodeOptions extends LayoutOptions {
  readonly path?: readonly string[];
  readonly where?: string;
  readonly format: "tree" | "json" | "csv";
}

type FilterModule = typeof import("../inspect/filter");

function* pieces(query: Query, format: DecodeOptions["format"]): Generator<string> {
  if (format === "csv") return yield* query.csv();
  for (const match of query.matches()) {
    if (!match) {
      yield "";
    } else if (format === "json") {
      yield* match.node ? jsonOf(match.node) : ["null"];
      yield "\n";
    } else {
      yield* match.node ? outlineOf(match.node) : [`${visibleText(match.path)} is absent\n`];
    }
  }
}

function failureOf(error: unknown, filter: FilterModule | undefined, where = ""): unknown {
  if (filter && error instanceof filter.FilterError) {
    const lines = where.slice(0, error.at).split("\n");
    return new Failure(`--where:${lines.length}:${[...(lines.at(-1) ?? "")].length + 1}: ${error.reason}`);
  }
  if (error instanceof QueryError) return new Failure(error.message);
  return isFault(error) ? new Failure(error.message, 1) : error;
}

export async function decode(input: string, { path: paths = [""], where, format, ...options }: DecodeOptions) {
  const { file, named } = await openFile(input, options);
  const { tree, source } = file;
  const warn = (message: string) => console.error(visibleText(`warning: ${message}`));
  const problems = new Set<string>();
  // It brings the whole compiler.
  const filter = where === undefined ? undefined : await import("../inspect/filter");
  try {
    const filters = filter?.filtersOf(where ?? "");
    for (const query of paths.map((path) => new Query(tree.root, path, filters, warn))) {
      await print(pieces(query, format));
      for (const line of problemLines(query)) problems.add(line);
    }
  } catch (error) {
    throw failureOf(error, filter, where);
  }
  if (problems.size > 0) throw new Failure([...problems, ...(await abiHints(named, source.size))].join("\n"), 1);
}
