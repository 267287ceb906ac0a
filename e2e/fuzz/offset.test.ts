import { expect, test } from "vitest";
import { readOffsetRange } from "../../src/notation/offset";
import { mutateText, runs, seededRandom } from "./mutate";

const GOOD = ["0x36 + 3*60", "end-4", "12.5%", "4 KiB", "+0x10..+4", "0000001b:"];

test("a mutated offset lies in the file, or is refused with a plain message", () => {
  const random = seededRandom();
  for (let run = 0; run < runs(2000); run++) {
    const text = mutateText(GOOD[random(GOOD.length)], random);
    let range;
    try {
      range = readOffsetRange(text, { cursor: 50, size: 5000 });
    } catch (error) {
      expect(error.constructor, text).toBe(Error);
      continue;
    }
    expect(Number.isInteger(range.from) && range.from >= 0 && range.from <= range.to && range.to <= 5000, text).toBe(
      true,
    );
  }
});
