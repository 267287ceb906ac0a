import { useEffect, useState } from "react";
import { presetText } from "../../formats/presets";
import { addField, freeName, type NewField } from "../../layout/rewrite/add";
import { difference } from "../../layout/rewrite/edits";
import { rewriteLayout } from "../../layout/rewrite/text";
import type { LayoutSource } from "../../layout/source";
import { askDecoder } from "../../store/decoder";
import { messageOf } from "../../store/notices";
import { FILE_SPACE, type Selection } from "../../store/selection";
import type { FieldChoices } from "../../worker/decode/jobs/addField";

export type Proposal =
  | {
      readonly kind: "ready";
      readonly text: string;
      readonly value: string;
      readonly bits: number;
      readonly lines: string;
    }
  | { readonly kind: "refused"; readonly message: string };

export interface Wish {
  readonly source: LayoutSource;
  readonly selection: Selection;
  readonly choices: FieldChoices;
  readonly name: string;
  readonly type: string;
}

/** `field_1c`, after its offset. */
export function defaultName({ text }: LayoutSource, { bitFrom }: Selection): string {
  return freeName(
    `field_${Math.floor(bitFrom / 8)
      .toString(16)
      .padStart(2, "0")}`,
    text.match(/\w+/g) ?? [],
  );
}

/** The whole lines of `after` that differ from `before`. */
function changedLines(before: string, after: string): string {
  const { from, insert } = difference(before, after);
  const start = after.lastIndexOf("\n", from + insert.search(/\S/)) + 1;
  const end = after.indexOf("\n", from + insert.trimEnd().length);
  return after.slice(start, end < 0 ? undefined : end).replace(/^[ \t]+/gm, "");
}

/** The layout as it would be with the field. */
export async function propose({ source, selection, choices, name, type }: Wish): Promise<Proposal> {
  const { space, bitFrom } = selection;
  const trial =
    choices.likely.find((each) => each.type === type) ??
    (await askDecoder("tryType", { source, space, bitFrom, type, order: choices.order }));
  if (!trial || "error" in trial) return { kind: "refused", message: trial?.error ?? "There is nothing to decode." };
  const bitOffset = space === FILE_SPACE ? bitFrom : undefined;
  const field: NewField = { name: name.trim(), type, bits: trial.bits, room: choices.room, bitOffset };
  const result = await rewriteLayout(source, presetText, addField(field));
  if ("refusal" in result) return { kind: "refused", message: result.refusal };
  return { kind: "ready", text: result.text, ...trial, lines: changedLines(source.text, result.text) };
}

/** The last proposal stays while the next is worked out. */
export function useProposal({ source, selection, choices, name, type }: Wish): Proposal | undefined {
  const [proposal, setProposal] = useState<Proposal>();
  useEffect(() => {
    let isCurrent = true;
    void propose({ source, selection, choices, name, type })
      .catch((error: unknown): Proposal => ({ kind: "refused", message: messageOf(error) }))
      .then((next) => isCurrent && setProposal(next));
    return () => void (isCurrent = false);
  }, [source, selection, choices, name, type]);
  return proposal;
}
