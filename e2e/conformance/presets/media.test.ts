import { describe, expect, test } from "vitest";
import { EditRefused } from "../../../src/edit/request";
import { decoded, edited, examined, sampleOf, valuesIn } from "../../../src/formats/testing";
import { printedBy, pythonReads, pythonWrites, testWith, writtenBy } from "./tools";

const FFMPEG = "ffmpeg -nostdin -loglevel error";
const TONE = `${FFMPEG} -f lavfi -i sine=r=8000:d=0.05`;
const probe = (bytes, show) => JSON.parse(printedBy(`ffprobe -v error -of json ${show} in`, { in: bytes }));
const decodedFrames = (bytes) => printedBy(`${FFMPEG} -xerror -i in -f framemd5 -`, { in: bytes });
const samplesOf = ({ wave }) => wave.chunks.find(({ id }) => id === "data").data.samples;

describe("wav", () => {
  test("gives the samples that Python's wave wrote", async () => {
    const bytes = pythonWrites(`
      import wave
      with wave.open(file, "wb") as sound:
          sound.setparams((1, 3, 8000, 0, "NONE", ""))
          sound.writeframes(b"".join(n.to_bytes(3, "little", signed=True) for n in (-8388608, 5, 8388607)))`);
    expect(samplesOf(await decoded("wav", bytes))).toEqual([-8388608, 5, 8388607]);
    const longer = await edited("wav", await sampleOf("wav"), "wave.chunks[1].data.samples[+]=7");
    expect(pythonReads(longer, "import wave; result = wave.open(file).getnframes()")).toBe(4801);
  });

  testWith(["ffmpeg"], "reads FFmpeg's RF64, extensible, broadcast and streamed files", async () => {
    const wanted = [...new Int16Array(Uint8Array.from(writtenBy(`${TONE} -f s16le out`)).buffer)];
    for (const output of [
      "-rf64 always -f wav out",
      "-write_bext 1 -f wav out",
      "-f wav - > out",
      "-af channelmap=0:FL -f wav out",
    ]) {
      expect(samplesOf(await decoded("wav", writtenBy(`${TONE} ${output}`))), output).toEqual(wanted);
    }
  });

  testWith(["ffmpeg", "ffprobe"], "a longer title keeps an RF64 file whole", async () => {
    const bytes = writtenBy(`${TONE} -metadata title=Old -rf64 always -f wav out`);
    const changed = await edited("wav", bytes, "wave.chunks[0].data.tags[0].text=Überraschung");
    expect(probe(changed, "-show_format").format.tags.title).toBe("Überraschung");
    expect(decodedFrames(changed)).toBe(decodedFrames(bytes));
  });

  const written = (channels, width) =>
    pythonWrites(`
      import wave
      with wave.open(file, "wb") as sound:
          sound.setparams((${channels}, ${width}, 8000, 0, "NONE", ""))
          sound.writeframes(bytes(12) + bytes(range(12)))`);

  test("the block size and the byte rate follow the channels and the depth", async () => {
    expect(await edited("wav", written(1, 2), "wave.format.data.channels=2")).toEqual(written(2, 2));
    expect(await edited("wav", written(2, 2), "wave.format.data.bits_per_sample=24")).toEqual(written(2, 3));
  });

  test.each([0, 36])("a recording with a RIFF size of %d and no length shows its samples", async (riffSize) => {
    const whole = written(1, 2);
    const stopped = Buffer.from(whole);
    stopped.writeUInt32LE(riffSize, 4);
    stopped.writeUInt32LE(0, 40);
    const { value, problems } = await examined("wav", stopped);
    expect(samplesOf(value)).toEqual([...new Int16Array(Uint8Array.from(whole.subarray(44)).buffer)]);
    expect(problems.map(({ message }) => /expected (\d+)/.exec(message)[1])).toEqual(["60", "24"]);
  });

  test("no samples before another chunk are no samples", async () => {
    const bytes = await edited("wav", written(1, 2), 'wave.chunks[+]={"id":"JUNK"}', "wave.chunks[0].data.samples=[]");
    expect((await decoded("wav", bytes)).wave.chunks.map(({ length }) => length)).toEqual([0, 0]);
  });

  testWith(["ffmpeg"], "the frame count follows the samples, in fact and in ds64", async () => {
    for (const options of ["-c:a pcm_f32le", "-rf64 always"]) {
      const made = (frames) => writtenBy(`${TONE} -af atrim=end_sample=${frames} ${options} -f wav out`);
      const bytes = made(10);
      const at = (await decoded("wav", bytes)).wave.chunks.findIndex(({ id }) => id === "data");
      expect(await edited("wav", bytes, `-wave.chunks[${at}].data.samples[9]`), options).toEqual(made(9));
    }
  });
});

