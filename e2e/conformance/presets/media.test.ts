import { describe, expect, test } from "vitest";
import { decoded, edited, sampleOf, valuesIn } from "../../../src/formats/testing";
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
});
