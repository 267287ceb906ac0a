import type { Setting } from "../grid/bytes/setting";

export const HEX_ROW: Setting<"hexRowBytes"> = {
  name: "hexRowBytes",
  title: "Bytes in a row",
  options: [[undefined, "As many as fit"], ...[8, 16, 24, 32, 64].map((count) => [count, `${count} a row`] as const)],
};

export const GROUPS: Setting<"groupBytes"> = {
  name: "groupBytes",
  title: "Groups",
  options: [[1, "No groups"], ...[2, 4, 8].map((count) => [count, `Groups of ${count}`] as const)],
};

export const OFFSETS: Setting<"offsetRadix"> = {
  name: "offsetRadix",
  title: "Offsets",
  options: [
    [16, "Hexadecimal offsets"],
    [10, "Decimal offsets"],
  ],
};
