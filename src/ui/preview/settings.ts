import { create } from "zustand";
import { hexOffset } from "../../bytes/hex";
import { parseInteger } from "../../bytes/integer";
import type { Channels, RawPicture } from "../../inspect/picture";
import { useFile } from "../../store/file";
import { useJob } from "../../store/job";

/** As typed. An empty `to` means the end, and an empty `stride` no gap between rows. */
export interface PixelSettings {
  readonly from: string;
  readonly to: string;
  readonly width: string;
  readonly stride: string;
  readonly depth: string;
  readonly channels: Channels;
  /** -1 for all bits. */
  readonly plane: number;
  readonly isLittleEndian: boolean;
  readonly isBottomUp: boolean;
}

const PLAIN: PixelSettings = {
  from: "0",
  to: "",
  width: "64",
  stride: "",
  depth: "8",
  channels: "y",
  plane: -1,
  isLittleEndian: false,
  isBottomUp: false,
};

/** What the user has set, which holds for one file. */
const useChosen = create<{ readonly fileId?: number; readonly chosen?: Partial<PixelSettings> }>(() => ({}));

export function changeSettings(patch: Partial<PixelSettings>): void {
  const fileId = useFile.getState().file?.id;
  useChosen.setState((last) => ({ fileId, chosen: { ...(last.fileId === fileId && last.chosen), ...patch } }));
}

/** The geometry of the layout's picture in a space, if it has one, under the user's own choices. */
export function usePixelSettings(space: string): PixelSettings {
  const fileId = useFile(({ file }) => file?.id);
  const chosen = useChosen((state) => (state.fileId === fileId ? state.chosen : undefined));
  const own = useJob("pictureGeometry", { space }).value;
  if (!own) return { ...PLAIN, ...chosen };
  const { from, to, width, strideBytes, depth, channels, isLittleEndian, isBottomUp } = own;
  // The picture's stride suits only its own width and depth, and its end only its own start.
  const isOwnRow = (chosen?.width ?? `${width}`) === `${width}` && (chosen?.depth ?? `${depth}`) === `${depth}`;
  const isInside = (parseInteger(chosen?.from ?? "") ?? from) < to;
  return {
    ...PLAIN,
    from: hexOffset(from),
    to: isInside ? hexOffset(to) : "",
    width: `${width}`,
    stride: isOwnRow ? `${strideBytes ?? ""}` : "",
    depth: `${depth}`,
    channels,
    isLittleEndian,
    isBottomUp,
    ...chosen,
  };
}

export const CHANNEL_ORDERS: readonly Channels[] = [
  "y",
  "rgb",
  "bgr",
  "rgba",
  "bgra",
  "argb",
  "abgr",
  "rgbx",
  "bgrx",
  "xrgb",
  "xbgr",
];

export const NUMBER_SETTINGS = {
  from: { label: "From offset", least: 0, most: Infinity },
  to: { label: "To offset", least: 0, most: Infinity, whenEmpty: "the end" },
  width: { label: "Width", least: 1, most: 2 ** 24 },
  stride: { label: "Bytes a row", least: 1, most: Infinity, whenEmpty: "no gap" },
  depth: { label: "Bits a pixel", least: 1, most: 32 },
} as const;

export type NumberSetting = keyof typeof NUMBER_SETTINGS;

export function complaintAbout(name: NumberSetting, text: string): string | undefined {
  const setting = NUMBER_SETTINGS[name];
  const value = parseInteger(text);
  if (
    (text.trim() === "" && "whenEmpty" in setting) ||
    (value !== undefined && value >= setting.least && value <= setting.most)
  )
    return undefined;
  return setting.most === Infinity ? `A number from ${setting.least}` : `From ${setting.least} to ${setting.most}`;
}

/** Bytes are shown a page of rows at a time: sampling the rows of a narrow picture would scramble it. */
const PAGE_ROWS = 2048;

/** The offset at which the next page starts, or the one before; undefined where there is none. */
export function turnedPage(
  { from, to, rows, width, depth, strideBytes }: RawPicture,
  direction: 1 | -1,
): number | undefined {
  const next = from + direction * Math.floor(rows * (strideBytes ?? (width * depth) / 8));
  return (direction > 0 ? next < to : from > 0) ? Math.max(0, next) : undefined;
}

/** Undefined while a setting is wrong. */
export function rawPicture(settings: PixelSettings, size: number): RawPicture | undefined {
  const names = ["from", "to", "width", "stride", "depth"] as const;
  if (names.some((name) => complaintAbout(name, settings[name]))) return undefined;
  const [from = 0, to = size, width = 1, strideBytes, depth = 8] = names
    .map((name) => parseInteger(settings[name]))
    .map((value) => (value === undefined ? undefined : Number(value)));
  const { channels, plane, isLittleEndian, isBottomUp } = settings;
  return {
    from,
    to,
    width,
    rows: Math.max(PAGE_ROWS, width * 2),
    strideBytes,
    depth,
    channels,
    plane: plane < 0 ? undefined : plane,
    isLittleEndian,
    isBottomUp,
  };
}
