import { expect, test } from "vitest";
import { explainGarbling } from "./garbled";

// Each was made in Python, as in "å".encode("utf-8").decode("cp1252").
test.each([
  ["Ã¥", "å", "UTF-8 read as Windows-1252"],
  ["ÃƒÂ¥", "å", "UTF-8 read as Windows-1252, twice"],
  ["itâ€™s â€œfineâ€\x9d", "it’s “fine”", "UTF-8 read as Windows-1252"],
  ["itâ\x80\x99s", "it’s", "UTF-8 read as Latin-1"],
  ["Grüße, schöne Grüße aus MalmÃ¶", "Grüße, schöne Grüße aus Malmö", "UTF-8 read as Windows-1252"],
  ["РџСЂРёРІРµС‚", "Привет", "UTF-8 read as Windows-1251"],
  ["caf√©", "café", "UTF-8 read as Mac Roman"],
  ["caf├⌐", "café", "UTF-8 read as CP437"],
  ["Ïðèâåò, ìèð", "Привет, мир", "Windows-1251 read as Latin-1"],
])("%s was %s", async (garbled, right, chain) => {
  const [first] = await explainGarbling(garbled);
  expect([first.chain, first.repair(garbled)]).toEqual([chain, right]);
});

test.each([
  "plain",
  "Größe, déjà vu, São João, hääyö",
  "Её зовут Анна, и она живёт в Москве",
  "日本語のテキスト",
  "„Spaß“ und Grüße",
  "———",
])("%s is not garbled", async (text) => expect(await explainGarbling(text)).toEqual([]));
