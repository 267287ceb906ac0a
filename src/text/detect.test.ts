import { expect, test } from "vitest";
import { detectEncoding, SAMPLE_BYTES } from "./detect";
import { loadEncoding } from "./encodings";
import { bytesOf, utf8 } from "./testing";

const saved = async (text, id) => (await loadEncoding(id)).encode(text).bytes;
const RUSSIAN = "Сегодня утром мы открыли старый файл и не смогли прочитать в нём ни одного слова.";
const JAPANESE = "今朝、古いファイルを開きましたが、一つの言葉も読むことができませんでした。\n";

test.each(["utf8", "utf16le", "utf16be", "utf32le", "utf32be", "gb18030"])("the mark of %s", async (id) => {
  expect(await detectEncoding(await saved("\ufeffabc", id))).toMatchObject({ id, basis: "mark" });
});

test.each([
  ["# coding: cp866", "cp866", "Python"],
  [";; -*- mode: lisp; coding: koi8-r-unix -*-", "koi8r", "Emacs"],
  ["#!/bin/sh\r\n# vim: set fileencoding=cp1251 :", "cp1251", "Vim"],
  ['<?xml version="1.0" encoding="ISO-8859-5"?>', "iso88595", "XML"],
])("the declaration %s", async (head, id, style) => {
  const detection = await detectEncoding(await saved(`${head}\nгде`, id));
  expect(detection).toMatchObject({ id, basis: "declaration", reason: expect.stringContaining(style) });
  expect(detection.warning).toBeUndefined();
});

test("a declaration on the third line does not count", async () => {
  expect((await detectEncoding(utf8("\n\n# coding: cp866\nгде"))).id).toBe("utf8");
});

test.each([
  ["# coding: utf-8", "cp1251", "cp1251", "not valid UTF-8"],
  ["# coding: latin-1", "utf8", "latin1", "look like UTF-8"],
  ["# coding: klingon", "utf8", "utf8", "not a known encoding"],
  ['<?xml version="1.0" encoding="UTF-16"?>', "utf8", "utf8", "one byte a letter"],
  ['\ufeff<?xml version="1.0" encoding="UTF-8"?>', "utf16le", "utf16le", "the file is UTF-16LE"],
])("%s in a file of %s is contradicted", async (head, savedAs, id, warning) => {
  const detection = await detectEncoding(await saved(`${head}\n${RUSSIAN}`, savedAs));
  expect(detection).toMatchObject({ id, warning: expect.stringContaining(warning) });
});

test.each([
  [RUSSIAN, "cp1251"],
  [RUSSIAN, "koi8r"],
  [RUSSIAN, "cp866"],
  [RUSSIAN, "utf16le"],
  ["naïve\n", "cp1252"],
  ["id;name\r\n1;José\r\n2;Müller\r\n", "cp1252"],
  [JAPANESE, "shiftjis"],
  [JAPANESE, "eucjp"],
  [JAPANESE, "utf16be"],
  ["This morning we opened an old file and could not read one word of it.", "cp037"],
])("text is recovered by its statistics: %s in %s", async (text, id) => {
  const bytes = await saved(text, id);
  expect((await loadEncoding((await detectEncoding(bytes)).id)).decode(bytes).text).toBe(text);
});

test("runners-up give other text than the winner", async () => {
  const { reason, runnersUp } = await detectEncoding(await saved(RUSSIAN, "cp1251"));
  expect(reason).toContain("Windows-1251");
  expect(runnersUp.length).toBeGreaterThan(0);
  expect(runnersUp).not.toContain("cp1251");
});

test("ISO-2022-JP is known by its escapes", async () => {
  expect((await detectEncoding(bytesOf("1b2442467c4b5c1b2842"))).id).toBe("iso2022jp");
});

test("a character cut by the end of the sample is no fault", async () => {
  expect((await detectEncoding(utf8("€".repeat(SAMPLE_BYTES)))).reason).toContain("Every");
});
