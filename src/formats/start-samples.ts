import { bundledBytes, bundledText } from "./bundled";

export interface StartSample {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** The preset that the layout is, where it is one. */
  readonly preset?: string;
  load(): Promise<{ name: string; bytes: Uint8Array<ArrayBuffer>; layout: string }>;
}

const loader = (name: string, bytesPath: string, layoutPath: string) => async () => {
  const [bytes, layout] = await Promise.all([bundledBytes(bytesPath), bundledText(layoutPath)]);
  return { name, bytes, layout };
};

/** The files that the empty page offers, each with its layout. */
export const START_SAMPLES: readonly StartSample[] = [
  {
    id: "bmp",
    title: "BMP image",
    description: "Headers, then rows of pixels from the bottom up",
    preset: "bmp",
    load: loader("sunset.bmp", "bmp/sample.bmp", "bmp/layout.loupe"),
  },
  {
    id: "records",
    title: "Struct dump",
    description: "Counted and conditional records, with a checksum",
    load: loader("savegame.bin", "examples/savegame.bin", "examples/savegame.loupe"),
  },
  {
    id: "utf16",
    title: "UTF-16 text",
    description: "A byte-order mark and surrogate pairs",
    preset: "utf16",
    load: loader("greetings.txt", "utf16/sample.txt", "utf16/layout.loupe"),
  },
  {
    id: "bits",
    title: "Packed bit stream",
    description: "Weather readings that ignore byte borders",
    load: loader("weather.bin", "examples/weather.bin", "examples/weather.loupe"),
  },
];
