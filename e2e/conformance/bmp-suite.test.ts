/** Compares BMP previews with the reference pictures of Jason Summers's BMP Suite, where `BMP_SUITE` names its folder. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { memorySource } from "../../src/bytes/source";
import { declaredRaster, pictureSearch } from "../../src/inspect/picture";
import { Painter } from "../../src/inspect/pixels";
import { Tree } from "../../src/decode/tree/tree";
import { presetLayout } from "../../src/formats/testing";
import { pythonReads, testWith } from "./presets/tools";

const suite = process.env.BMP_SUITE;
const READ_PICTURES = `
from PIL import Image
result = [Image.open(name).convert("RGBA").tobytes().hex() for name in json.loads(data)]`;

/** A fully transparent pixel has no colour. Scaling a channel to 8 bits may round either way. */
function isSamePicture(pixels, wanted) {
  const isClear = (at) => pixels[at | 3] === 0 && wanted[at | 3] === 0;
  return pixels.length === wanted.length && wanted.every((part, at) => isClear(at) || Math.abs(part - pixels[at]) <= 1);
}

testWith(
  ["PIL"],
  "BMP previews are the reference pictures, but for Huffman coding and a colour profile",
  async ({ skip }) => {
    skip(!suite, "BMP_SUITE is not set");
    const rows = readFileSync(join(suite, "reference.tsv"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(/\s+/));
    const names = [...new Set(rows.flatMap(([, ...pictures]) => pictures))];
    const references = pythonReads(JSON.stringify(names.map((name) => join(suite, name))), READ_PICTURES);
    const layout = await presetLayout("bmp");
    const wrong = rows.filter(([file, ...pictures]) => {
      const [field] = pictureSearch(new Tree(layout, memorySource(readFileSync(join(suite, file)))).root)();
      const pixels = field ? new Painter(declaredRaster(field)).paint().pixels : [];
      return !pictures.some((name) => isSamePicture(pixels, Buffer.from(references[names.indexOf(name)], "hex")));
    });
    expect(wrong.map(([file]) => file)).toEqual(["q/pal1huffmsb.bmp", "q/rgb24prof2.bmp"]);
  },
);
