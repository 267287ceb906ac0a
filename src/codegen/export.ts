import type { Layout } from "../layout/model";
import type { Diagnostic } from "../layout/source";
import { visibleText } from "../text/visible";
import { cHeader } from "./c";
import { generate } from "./functions";
import { PYTHON } from "./python";
import { Unexportable } from "./structs";
import { type TargetId, TARGETS } from "./targets";
import { TYPESCRIPT } from "./typescript";

export type Exported = { readonly code: string } | { readonly error: Diagnostic };

const GENERATORS: Record<TargetId, (layout: Layout, title: string) => string> = {
  python: (layout, title) => generate(layout, PYTHON, title),
  typescript: (layout, title) => generate(layout, TYPESCRIPT, title),
  c: cHeader,
};

/** `title` names the layout in the opening comment. A construct that the target lacks gives an error that names it. */
export function exportLayout(layout: Layout, target: TargetId, title: string): Exported {
  try {
    return { code: GENERATORS[target](layout, title) };
  } catch (error) {
    if (!(error instanceof Unexportable)) throw error;
    const { path, span = { from: 0, to: 0 } } = error.place ?? {};
    const message = visibleText(
      `${path ? `${path}: ` : ""}the ${TARGETS[target].label} export cannot express ${error.message}`,
    );
    return { error: { severity: "error", span, message } };
  }
}
