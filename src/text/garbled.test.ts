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
  expect([first.chain, first.repair(garbled)]).toEqual([chain, { text: right, remains: [] }]);
});

test.each([
  "plain",
  "Größe, déjà vu, São João, hääyö",
  "Её зовут Анна, и она живёт в Москве",
  "日本語のテキスト",
  "„Spaß“ und Grüße",
  "———",
  "«IRMÃ» e «MAÇÃ»",
  "l’été, l’école, «\u00a0café\u00a0»",
  "Ні, її немає. Ці слова",
  "┌─┐ ░█░█░█░█░█░ └─┘",
])("%s is not garbled", async (text) => expect(await explainGarbling(text)).toEqual([]));

const misread = (text, label) => new TextDecoder(label).decode(Buffer.from(text));
const repaired = async (text) => (await explainGarbling(text))[0].repair(text);

test.each([
  "«IRMÃ» e a MAÇÃ… «Sr. Ã»",
  "«CAFÉ» «\u00a0café\u00a0» «été»… É…",
  "„Spaß“ und „Fuß“, “PÅ”, NESTLÉ®, IRMÃ\u00a0MARIA",
  "Её зовут Анна. 日本語",
])("%s stays as it is beside garbled text", async (right) => {
  expect(await repaired(`${right}\ncoÃ»t ${right} sÃ£o`)).toEqual({ text: `${right}\ncoût ${right} são`, remains: [] });
});

test.each([
  "Sûr, dû, AOÛT, à côté, «CAFÉ», où… “ça” l’été",
  "в лесу и л. Привет, мир! я 10 kΩ 5 µm",
  "Zażółć gęślą jaźń, și oraș, Việt Nam, 好 a好b 日本語 😀",
])("%s comes back whole", async (right) => {
  for (const label of ["latin1", "windows-1251", "macintosh", "ibm866"]) {
    // The platform's "latin1" is Windows-1252, or in some versions of Node, true Latin-1.
    expect((await repaired(misread(right, label))).text, label).toBe(right);
  }
});

test("right punctuation that touches garbled letters does not shield them, nor do two depths", async () => {
  expect((await repaired("«Ã©tÃ©»—Ã¥ ÃƒÂ¥")).text).toBe("«été»—å å");
});

test("words in another script are repaired beside Western ones", async () => {
  expect((await repaired("Café Ïðèâåò è ìèð, voilà à Größe. Анна")).text).toBe(
    "Café Привет и мир, voilà à Größe. Анна",
  );
});

test("a lone accent or sign stays, on a line of its own or among garbled words", async () => {
  expect((await repaired("Öåíà òîâàðà: 5 €\nParis à Lyon")).text).toBe("Цена товара: 5 €\nParis à Lyon");
});

test("valid sequences that turn up by chance in another encoding are not taken for UTF-8", async () => {
  // Made in Python: "ВСЕ ПАРАМЕТРЫ: Ёлка «В» и ещё…".encode("cp1251").decode("cp1252")
  const { text } = await repaired("ÂÑÅ ÏÀÐÀÌÅÒÐÛ: ¨ëêà «Â» è åù¸…");
  expect(text).toBe("ВСЕ ПАРАМЕТРЫ: Ёлка «В» и ещё…");
});

test("what cannot be had back is pointed out", async () => {
  expect(await repaired("cafÃ© voilÃ  â€œhiâ€?")).toEqual({ text: "café voilÃ  “hiâ€?", remains: [8, 15] });
});
