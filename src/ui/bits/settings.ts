import type { Setting } from "../grid/bytes/setting";

export const BITS_ROW: Setting<"bitsRowBytes"> = {
  name: "bitsRowBytes",
  title: "Bits in a row",
  options: [
    [undefined, "As many as fit"],
    ...[1, 2, 3, 4, 8, 16].map((count) => [count, `${count * 8} a row`] as const),
  ],
};

export const BIT_ORDER: Setting<"shownBitOrder"> = {
  name: "shownBitOrder",
  title: "Draw each byte",
  options: [
    [undefined, "In the layout's order"],
    ["msb", "Highest bit first"],
    ["lsb", "Lowest bit first"],
  ],
};
