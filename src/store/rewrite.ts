/** Changes to the layout text that the user asks for outside the editor. Each resolves to its refusal, if any. */
import type { Endian } from "../bytes/order";
import { presetText } from "../formats/presets";
import type { Span } from "../layout/model";
import type { Rewrite } from "../layout/rewrite/text";
import type { LayoutSource } from "../layout/source";
import { counted } from "../text/counted";
import { askDecoder } from "./decoder";
import { updateLayout, useLayout } from "./layout";
import { dismissNotice, notify } from "./notices";

const NOTICE = "rewrite";

/** Whether a span of the decoded layout is one in text that can be rewritten. */
export function canRewrite(span: Span | undefined): span is Span {
  return useLayout.getState().source.language === "loupe" && span !== undefined && span.file === undefined;
}

/** Rewrites `base`, and puts the result in the place of `source` unless the layout is another by then. */
async function applyRewrite(
  rewrite: Rewrite,
  source = useLayout.getState().source,
  base = source,
): Promise<string | undefined> {
  const { rewriteLayout } = await import("../layout/rewrite/text");
  const result = await rewriteLayout(base, presetText, rewrite);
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

function sizeText(bits: number): string {
  return bits % 8 === 0 ? counted(bits / 8, "byte") : counted(bits, "bit");
}

interface Outcome {
  readonly message: string;
  readonly isWarning?: boolean;
  /** Another way to make the same change to the earlier layout. */
  readonly instead?: { readonly label: string; readonly rewrite: Rewrite; readonly message: string };
}

/** Offers to undo the rewrite that has just been made of `before`, for as long as the layout is its result. */
function announce(before: LayoutSource, { message, isWarning, instead }: Outcome): void {
  const after = useLayout.getState().source;
  async function redo(rewrite: Rewrite, done: string) {
    const refusal = await applyRewrite(rewrite, after, before);
    if (useLayout.getState().source !== after && refusal !== undefined) throw new Error(refusal);
    announce(before, refusal === undefined ? { message: done } : { message: refusal, isWarning: true });
  }
  notify({
    key: NOTICE,
    tone: isWarning ? "warning" : "success",
    message,
    actions: [
      ...(instead ? [{ label: instead.label, run: () => redo(instead.rewrite, instead.message) }] : []),
      { label: "Undo", run: () => updateLayout({ text: before.text }) },
    ],
  });
  const stop = useLayout.subscribe(({ source }) => {
    if (source === after) return;
    stop();
    dismissNotice(NOTICE);
  });
}

/** Measured at its first occurrence, which no change to its declaration can have moved. */
function footprintAt(path: string) {
  return askDecoder("footprint", { paths: [path.replaceAll(/\[\d+\]/g, "[0]"), path] }).catch(() => undefined);
}

/** Where later fields move, a notice says so, and offers to keep their offsets. */
export async function retypeField(path: string, span: Span, type: string): Promise<string | undefined> {
  const { source } = useLayout.getState();
  const [{ retype, retypeInPlace }, old] = await Promise.all([import("../layout/rewrite/retype"), footprintAt(path)]);
  const refusal = await applyRewrite(retype(span, type), source);
  if (refusal !== undefined || !old) return refusal;
  const rewritten = useLayout.getState().source;
  const changed = await footprintAt(old.path);
  if (useLayout.getState().source !== rewritten || changed?.end === old.end) return undefined;
  const message = `${old.path} is now ${type.trim()}`;
  const growth = changed ? changed.end - old.end : 0;
  if (!changed) announce(source, { message: `${message}, which cannot be read there.`, isWarning: true });
  else if (!old.next || changed.next?.start === old.next.start) announce(source, { message: `${message}.` });
  else {
    const resizing = { bits: old.end - old.start, growth, isByteAligned: old.start % 8 === 0 };
    const instead = {
      label: "Keep their offsets",
      rewrite: retypeInPlace(span, type, resizing),
      message: `${message}, and no other field has moved.`,
    };
    announce(source, {
      message: `${message}, ${sizeText(Math.abs(growth))} ${growth > 0 ? "longer" : "shorter"}, so ${old.next.path} and the fields after it have moved.`,
      isWarning: true,
      instead: old.isUniform && changed.isUniform ? instead : undefined,
    });
  }
  return undefined;
}

/** The bytes stay. Padding takes the field's place where later fields would move. */
export async function removeField(path: string, span: Span): Promise<string | undefined> {
  const { source } = useLayout.getState();
  const [{ remove }, old] = await Promise.all([import("../layout/rewrite/retype"), footprintAt(path)]);
  const bits = old?.next && old.next.start >= old.end ? old.end - old.start : 0;
  const refusal = await applyRewrite(remove(span, old?.isUniform ? bits : 0), source);
  if (refusal !== undefined) return refusal;
  const message = `Removed ${path} from the layout.`;
  const moved = `${message} The fields after it have moved.`;
  if (old?.next && !old.isUniform) announce(source, { message: moved, isWarning: true });
  else if (bits === 0) announce(source, { message });
  else {
    announce(source, {
      message: `${message} Padding takes its place, so no other field has moved.`,
      instead: { label: "Close the gap", rewrite: remove(span, 0), message: moved },
    });
  }
  return undefined;
}

/** `inForce` is the order that the field would follow if it were not pinned. */
export async function flipFieldOrder(span: Span, inForce: Endian): Promise<string | undefined> {
  const { flipOrder } = await import("../layout/rewrite/retype");
  return applyRewrite(flipOrder(span, inForce));
}
