import type { Diagnostic } from "./library/types";

/** What was given cannot be used. The message says why, in words for the user. */
export class InputError extends Error {}

/** A diagnostic as `file:line:column: message`. */
export function diagnosticLine({ file, line, column, severity, message }: Diagnostic): string {
  return `${file}:${line}:${column}: ${severity === "warning" ? "warning: " : ""}${message}`;
}

export class LayoutError extends InputError {
  override name = "LayoutError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(diagnosticLine).join("\n"));
  }
}
