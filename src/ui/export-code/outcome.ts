import { presetText } from "../../formats/presets";
import { compileLayout } from "../../layout/compile";
import { exportLayout } from "../../codegen/export";
import { type TargetId, TARGETS } from "../../codegen/targets";
import { identifier } from "../../layout/names";
import type { Span } from "../../layout/model";
import { type LayoutInUse, layoutTitle } from "../../store/layout";

export type Outcome =
  | { readonly kind: "code"; readonly code: string; readonly fileName: string }
  /** `span` is a place in the main layout text. */
  | { readonly kind: "refused"; readonly message: string; readonly span?: Span };

/** A stem that Python can import, and that hides none of its own modules. */
function stemOf({ origin }: LayoutInUse): string {
  const name = origin.kind === "preset" ? origin.id : "name" in origin ? origin.name.replace(/\.\w+$/, "") : "";
  return [
    identifier(name)
      .replace(/^_+|_+$/g, "")
      .replace(/^\d/, "_$&")
      .toLowerCase(),
    "layout",
  ]
    .filter(Boolean)
    .join("_");
}

export async function outcomeOf(inUse: LayoutInUse, target: TargetId): Promise<Outcome> {
  const { layout, diagnostics } = await compileLayout(inUse.source, presetText);
  const { origin } = inUse;
  const title = origin.kind === "preset" ? origin.id : "name" in origin ? layoutTitle(origin) : "a layout";
  const exported = layout && exportLayout(layout, target, title);
  if (exported && "code" in exported)
    return { kind: "code", code: exported.code, fileName: `${stemOf(inUse)}.${TARGETS[target].extension}` };
  const { message = "", span } = exported?.error ?? diagnostics.find(({ severity }) => severity === "error") ?? {};
  return {
    kind: "refused",
    message: exported ? message : `The layout has an error: ${message}`,
    span: span && span.file === undefined && span.to > 0 ? span : undefined,
  };
}
