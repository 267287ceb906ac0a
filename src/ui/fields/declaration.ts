/** Changes that are made to a field's declaration in the layout text, rather than to its bytes. */
import type { Span } from "../../layout/model";
import { useDecoder } from "../../store/decoder";
import { useLayout } from "../../store/layout";
import { canRewrite, declaredType, flipFieldOrder } from "../../store/rewrite";
import type { FieldInfo } from "../../worker/decode/protocol";
import { editDeclaration } from "./editing";

/** Undefined where the text cannot be rewritten, or is no longer the text that the field was decoded with. */
export function declarationOf({ layoutSpan }: FieldInfo): Span | undefined {
  const isCurrent = useDecoder.getState().inUse?.text === useLayout.getState().source.text;
  return isCurrent && canRewrite(layoutSpan) ? layoutSpan : undefined;
}

export async function switchByteOrder(field: FieldInfo): Promise<void> {
  const span = declarationOf(field);
  const refusal = span
    ? await flipFieldOrder(span, field.order.endian)
    : "One field's byte order can be switched only where it is declared in Loupe text that has no errors.";
  if (refusal !== undefined) throw new Error(refusal);
}

export async function startRetyping(field: FieldInfo): Promise<void> {
  const span = declarationOf(field);
  editDeclaration(field, "type", (span && (await declaredType(span))) ?? field.typeName);
}
