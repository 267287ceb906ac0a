import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { jsonOf } from "../../src/inspect/json";
import { Survey } from "../../src/decode/problems/survey";
import { treeOver } from "../../src/decode/testing";
import { Walk } from "../../src/decode/walk";
import { EditRefused } from "../../src/edit/request";
import { edited } from "../../src/edit/testing";
import { compilationOf } from "../../src/layout/testing";
import { mutateBytes, mutateText, runs, seededRandom } from "./mutate";

const read = (path) => readFileSync(new URL(path, import.meta.url));
const FOLDER = "../conformance/kaitai/";
const SAMPLES = {
  "constants.ksy": "java-class/sample.class",
  "sound.ksy": "wav/sample.wav",
  "archive.ksy": "zip/sample.zip",
  "picture.ksy": "png/sample.png",
  "executable.ksy": "elf/sample.elf",
};
const imports = { container: read(`${FOLDER}container.ksy`).toString() };
const meta = { id: "sample", endian: "le", encoding: "ISO-8859-1" };
const SEEDS = [
  ...Object.values(parse(read(`${FOLDER}features.yaml`).toString())).map((body) => ({
    text: stringify({ meta, ...body }),
    bytes: Uint8Array.from({ length: 24 }, (_, at) => (at * 7) % 4),
  })),
  ...Object.entries(SAMPLES).map(([name, sample]) => ({
    text: read(FOLDER + name).toString(),
    bytes: read(`../../src/formats/${sample}`),
  })),
];

/** Most changes to single characters end at the YAML. Swapping whole values reaches what is behind it. */
function swapValues(text, random) {
  const document = parse(text);
  const places = [];
  const gather = (holder) => {
    for (const [key, value] of Object.entries(holder)) {
      if (value && typeof value === "object") gather(value);
      if (key !== "id") places.push({ holder, key, value });
    }
  };
  gather(document);
  for (let left = 1 + random(2); left > 0; left--) {
    const { holder, key, value } = places[random(places.length)];
    const alike = places.filter((place) => (random(4) ? place.key === key : typeof place.value === typeof value));
    const other = structuredClone((alike[random(alike.length)] ?? places[0]).value);
    holder[key] = typeof value === "string" && !random(4) ? mutateText(value, random) : other;
  }
  return stringify(document);
}

function pathsIn(tree) {
  const paths = [];
  const walk = new Walk(tree.root, { enter: (node) => (paths.push(node.path), 0) });
  while (paths.length < 200 && walk.step());
  return paths;
}

test(
  "a mutated .ksy gives located errors, or a layout that decodes and edits mutated files",
  { timeout: 600_000 },
  async () => {
    const random = seededRandom();
    let decoded = 0;
    for (let run = runs(200); run > 0; run--) {
      const seed = SEEDS[random(SEEDS.length)];
      const text = (random(4) ? swapValues : mutateText)(seed.text, random);
      const { layout, diagnostics } = await compilationOf(text, { language: "ksy", imports });
      expect(layout === undefined, text).toBe(diagnostics.some(({ severity }) => severity === "error"));
      for (const { span } of diagnostics.filter(({ span }) => span.file === undefined))
        expect(0 <= span.from && span.from <= span.to && span.to <= text.length, text).toBe(true);
      if (!layout) continue;
      decoded++;
      const tree = treeOver(layout, mutateBytes(seed.bytes, random));
      const { problems } = new Survey(tree.root).run();
      if (problems.some(({ message }) => message.includes("limit"))) continue;
      expect(() => JSON.parse([...jsonOf(tree.root)].join("")), text).not.toThrow();
      const paths = pathsIn(tree);
      const request = {
        kind: ["set", "set", "insert", "remove"][random(4)],
        path: paths[random(paths.length)],
        value: "01",
      };
      await edited(tree, request).catch((error) =>
        expect(error, `${JSON.stringify(request)}\n${text}\n${error?.stack}`).toBeInstanceOf(EditRefused),
      );
    }
    expect(decoded).toBeGreaterThan(10);
  },
);
