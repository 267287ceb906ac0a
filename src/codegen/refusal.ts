import type { Span } from "../layout/model";

/** A construct that the target cannot express. It learns its place from the innermost field that it passes through. */
export class Unexportable extends Error {
  place?: { readonly path: string; readonly span?: Span };
}

export function refuse(construct: string): never {
  throw new Unexportable(construct);
}

export function placing<T>(path: string, span: Span | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unexportable) error.place ??= { path, span };
    throw error;
  }
}
