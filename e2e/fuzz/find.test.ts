import { expect, test } from "vitest";
import { findAll, replaceHits } from "../../src/scan/find/find";
import { ScanError } from "../../src/scan/input";
import { collect, inputOf, noise } from "../../src/scan/testing";
import { mutateText, runs, seededRandom } from "./mutate";

const GOOD = {
  hex: ["D3 ?? 1?", "0x41, \\x42"],
  bits: ["0b1101 0?11"],
  text: ["Größe"],
  value: ["1254", "-2.718e3", "0x4E6", "0.001"],
  regex: ["(é|[\\x80-\\xffа-я]+)\\d{2,3}$", "[^\\x00-\\x1f]\\Qa.é\\E[[:alpha:]-]"],
};

test.each(Object.keys(GOOD))("a damaged %s query is searched for, or refused with a message", async (mode) => {
  const random = seededRandom();
  const input = inputOf(noise(200));
  const damaged = () => mutateText(GOOD[mode][random(GOOD[mode].length)], random);
  let searched = 0;
  for (let run = 0; run < runs(150); run++) {
    const query = { mode, text: damaged(), ignoreCase: run % 2 === 0 };
    try {
      await collect(findAll(input, { query }));
      searched++;
      await collect(replaceHits(input, { query, replacement: damaged(), numberType: "u16le" }));
    } catch (error) {
      expect(error, JSON.stringify(query)).toBeInstanceOf(ScanError);
    }
  }
  expect(searched).toBeGreaterThan(0);
});
