import { useEffect, useState } from "react";
import { create } from "zustand";
import type { ArrayInfo } from "../worker/decode/jobs/arrays";
import type { TableQuery } from "../worker/decode/jobs/table";
import { useSelectedField } from "./field";
import { useFile } from "./file";
import { useJob } from "./job";

export interface ArrayChoice {
  readonly all: readonly ArrayInfo[];
  readonly chosen: ArrayInfo | undefined;
  readonly isLoading: boolean;
  /** The user picked it from the list, which should therefore keep the focus. */
  readonly isPicked: boolean;
  readonly choose: (path: string) => void;
  /** Call before selecting a field from inside the view, so that the view stays on its array. */
  readonly stayFor: (path: string) => void;
}

interface Choice {
  readonly path?: string;
  readonly forField?: string;
  readonly isPicked?: boolean;
}

/** What the table and the plot keep while another tab is shown. */
interface TablesState {
  /** By the array's path. */
  readonly queries: ReadonlyMap<string, TableQuery>;
  readonly choices: { readonly table?: Choice; readonly plot?: Choice };
  readonly mode: "rows" | "figures";
  /** The array in the table, while that is in sight. */
  readonly shownPath?: string;
}

const FRESH: TablesState = { queries: new Map(), choices: {}, mode: "rows" };

export const useTables = create<TablesState>(() => FRESH);

export function startTables(): void {
  useFile.subscribe(({ file }, before) => file?.id !== before.file?.id && useTables.setState(FRESH));
}

export function setTableQuery(query: TableQuery): void {
  useTables.setState(({ queries }) => ({ queries: new Map(queries).set(query.path, query) }));
}

/** Undefined where an array's table is neither filtered nor sorted. */
export function arrangementOf(path: string): TableQuery | undefined {
  const query = useTables.getState().queries.get(path);
  return query?.sort || query?.filter.trim() ? query : undefined;
}

/** The element of an array, and the column in it, that a path leads to. */
export function placeIn(arrayPath: string, path: string): { index: number; column: string } | undefined {
  const [, digits, column = ""] =
    (path.startsWith(arrayPath) && /^\[(\d+)\]\.?(.*)$/.exec(path.slice(arrayPath.length))) || [];
  return digits === undefined ? undefined : { index: Number(digits), column };
}

/**
 * The array that a view shows: the one that the user chose, or that lies around the field selected since. `rank` says
 * how well an array suits the view, 0 being not at all; among equals the innermost wins, or else the file's first.
 */
export function useArrayChoice(view: "table" | "plot", rank: (array: ArrayInfo) => number): ArrayChoice {
  const field = useSelectedField();
  const [choice, setChoice] = useState<Choice>(() => ({ ...useTables.getState().choices[view], isPicked: false }));
  useEffect(() => useTables.setState(({ choices }) => ({ choices: { ...choices, [view]: choice } })), [view, choice]);
  const nearby = field ? [...field.ancestors, field.path].reverse() : [];
  const inner = field?.kind === "array" ? field.path : field?.path.replace(/\[\d+\][^[]*$/, "");
  const around = [choice.path, inner === field?.path && field?.kind !== "array" ? undefined : inner];
  const { value, isRunning } = useJob("arrays", { around: around.filter((path) => path !== undefined) });
  const all = (value ?? []).filter((array) => rank(array) > 0);
  const best = (arrays: readonly ArrayInfo[]) => arrays.toSorted((a, b) => rank(b) - rank(a))[0];
  const selected =
    all.find(({ path }) => path === field?.path) ??
    best(nearby.flatMap((near) => all.filter(({ path }) => path === near)));
  const kept = all.find(({ path }) => path === choice.path);
  const chosen = (choice.forField === field?.path ? kept : undefined) ?? selected ?? kept ?? best(all);
  if (chosen && chosen === selected && chosen.path !== choice.path) setChoice({ path: chosen.path });
  const used = useJob("usedColumns", chosen && { path: chosen.path }).value;
  const narrowed = chosen && used?.path === chosen.path ? { ...chosen, ...used } : undefined;
  return {
    all,
    chosen: narrowed && rank(narrowed) > 0 ? narrowed : chosen,
    isPicked: choice.isPicked === true && chosen === kept,
    isLoading: value === undefined && isRunning,
    choose: (path) => setChoice({ path, forField: field?.path, isPicked: true }),
    stayFor: (path) => setChoice({ path: chosen?.path, forField: path }),
  };
}
