import { useState } from "react";
import type { ArrayInfo } from "../worker/decode/jobs/arrays";
import { useSelectedField } from "./field";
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
export function useArrayChoice(rank: (array: ArrayInfo) => number): ArrayChoice {
  const field = useSelectedField();
  const [choice, setChoice] = useState<{ path?: string; forField?: string; isPicked?: boolean }>({});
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
