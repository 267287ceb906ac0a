/** Changes to the layout text that the user asks for outside the editor. Each resolves to its refusal, if any. */
import type { Endian } from "../bytes/order";
import { presetText } from "../formats/presets";
import type { Span } from "../layout/model";
import type { Rewrite } from "../layout/rewrite/text";
import { updateLayout, useLayout } from "./layout";

/** Whether a span of the decoded layout is one in text that can be rewritten. */
export function canRewrite(span: Span | undefined): span is Span {
  return useLayout.getState().source.language === "loupe" && span !== undefined && span.file === undefined;
}

async function applyRewrite(rewrite: Rewrite): Promise<string | undefined> {
  const { source } = useLayout.getState();
  const { rewriteLayout } = await import("../layout/rewrite/text");
  const result = await rewriteLayout(source, presetText, rewrite);
  if ("refusal" in result) return result.refusal;
  if (useLayout.getState().source !== source) return "The layout has changed meanwhile. Try again.";
  updateLayout({ text: result.text });
  return undefined;
}

export async function renameField(span: Span, name: string): Promise<string | undefined> {
  const { rename } = await import("../layout/rewrite/rename");
  return applyRewrite(rename(span, name.trim()));
}

/** The text that `retypeField` replaces. */
export async function declaredType(span: Span): Promise<string | undefined> {
  const { writtenType } = await import("../layout/rewrite/retype");
  return writtenType(useLayout.getState().source.text, span);
}

export async function retypeField(span: Span, type: string): Promise<string | undefined> {
  const { retype } = await import("../layout/rewrite/retype");
  return applyRewrite(retype(span, type));
}

/** `inForce` is the order that the field would follow if it were not pinned. */
export async function flipFieldOrder(span: Span, inForce: Endian): Promise<string | undefined> {
  const { flipOrder } = await import("../layout/rewrite/retype");
  return applyRewrite(flipOrder(span, inForce));
}
