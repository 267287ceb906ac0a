import { describe, expect, test } from "vitest";
import { decoded, edited, examined, sampleOf } from "../../../src/formats/testing";
import { hexOf, pythonReads, pythonWrites, testWith, writtenBy } from "./tools";

/** Saves a 13 × 7 picture whose bytes all differ from their neighbours. */
const pillowSaves = (mode, save) =>
  pythonWrites(`
    from PIL import Image, PngImagePlugin
    image = Image.frombytes("RGBA", (13, 7), bytes(i * 37 % 251 for i in range(364))).convert("RGB").convert("${mode}")
    ${save}`);
const pillowReads = (bytes, result) =>
  pythonReads(bytes, `from PIL import Image\nimage = Image.open(file); image.load()\nresult = ${result}`);
const entry = (directory, tag) => directory.entries.find((each) => each.tag === tag);
const PIXELS = "list(image.getdata())";

describe("bmp", () => {
  testWith(["PIL"], "gives Pillow's pixels at 1, 8 and 24 bits", async () => {
    for (const mode of ["1", "P", "RGB"]) {
      const bytes = pillowSaves(mode, `image.save(file, "BMP")`);
      const { rows, palette } = await decoded("bmp", bytes);
      const colors = rows.toReversed().flatMap(({ pixels }) => pixels.map((pixel) => palette?.[pixel] ?? pixel));
      expect(colors.map(({ red, green, blue }) => [red, green, blue])).toEqual(
        pillowReads(bytes, `list(image.convert("RGB").getdata())`),
      );
    }
  });

  testWith(["PIL"], "a longer palette moves the pixels", async () => {
    const bytes = pillowSaves("1", `image.save(file, "BMP")`);
    const longer = await edited("bmp", bytes, 'palette[+]={"red":1}');
    expect(longer.length).toBe(bytes.length + 4);
    const colors = `list(image.convert("RGB").getdata())`;
    expect(pillowReads(longer, colors)).toEqual(pillowReads(bytes, colors));
  });

  testWith(["PIL"], "with a row more or less, it is the file that Pillow writes", async () => {
    const rows = (count) => pillowSaves("RGB", `image.crop((0, ${7 - count}, 13, 7)).save(file, "BMP")`);
    expect(await edited("bmp", rows(7), "-rows[6]")).toEqual(rows(6));
    expect(await edited("bmp", rows(7), "rows[+]={}")).toEqual(rows(8));
  });

  test.each([0, 54])("a file size of %d is a problem", async (size) => {
    const bytes = Buffer.from(await sampleOf("bmp"));
    bytes.writeUInt32LE(size, 2);
    expect((await examined("bmp", bytes)).problems.map(({ message }) => message)).toEqual([
      expect.stringContaining(`expected ${bytes.length}`),
    ]);
  });
});

describe("png", () => {
  testWith(["PIL"], "reads and edits the three kinds of text", async () => {
    const bytes = await sampleOf("png");
    const { chunks } = await decoded("png", bytes);
    const at = (type) => chunks.findIndex((chunk) => chunk.type === type);
    expect(chunks[at("zTXt")].data.text).toBe(pillowReads(bytes, `image.text["Description"]`));
    const changed = await edited(
      "png",
      bytes,
      `chunks[${at("zTXt")}].data.text=Dusk`,
      `chunks[${at("iTXt")}].data.text=日が沈む湖`,
    );
    expect(pillowReads(changed, "image.text")).toEqual({ Title: "日が沈む湖", Description: "Dusk" });
  });

  testWith(["PIL"], "reads an animation with a palette, transparency and Exif", async () => {
    const save = `exif = Image.Exif(); exif[271] = "Maker"
    image.save(file, "PNG", save_all=True, append_images=[image.rotate(180)], duration=40, transparency=2, exif=exif)`;
    const { chunks } = await decoded("png", pillowSaves("P", save));
    const data = (type) => chunks.find((chunk) => chunk.type === type).data;
    expect([data("acTL").frame_count, data("tRNS")]).toEqual([2, [255, 255, 0]]);
    expect(entry(data("eXIf").directory, "Make").value.text).toBe("Maker");
  });

  testWith(["PIL"], "an animation without one of its frames is counted and numbered anew", async () => {
    const animation = (masks) =>
      pillowSaves(
        "RGB",
        `image.save(file, "PNG", save_all=True, append_images=[image.point(lambda v: v ^ n) for n in ${masks}])`,
      );
    const bytes = animation("[1, 2]");
    const at = (await decoded("png", bytes)).chunks.findIndex(({ type }) => type === "fdAT");
    expect(await edited("png", bytes, `-chunks[${at}]`, `-chunks[${at - 1}]`)).toEqual(animation("[2]"));
  });
});

