import { expect, test } from "vitest";
import { readCollection, writeCollection } from "../../src/platform/layout-files";
import { LinkError, readLink, writeLink } from "../../src/platform/link";
import { mutateText, runs, seededRandom } from "./mutate";

const source = {
  language: "c",
  text: '#include "a.h"\nstruct S { A a[4]; };',
  endian: "big",
  imports: { "a.h": "typedef int A;" },
};

test("a mutated link is read, or refused with a message", async () => {
  const random = seededRandom();
  const links = [
    writeLink({ source, data: Uint8Array.of(1, 2, 3), name: "a.bin", at: 2 }),
    "#v=1&preset=bmp&bitorder=lsb",
  ];
  for (let run = 0; run < runs(1000); run++) {
    const fragment = mutateText(links[random(links.length)], random);
    await readLink(fragment).then(
      (link) => expect(typeof (link?.source.text ?? ""), fragment).toBe("string"),
      (error) => expect(error, fragment).toBeInstanceOf(LinkError),
    );
  }
});

test("a mutated export gives whole layouts, or is refused by name", () => {
  const random = seededRandom();
  const outcomeOf = (text) => {
    try {
      return readCollection({ name: "x", text })
        .map((layout) => typeof layout.source.text)
        .join();
    } catch (error) {
      return error.message;
    }
  };
  for (let run = 0; run < runs(1000); run++) {
    const text = mutateText(writeCollection([{ name: "s", source }]), random);
    expect(outcomeOf(text), text).toMatch(/^(string|$|x cannot be imported)/);
  }
});
