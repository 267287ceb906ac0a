import { expect, test } from "vitest";
import { PRESETS } from "../../src/formats/presets";
import { detected, examined, sampleOf } from "../../src/formats/testing";
import { mutateBytes, runs, seededRandom } from "./mutate";

/** Most of a larger sample is pixels or sound, so every other run damages only its start. */
const HEADER_BYTES = 300;

test.each(PRESETS)("$id reads any damaged copy of its sample to the end", async ({ id }) => {
  const sample = await sampleOf(id);
  const random = seededRandom();
  for (let run = 0; run < runs(8); run++) {
    const cut = run % 2 ? HEADER_BYTES : sample.length;
    const bytes = Buffer.concat([mutateBytes(sample.subarray(0, cut), random), sample.subarray(cut)]);
    const { problems, unclaimed } = await examined(id, bytes);
    expect(unclaimed).toBeLessThanOrEqual(bytes.length);
    expect(problems.filter(({ message }) => !message || /undefined|NaN/.test(message))).toEqual([]);
    if (run < 2) await detected(bytes);
  }
});
