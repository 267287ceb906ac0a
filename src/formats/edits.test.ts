import { expect, test } from "vitest";
import { EditRefused } from "../edit/request";
import { PRESETS } from "./presets";
import { edited, examined, sampleOf, valueAt, valuesIn } from "./testing";

const FREE_TEXT = /\.(name|text|value|comment|title|map)$|^text$/;
/** Texts that say how the rest is laid out. */
const STRUCTURAL = /^header\.text$|content\.name$/;

test.each(PRESETS)(
  "$id: a longer or a shorter text is refused, or leaves the file without a problem",
  async ({ id }) => {
    const bytes = await sampleOf(id);
    const texts = valuesIn((await examined(id, bytes)).value).filter(
      ([path, value]) => typeof value === "string" && FREE_TEXT.test(path) && !STRUCTURAL.test(path),
    );
    const oneOfEachShape = new Map(texts.map((text) => [text[0].replace(/\d+/g, ""), text]));
    for (const [path, value] of oneOfEachShape.values()) {
      for (const wanted of [`${value}abc`, "ab"]) {
        const outcome = await edited(id, bytes, `${path}=${wanted}`).catch((error) => error);
        if (outcome instanceof EditRefused) continue;
        expect(outcome, `${path}=${wanted}`).toBeInstanceOf(Buffer);
        expect(await valueAt(id, outcome, path), path).toBe(wanted);
      }
    }
  },
);
