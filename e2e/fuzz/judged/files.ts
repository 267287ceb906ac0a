/** For each preset: the programs that its judge and its writers need, and files beside its sample. */
import { sampleOf } from "../../../src/formats/testing";
import { pythonWrites, writtenBy } from "../../conformance/presets/tools";

const NOTES = { "first.txt": "one ".repeat(40), "second.txt": "two" };
const FFMPEG = "ffmpeg -nostdin -loglevel error";
const PROGRAM = {
  "a.c": `int puts(const char *); int count = 1, max_count = 2;
          int main(void) { return puts("hello") + count + max_count; }`,
};
const RECORDS = { "a.f90": "open(9, file='out', form='unformatted')\nwrite(9) 'first'\nwrite(9) 1.5, 2\nend\n" };

const pillow = (mode, save) => () =>
  pythonWrites(`
    from PIL import Image
    image = Image.frombytes("RGB", (16, 16), bytes(i * 37 % 251 for i in range(768))).convert("${mode}")
    exif = Image.Exif(); exif[271] = "Some maker"
    image.save(file, ${save})`);
const shell = (script, files) => () => writtenBy(script, files);
const fromSample = (id, script) => async () => writtenBy(script, { in: await sampleOf(id) });

export const SOURCES = {
  bmp: { tools: ["PIL"], files: { palette: pillow("P", `"BMP"`), bits: pillow("1", `"BMP"`) } },
  png: {
    tools: ["PIL"],
    files: {
      animated: pillow("P", `"PNG", save_all=True, append_images=[image.rotate(90)], transparency=2, exif=exif`),
    },
  },
  gif: { tools: ["PIL"] },
  jpeg: {
    tools: ["PIL", "exiftool"],
    files: {
      pair: pillow("RGB", `"MPO", save_all=True, append_images=[image.rotate(90)], comment="Two pictures"`),
      thumbnail: fromSample("jpeg", "cp in t.jpg; exiftool -Artist=Somebody '-ThumbnailImage<=t.jpg' -o - in > out"),
    },
  },
  tiff: {
    tools: ["PIL", "exiftool"],
    files: { pages: pillow("L", `"TIFF", save_all=True, append_images=[image.rotate(90)], software="Pillow"`) },
  },
  ico: { tools: ["PIL"], files: { png: pillow("RGBA", `"ICO", sizes=[(8, 8), (16, 16)]`) } },
  blp: { tools: ["PIL"] },
  wav: {
    tools: ["ffmpeg", "ffprobe"],
    files: { rf64: shell(`${FFMPEG} -f lavfi -i sine=r=8000:d=0.02 -metadata title=Tone -rf64 always -f wav out`) },
  },
  midi: { tools: ["java"] },
  mp4: {
    tools: ["ffmpeg", "ffprobe"],
    files: { fragments: fromSample("mp4", `${FFMPEG} -i in -c copy -f mp4 -movflags dash+frag_keyframe out`) },
  },
  zip: {
    tools: ["zip", "unzip"],
    files: {
      descriptors: shell("zip -q - first.txt second.txt | cat > out", NOTES),
      zip64: shell("zip -q -fz o.zip first.txt second.txt; mv o.zip out", NOTES),
    },
  },
  gzip: { tools: ["gzip"], files: { members: shell("gzip -c first.txt second.txt > out", NOTES) } },
  tar: {
    tools: ["tar"],
    files: Object.fromEntries(
      ["gnu", "posix"].map((format) => [
        format,
        shell(`long=$(printf %0120d 7); mv second.txt $long; tar --format=${format} -cf out first.txt $long`, NOTES),
      ]),
    ),
  },
  elf: {
    tools: ["gcc", "readelf"],
    files: { object: shell("gcc -c a.c -o out", PROGRAM), dynamic: shell("gcc a.c -o out", PROGRAM) },
  },
  pe: { tools: ["llvm-readobj"] },
  "java-class": { tools: ["java"] },
  wasm: { tools: ["wasm2wat"] },
  npy: {
    tools: ["numpy"],
    files: {
      list: () => pythonWrites("import numpy; numpy.save(file, numpy.array(['one', 'three', 'seven']))"),
      records: () =>
        pythonWrites(
          "import numpy; numpy.save(file, numpy.array([(n, (n, 2), b'ab') for n in range(9)], [('id', '>u2'), ('xy', 'f4', 2), ('s', 'S3')]))",
        ),
    },
  },
  pickle: {
    tools: [],
    files: Object.fromEntries(
      [0, 2].map((protocol) => [
        `protocol${protocol}`,
        () =>
          pythonWrites(`import pickle; pickle.dump({"name": ["text", 300, 2**70, 1.5, b"raw"]}, file, ${protocol})`),
      ]),
    ),
  },
  fortran: { tools: ["gfortran"], files: { big: shell("gfortran -fconvert=big-endian a.f90; ./a.out", RECORDS) } },
  sqlite: { tools: [] },
  protobuf: { tools: ["protoc"] },
  der: { tools: ["openssl"] },
  pcap: { tools: ["tshark", "editcap"] },
  pcapng: {
    tools: ["tshark", "editcap", "text2pcap"],
    files: { ipv6: shell("text2pcap -6 2001:db8::1,2001:db8::2 -u 4000,4001 dump out", { dump: "0000 68 69 21\n" }) },
  },
  gnss: { tools: [] },
  "a2s-info": { tools: [] },
  utf16: { tools: ["iconv"] },
};
