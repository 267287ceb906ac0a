import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { giveWay, givingWay } from "./give-way";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Runs steps of one millisecond on the fake clock, and gives the time spent on anything else. */
async function restDuring(count) {
  async function* steps() {
    for (let step = 0; step < count; step++) {
      vi.advanceTimersByTime(1);
      yield step;
    }
  }
  const [start, seen] = [performance.now(), []];
  const running = (async () => {
    for await (const step of givingWay(steps())) seen.push(step);
  })();
  await vi.runAllTimersAsync();
  await running;
  expect(seen).toEqual([...Array(count).keys()]);
  return performance.now() - start - count;
}

test("a pass rests only when asked, and only for a moment", async () => {
  expect(await restDuring(1000)).toBe(0);
  giveWay();
  const rest = await restDuring(1000);
  expect(rest).toBeGreaterThan(200);
  expect(rest).toBeLessThan(320);
  expect(await restDuring(1000)).toBe(0);
});
