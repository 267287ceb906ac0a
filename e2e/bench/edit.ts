import { goTo } from "../grid";
import { appWith, inBrowser, timeToScreen, untilQuiet } from "./browser";
import layout from "./layouts/count.loupe?raw";
import { RECORD_COUNT, recordOffset, type Setting } from "./data";
import { median, ms, times, type Row } from "./report";

const EDITS = 9;

export async function measureEdit({ data, url }: Setting): Promise<Row[]> {
  const editAmong = (count: number) =>
    inBrowser(async (page, browser) => {
      const [path, offset] = [`records[${count / 2}].sensor`, recordOffset(count / 2) + 4];
      const app = await appWith(page, url, layout);
      await app.openPath(data.records(count));
      await goTo(page, offset);
      const samples = [];
      for (let value = 1; value <= EDITS; value++) {
        await app.field(path).press("Enter");
        await app.field(path).getByRole("textbox").fill(String(value));
        await untilQuiet(browser);
        const shown = {
          [`[data-path="${path}"] .field-value`]: `${value}`,
          [`[data-offset="${offset}"]`]: `0${value}`,
        };
        samples.push(await timeToScreen(page, "keydown", shown, () => page.keyboard.press("Enter")));
      }
      return median(samples);
    });
  const [few, many] = [await editAmong(100), await editAmong(RECORD_COUNT)];
  return [
    {
      work: "A field edit until it is on screen, among 5 million records",
      ours: ms(many),
      beside: `among 100: ${ms(few)}`,
      result: `${times(many / few)} the time`,
      target: "within 2×",
      isMet: many / few <= 2,
    },
  ];
}