testWith(["PIL"], "gif: frames and timing agree with Pillow, and a comment can grow", async () => {
  const bytes = await sampleOf("gif");
  const { blocks, screen } = await decoded("gif", bytes);
  expect([
    screen.width,
    blocks.filter(({ image }) => image).length,
    blocks.find(({ control }) => control).control.delay * 10,
  ]).toEqual(pillowReads(bytes, `[image.width, image.n_frames, image.info["duration"]]`));
  const changed = await edited(
    "gif",
    bytes,
    `blocks[${blocks.findIndex(({ comment }) => comment)}].comment.pieces[0]=Evening on the lake, in five frames`,
  );
  expect(pillowReads(changed, `[image.info["comment"].decode(), image.n_frames]`)).toEqual([
    "Evening on the lake, in five frames",
    5,
  ]);
});

describe("jpeg", () => {
  testWith(["PIL"], "finds every scan of a progressive picture", async () => {
    const bytes = pillowSaves("RGB", `image.save(file, "JPEG", progressive=True, icc_profile=bytes(70000))`);
    const { segments } = await decoded("jpeg", bytes);
    expect(segments.filter(({ marker }) => marker === "SOS")).toHaveLength(
      bytes.toString("latin1").split("\xff\xda").length - 1,
    );
    expect(segments.find(({ marker }) => marker === "SOF2_progressive").data).toMatchObject({ width: 13, height: 7 });
  });

  testWith(["PIL"], "a longer Exif text moves the directories after it", async () => {
    const bytes = await sampleOf("jpeg");
    const changed = await edited(
      "jpeg",
      bytes,
      "segments[1].data.exif.directory.entries[0].value.text=A much longer description!!",
    );
    const tags = `[image.getexif()[270], image.getexif()[272], str(image.getexif().get_ifd(34665)), str(image.getexif().get_ifd(34853))]`;
    expect(pillowReads(changed, tags)).toEqual(["A much longer description!!", ...pillowReads(bytes, tags).slice(1)]);
  });

  testWith(["PIL", "exiftool"], "reads ExifTool's tags and thumbnail", async () => {
    const thumbnail = pillowSaves("RGB", `image.save(file, "JPEG")`);
    const script =
      "exiftool -Artist=Zoë -XMP:Title=Dusk -GPSAltitude=372 '-ThumbnailImage<=t.jpg' -o b.jpg a.jpg; mv b.jpg out";
    const { segments } = await decoded(
      "jpeg",
      writtenBy(script, { "a.jpg": await sampleOf("jpeg"), "t.jpg": thumbnail }),
    );
    const { directory } = segments[1].data.exif;
    expect(entry(directory, "Artist").value.text).toBe("Zoë");
    expect(entry(entry(directory, "GPSIFD").value.links[0].directory, "GPSAltitude").value.fractions).toEqual([
      { numerator: 372, denominator: 1 },
    ]);
    expect(directory.next.thumbnail).toBe(hexOf(thumbnail));
    expect(segments[2].data.xmp).toContain("Dusk");
  });
});

describe("tiff", () => {
  testWith(["PIL"], "gives the pixels of each page, in either byte order", async () => {
    for (const mode of ["RGB", "I;16B"]) {
      const save = `image = Image.frombytes("${mode}", (3, 2), bytes(range(18))); image.save(file, "TIFF", save_all=True, append_images=[image])`;
      const bytes = pillowSaves("RGB", save);
      const { directory } = await decoded("tiff", bytes);
      expect(directory.next.pieces).toEqual([{ data: pillowReads(bytes, "image.tobytes().hex()") }]);
    }
  });

  testWith(["PIL"], "a longer description moves the strips", async () => {
    const bytes = await sampleOf("tiff");
    const at = (await decoded("tiff", bytes)).directory.entries.findIndex(({ tag }) => tag === "ImageDescription");
    const changed = await edited("tiff", bytes, `directory.entries[${at}].value.text=The same lake, at greater length`);
    expect(pillowReads(changed, `[image.tag_v2[270], ${PIXELS}]`)).toEqual([
      "The same lake, at greater length",
      pillowReads(bytes, PIXELS),
    ]);
  });
});

testWith(["PIL"], "ico: reads bitmaps and PNGs, and a PNG inside can grow", async () => {
  const sample = await sampleOf("ico");
  const pixels = (await decoded("ico", sample)).entries[1].picture.bitmap.rows
    .toReversed()
    .flatMap((row) => row.pixels);
  expect(pixels.map(({ red, green, blue, alpha }) => [red, green, blue, alpha])).toEqual(pillowReads(sample, PIXELS));

  const bytes = pillowSaves("RGBA", `image.resize((32, 32)).save(file, "ICO", sizes=[(16, 16), (32, 32)])`);
  const { data } = (await decoded("ico", bytes)).entries[0].picture.png.chunks[1];
  const changed = await edited("ico", bytes, `entries[0].picture.png.chunks[1].data=${data}0000`);
  expect(pillowReads(changed, PIXELS)).toEqual(pillowReads(bytes, PIXELS));
});

testWith(["PIL"], "blp: gives the colours that Pillow reads", async () => {
  const bytes = await sampleOf("blp");
  const { mipmaps, palette } = await decoded("blp", bytes);
  const colors = mipmaps[0].pixels.indexes.map((index) => palette[index]);
  expect(colors.map(({ red, green, blue }) => [red, green, blue])).toEqual(pillowReads(bytes, PIXELS));
});
