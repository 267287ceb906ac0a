import { setTimeout as sleep } from "node:timers/promises";
import { appWith, inBrowser, peakBytesDuring, timeToScreen } from "./browser";
import { GIB, type Setting } from "./data";
import { mb, medians, moreMb, ms, times, type Row } from "./report";

/** Memory is watched for this long after the first fields, while the background work starts. */
const WATCH_MILLISECONDS = 1500;

export async function measureOpening({ data, url }: Setting): Promise<Row[]> {
  const open = (size: number) => () =>
    inBrowser(async (page, browser) => {
      await appWith(page, url, "f64 values[];");
      const input = page.getByLabel("Open file", { exact: true });
      const first = { '[data-path="values[0]"] .field-value': "0", '[data-offset="0"]': "00" };
      const milliseconds = await timeToScreen(page, "change", first, () => input.setInputFiles(data.zeros(size)));
      return { milliseconds, peakBytes: await peakBytesDuring(browser, () => sleep(WATCH_MILLISECONDS)) };
    });
  const { small, large } = await medians(5, { small: open(1024), large: open(24 * GIB) });
  const [ratio, moreBytes] = [large.milliseconds / small.milliseconds, large.peakBytes - small.peakBytes];
  return [
    {
      work: "Time to first fields at 24 GiB",
      ours: ms(large.milliseconds),
      beside: `1 KiB: ${ms(small.milliseconds)}`,
      result: `${times(ratio)} the time`,
      target: "within 1.2×",
      isMet: ratio <= 1.2,
    },
    {
      work: "The whole browser's memory at 24 GiB",
      ours: mb(large.peakBytes),
      beside: `1 KiB: ${mb(small.peakBytes)}`,
      result: moreMb(moreBytes),
      target: "within 30 MB",
      isMet: moreBytes <= 30e6,
    },
  ];
}
