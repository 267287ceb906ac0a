/**
 * The page's one byte order, and its bit order. The toolbar's toggles replace the layout's own top-level ones, and
 * UTF-16 and UTF-32 in the views go along.
 */
import { create } from "zustand";
import type { Endian, Order } from "../bytes/order";
import { orderLines } from "../layout/source";
import { markedEncoding } from "../text/mark";
import { useDecoder } from "./decoder";
import { readBytes, useFile } from "./file";
import { isLayoutEdited, type LayoutInUse, uneditedPreset, updateLayout, useLayout } from "./layout";
import { useText } from "./text";
import { inTurn } from "./turns";

export const UTF16_PRESET = "utf16";

/** The order that a file's first bytes give its text. */
interface TextOrder {
  readonly endian: Endian;
  readonly by: "mark" | "zeros";
}

const useTextOrder = create<{ readonly stated?: TextOrder }>(() => ({}));

/** Undefined for an encoding that has no byte order. */
export function endianOf(encoding: string | undefined): Endian | undefined {
  const suffix = /^utf(?:16|32)([lb])e$/.exec(encoding ?? "")?.[1];
  return suffix === undefined ? undefined : suffix === "b" ? "big" : "little";
}

/** Whether the layout says no more than that the file is text, if it says anything. */
export function isTextLayout(layout: LayoutInUse = useLayout.getState()): boolean {
  return uneditedPreset(layout) === UTF16_PRESET || (layout.origin.kind === "starter" && !isLayoutEdited(layout));
}

/** The text's order, where the layout has no other. */
function decidedOrder(layout: LayoutInUse, stated: TextOrder | undefined): TextOrder | undefined {
  const decides = stated?.by === "mark" ? isTextLayout(layout) : uneditedPreset(layout) === UTF16_PRESET;
  return decides ? stated : undefined;
}

function orderOf(layout: LayoutInUse, own: Order | undefined, stated: TextOrder | undefined): Order {
  const { endian, bitOrder } = layout.source;
  return {
    endian: endian ?? decidedOrder(layout, stated)?.endian ?? own?.endian ?? "little",
    bitOrder: bitOrder ?? own?.bitOrder ?? "msb",
  };
}

export function useOrder(): Order & { readonly decided?: TextOrder; readonly marked?: Endian } {
  const layout = useLayout();
  const { stated } = useTextOrder();
  const own = useDecoder(({ ownOrder }) => ownOrder);
  const marked = stated?.by === "mark" ? stated.endian : undefined;
  return { ...orderOf(layout, own, stated), decided: decidedOrder(layout, stated), marked };
}

export function presentOrder(): Order {
  return orderOf(useLayout.getState(), useDecoder.getState().ownOrder, useTextOrder.getState().stated);
}

/** Choosing the order that holds anyway ends the override. */
function setOrder<Which extends keyof Order>(which: Which, value: Order[Which]): void {
  const decided = decidedOrder(useLayout.getState(), useTextOrder.getState().stated);
  const own = { ...useDecoder.getState().ownOrder, ...(decided && { endian: decided.endian }) };
  updateLayout({ [which]: value === own[which] ? undefined : value });
}

/** A value that was typed before is written first, in the order under which it was typed. */
export function chooseOrder<Which extends keyof Order>(which: Which, value: Order[Which]): void {
  void inTurn(() => setOrder(which, value));
}

export function flipEndian(): void {
  void inTurn(() => setOrder("endian", presentOrder().endian === "little" ? "big" : "little"));
}

export function flipBitOrder(): void {
  void inTurn(() => setOrder("bitOrder", presentOrder().bitOrder === "msb" ? "lsb" : "msb"));
}

export function isOrderOverridden({ source } = useLayout.getState()): boolean {
  return source.endian !== undefined || source.bitOrder !== undefined;
}

export function resetOrder(): void {
  void inTurn(() => updateLayout({ endian: undefined, bitOrder: undefined }));
}

/** An order that is typed into the layout is the user's later word. */
function endOverrideOnEdit({ source, pristine }: LayoutInUse, before: LayoutInUse): void {
  if (pristine !== before.pristine || source.text === before.source.text) return;
  for (const which of ["endian", "bitOrder"] as const) {
    const isKept = source[which] !== undefined && source[which] === before.source[which];
    if (isKept && orderLines(source, which) !== orderLines(before.source, which)) updateLayout({ [which]: undefined });
  }
}

function readTextIn(endian: Endian): void {
  const { encoding } = useText.getState();
  if (endianOf(encoding)) useText.setState({ encoding: encoding.slice(0, -2) + (endian === "big" ? "be" : "le") });
}

/** A mark has its own say, and a format keeps its own order. Only the user's choice overrules a layout of the user's. */
function takeOrderOfText(): void {
  const { encoding, isText, isChosen, detection } = useText.getState();
  const [endian, layout] = [endianOf(encoding), useLayout.getState()];
  if (!endian || !isText || (!isChosen && detection?.basis === "mark")) return;
  if (isTextLayout(layout)) {
    const override = endian === "big" ? endian : undefined;
    if (layout.source.endian !== override) updateLayout({ endian: override });
  } else if (isChosen && !uneditedPreset(layout) && endian !== presentOrder().endian) setOrder("endian", endian);
}

async function readTextOrder(): Promise<void> {
  const { revision } = useFile.getState();
  // A failure to read is shown by the views, which meet it too.
  const start = await readBytes(0, 4).catch(() => new Uint8Array());
  if (useFile.getState().revision !== revision) return;
  const marked = endianOf(markedEncoding(start, "utf"));
  // This is the test by which the preset for UTF-16 finds text to be big-endian.
  const hasZeros = start.length === 4 && start[0] === 0 && start[2] === 0;
  const stated: TextOrder | undefined = marked
    ? { endian: marked, by: "mark" }
    : hasZeros
      ? { endian: "big", by: "zeros" }
      : undefined;
  const before = useTextOrder.getState().stated;
  if (stated?.endian === before?.endian && stated?.by === before?.by) return;
  useTextOrder.setState({ stated });
  if (marked) readTextIn(marked);
}

export function startKeepingOneOrder(): void {
  let last = presentOrder().endian;
  const followToggle = () => {
    const { endian } = presentOrder();
    if (endian === last) return;
    last = endian;
    const { stated } = useTextOrder.getState();
    if (stated?.by !== "mark" && !decidedOrder(useLayout.getState(), stated)) readTextIn(endian);
  };
  useLayout.subscribe((now, before) => {
    endOverrideOnEdit(now, before);
    if (now.pristine === before.pristine) return followToggle();
    last = presentOrder().endian;
    if (isTextLayout(now)) takeOrderOfText();
  });
  useDecoder.subscribe(followToggle);
  useTextOrder.subscribe(followToggle);
  useText.subscribe(({ encoding, isText }, before) => {
    if (encoding !== before.encoding || isText !== before.isText) takeOrderOfText();
  });
  useFile.subscribe(({ revision }, before) => revision !== before.revision && void readTextOrder());
}
