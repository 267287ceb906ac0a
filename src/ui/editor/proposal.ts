import { useEffect, useState } from "react";
import { presetText } from "../../formats/presets";
import { addField, freeName, type NewField } from "../../layout/rewrite/add";
import { rewriteLayout } from "../../layout/rewrite/text";
import { difference, type LayoutSource } from "../../layout/source";
import { askDecoder } from "../../store/decoder";
import { updateLayout, useLayout } from "../../store/layout";
import { messageOf } from "../../store/notices";
import { FILE_SPACE, type Selection } from "../../store/selection";
import { showTab } from "../../store/tabs";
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

interface Wish {
  readonly source: LayoutSource;
  readonly selection: Selection;
  /** Absent while they are being worked out. */
  readonly choices?: FieldChoices;
  readonly name: string;
  /** By default the likeliest. */
  readonly type?: string;
}

const NOTHING_TO_DECODE: Proposal = { kind: "refused", message: "There is nothing to decode." };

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
async function propose({ source, selection, name, ...wish }: Wish): Promise<Proposal> {
  const { space, bitFrom } = selection;
  const choices = wish.choices ?? (await askDecoder("fieldChoices", { source, ...selection }));
  if (!choices) return NOTHING_TO_DECODE;
  const type = wish.type ?? choices.likely[0]?.type ?? "u8";
  const trial =
    choices.likely.find((each) => each.type === type) ??
    (await askDecoder("tryType", { source, space, bitFrom, type, order: choices.order }));
  if (!trial) return NOTHING_TO_DECODE;
  if ("error" in trial) return { kind: "refused", message: trial.error };
  const bitOffset = space === FILE_SPACE ? bitFrom : undefined;
  const field: NewField = {
    name: name.trim().replace(/[\s-]+/g, "_"),
    type,
    bits: trial.bits,
    room: choices.room,
    bitOffset,
  };
  const result = await rewriteLayout(source, presetText, addField(field));
  if ("refusal" in result) return { kind: "refused", message: result.refusal };
  return { kind: "ready", text: result.text, ...trial, lines: changedLines(source.text, result.text) };
}

/** Writes the field into the layout, and gives the bit where it ends. Undefined if it is refused. */
export async function addWished(wish: Wish): Promise<number | undefined> {
  const proposal = await propose(wish);
  if (proposal.kind !== "ready" || useLayout.getState().source !== wish.source) return undefined;
  updateLayout({ text: proposal.text });
  showTab("layout");
  return wish.selection.bitFrom + proposal.bits;
}

/** The last proposal stays while the next is worked out. */
export function useProposal({ source, selection, choices, name, type }: Wish): Proposal | undefined {
  const [proposal, setProposal] = useState<Proposal>();
  useEffect(() => {
    if (!choices) return;
    let isCurrent = true;
    void propose({ source, selection, choices, name, type })
      .catch((error: unknown): Proposal => ({ kind: "refused", message: messageOf(error) }))
      .then((next) => isCurrent && setProposal(next));
    return () => void (isCurrent = false);
  }, [source, selection, choices, name, type]);
  return proposal;
}
