import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { detected, examined } from "../formats/testing";
import { detectEncoding } from "./detect";
import { loadEncoding } from "./encodings";
import { guessUtf16 } from "./utf16";

const TEXTS = [
  "The valve opened at noon, and the log was closed at six.",
  "今日は天気がいいので、公園で本を読みました。",
  "我们明天上午在学校门口见面然后一起去图书馆看书",
  "這個檔案無法開啟，請檢查權限後再試一次。",
  "오늘은 날씨가 좋아서 공원에서 책을 읽었습니다",
  "Сегодня утром мы открыли старый файл",
  "Καλημέρα σε όλους τους φίλους",
  "中华人民共和国国家标准信息交换",
  "こんにちはせかいありがとうございます",
  "Достопримечательности",
  "😀🎉🚀🔍🐍🌍",
];

describe.each(["utf16le", "utf16be"])("%s with no mark", (id) => {
  const encoded = (text) => (id === "utf16le" ? Buffer.from(text, "utf16le") : Buffer.from(text, "utf16le").swap16());

  test.each(TEXTS)("is recognized whole, cut, padded and damaged: %s", async (text) => {
    const whole = encoded(text);
    const padded = Buffer.concat([whole, Buffer.alloc(200)]);
    for (const bytes of [whole, whole.subarray(0, -1), padded, encoded(`${text}\ud83d${text}`)]) {
      expect((await detectEncoding(bytes)).id).toBe(id);
      expect(await detected(bytes)).toBe("utf16");
      const { value } = await examined("utf16", bytes);
      expect(value.characters[0].code_point).toBe(text.codePointAt(0));
      expect(value.text.slice(0, 8)).toBe(text.slice(0, 8));
    }
  });

  test.each(["你好", "日本語", "Привет", "한글", "张伟\0王芳\0李娜\0刘洋\0陈静\0"])(
    "is offered in both orders when short: %s",
    async (text) => {
      const detection = await detectEncoding(encoded(text));
      expect([detection.id, ...detection.runnersUp]).toEqual(expect.arrayContaining(["utf16le", "utf16be"]));
    },
  );
});

const isClaimed = (bytes) => ["sure", "likely"].includes(guessUtf16(bytes)?.confidence);

test("random bytes and arrays of 16-bit numbers are not claimed", () => {
  const noise = fc.array(fc.nat(0xffff), {
    minLength: 32,
    maxLength: 200,
  });
  const shapes = fc.sample(fc.noBias(fc.tuple(noise, fc.nat(0xffff), fc.nat(16))), { seed: 1, numRuns: 300 });
  const arrays = shapes.flatMap(([values, base, bits]) => [
    values,
    values.map((value) => base + (value % 2 ** bits)),
    values.map((value) => (base % 0x1000) + (value % 64)),
    values.map((_, at) => (base % 0x500) + at),
    values.map((_, at) => (base % 0x600) + Math.round(2 ** (bits / 2) * Math.sin(at / 5))),
  ]);
  expect(arrays.filter((values) => isClaimed(new Uint8Array(Uint16Array.from(values).buffer)))).toEqual([]);
});

test.each([
  ["Bush hid the facts", "utf8"],
  ["0B0D0F0H0J0K0M0O", "utf8"],
  [TEXTS[1], "shiftjis"],
  [TEXTS[1], "eucjp"],
  [TEXTS[2], "gbk"],
  [TEXTS[3], "big5"],
  [TEXTS[4], "euckr"],
  [TEXTS[5], "cp1251"],
  [TEXTS[0], "cp037"],
  [TEXTS[0], "utf32le"],
  [TEXTS[5].repeat(9), "utf32be"],
])("%s in %s is not claimed", async (text, id) => {
  expect(isClaimed((await loadEncoding(id)).encode(text).bytes)).toBe(false);
});