testWith(["java"], "midi: a long track with running status agrees with Java's sequencer", async () => {
  const program = (body) => `import javax.sound.midi.*; import java.io.File;
    class A { public static void main(String[] a) throws Exception { ${body} } }`;
  const write = `var s = new Sequence(Sequence.PPQ, 96); var t = s.createTrack();
    t.add(new MidiEvent(new MetaMessage(3, "Lead".getBytes(), 4), 0));
    for (int i = 0; i < 4000; i++) t.add(new MidiEvent(new ShortMessage(i < 3000 ? 0x90 : 0xC3, i % 128, 64), i * 200L));
    MidiSystem.write(s, 1, new File("out"));`;
  const bytes = writtenBy("java A.java", { "A.java": program(write) });
  const { events } = (await decoded("midi", bytes)).tracks[0];
  expect(
    events
      .slice(1, -1)
      .flatMap((event) => [event, ...(event.repeats ?? [])])
      .map(({ note, program }) => note ?? program),
  ).toEqual(Array.from({ length: 4000 }, (_, i) => i % 128));

  const read = `var t = MidiSystem.getSequence(new File("in")).getTracks()[0];
    System.out.print(t.size() + " " + ((MetaMessage) t.get(0).getMessage()).getData().length);`;
  const changed = await edited("midi", bytes, `tracks[0].events[0].text=${"x".repeat(200)}`);
  expect(printedBy("java A.java", { "A.java": program(read), in: changed })).toBe("4002 200");
});

