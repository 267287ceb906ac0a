/** Changes that are made to a field's declaration in the layout text, rather than to its bytes. */
import type { Row } from "../../inspect/row";
import type { Span } from "../../layout/model";
import { askDecoder, useDecoder } from "../../store/decoder";
import { useLayout } from "../../store/layout";
import { canRewrite, declaredType, flipFieldOrder, removeField } from "../../store/rewrite";
import type { FieldInfo } from "../../worker/decode/protocol";
import { editDeclaration, offerTypes } from "./editing";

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

export async function removeDeclaration(field: FieldInfo): Promise<void> {
  const span = declarationOf(field);
  const refusal = span && (await removeField(field.path, span));
  if (refusal !== undefined) throw new Error(refusal);
}

/** The box lists the types that the field's bytes are likely to have, each with its value. */
export async function startRetyping(field: FieldInfo): Promise<void> {
  const span = declarationOf(field);
  const written = (span && (await declaredType(span))) ?? field.typeName;
  editDeclaration(field, "type", written);
  if (field.kind !== "scalar" || field.element) return;
  const place = { source: useLayout.getState().source, space: field.space, bitFrom: field.start, bitTo: field.end };
  const likely = (await askDecoder("fieldChoices", place))?.likely ?? [];
  const types = [{ type: written, value: field.value }, ...likely.filter(({ type }) => type !== written)];
  offerTypes(
    field,
    types.map(({ type, value }, index) => ({ label: type, value: index, preview: value })),
  );
}

/** Bytes that no field describes yet, in a layout that one can be added to. */
export function isUndescribed(row: Row | undefined): boolean {
  const isFree = row?.kind === "gap" || row?.kind === "padding" || row?.kind === "tail";
  return isFree && useLayout.getState().source.language === "loupe";
}