describe("mp4", () => {
  testWith(["ffprobe"], "sample sizes agree with FFmpeg's packets", async () => {
    const bytes = await sampleOf("mp4");
    const sizes = valuesIn(await decoded("mp4", bytes)).filter(([path]) => /table\.sizes\[/.test(path));
    const packets = probe(bytes, "-show_packets").packets.toSorted((a, b) => a.stream_index - b.stream_index);
    expect(sizes.map(([, size]) => size)).toEqual(packets.map(({ size }) => Number(size)));
  });

  testWith(["ffmpeg", "ffprobe"], "a longer title before the media moves every chunk offset", async () => {
    const bytes = await sampleOf("mp4");
    const [path] = valuesIn(await decoded("mp4", bytes)).find(([, value]) => value === "Sunset");
    const changed = await edited("mp4", bytes, `${path}=Sunset over the lake`);
    expect(probe(changed, "-show_format").format.tags.title).toBe("Sunset over the lake");
    expect(decodedFrames(changed)).toBe(decodedFrames(bytes));
  });

  testWith(["ffmpeg"], "reads QuickTime and fragmented files", async () => {
    for (const format of ["mov", "mp4 -movflags frag_keyframe+empty_moov", "mp4 -movflags dash"]) {
      const bytes = writtenBy(`${FFMPEG} -i in -c copy -f ${format} out`, { in: await sampleOf("mp4") });
      const widths = valuesIn(await decoded("mp4", bytes)).filter(([path]) => path.endsWith("video.width"));
      expect(widths.map(([, width]) => width)).toEqual([96]);
    }
  });

  const MOVIE = `${FFMPEG} -f lavfi -i testsrc=s=32x32:r=5:d=2 -f lavfi -i sine=r=8000:d=2 -c:v mpeg4 -g 3`;
  const FREE = '[+]={"type":"free","content":{"data":"010203"}}';
  const indexesOf = (boxes, wanted) => boxes.flatMap(({ type }, index) => (type === wanted ? [index] : []));

  /** The top-level boxes that each sidx reference starts and ends at, and that each tfra entry points to. */
  const indexed = (bytes) =>
    pythonReads(
      bytes,
      `
      import struct
      def boxes(at, end):
          while at < end:
              size, kind = struct.unpack_from(">I4s", data, at)
              yield at, at + size, kind
              at += size
      top = list(boxes(0, len(data)))
      number = {start: n for n, (start, _, _) in enumerate(top)} | {len(data): len(top)}
      result = []
      for start, end, kind in top:
          if kind == b"sidx":
              first, count = struct.unpack_from(">Q2xH", data, start + 28)
              result.append(number[at := end + first])
              for n in range(count):
                  result.append(number[at := at + struct.unpack_from(">I", data, start + 40 + 12 * n)[0]])
          for at, stop, inner in boxes(start + 8, end) if kind == b"mfra" else []:
              if inner == b"tfra": result += [number[moof] for moof, in struct.iter_unpack(">8xQ3x", data[at + 24 : stop])]
              else: assert struct.unpack_from(">I", data, at + 12) == (end - start,)`,
    );

  testWith(["ffmpeg"], "trun, sidx, tfra and mfro follow the fragments", async () => {
    const movie = writtenBy(`${MOVIE} -f mp4 out`);
    for (const flags of ["frag_keyframe", "frag_keyframe+empty_moov+omit_tfhd_offset", "dash", "dash+global_sidx"]) {
      const bytes = writtenBy(`${FFMPEG} -i in -c copy -movflags ${flags} -f mp4 out`, { in: movie });
      const { boxes } = await decoded("mp4", bytes);
      const grown = ["moov", "moof", "mfra"].map((type) => `boxes[${indexesOf(boxes, type)[0]}].content.boxes`);
      const changed = await edited("mp4", bytes, grown[0] + FREE, grown[1] + FREE, `+${grown[2]}[0]`);
      expect(decodedFrames(changed), flags).toBe(decodedFrames(bytes));
      expect(new Set(indexed(changed)), flags).toEqual(new Set(indexed(bytes)));
      const moof = `boxes[${indexesOf(boxes, "moof")[0]}]`;
      await expect(edited("mp4", bytes, `-${moof}`), flags).rejects.toThrow(EditRefused);
      // With a base offset, the copy finds the same samples. Without one, it would count from its own start.
      if (flags !== "frag_keyframe")
        await expect(edited("mp4", bytes, `+${moof}`), flags).rejects.toThrow(/cannot be duplicated/);
    }
  });

  testWith(["ffmpeg"], "saio follows the encryption data", async () => {
    const key = "00112233445566778899aabbccddeeff";
    const encrypt = `-encryption_scheme cenc-aes-ctr -encryption_key ${key} -encryption_kid ${key}`;
    const bytes = writtenBy(`${TONE} ${encrypt} -f mp4 out`);
    const changed = await edited("mp4", bytes, "boxes[0].content.file_type.compatible_brands[+]=mp42");
    const distance = (file) => file.readUInt32BE(file.indexOf("saio") + 12) - file.indexOf("senc");
    expect([changed.length, distance(changed)]).toEqual([bytes.length + 4, distance(bytes)]);
  });

  testWith(["ffmpeg"], "QuickTime's version 2 audio has its true rate, channels and depth", async () => {
    const bytes = writtenBy(`${TONE} -ar 96000 -ac 2 -c:a pcm_s24le -f mov out`);
    const values = valuesIn(await decoded("mp4", bytes));
    const audio = (name) => values.find(([path]) => path.endsWith(`audio.${name}`))[1];
    expect(["version", "sample_rate", "channels", "sample_bits"].map(audio)).toEqual([2, 96000, 2, 24]);
  });
});
