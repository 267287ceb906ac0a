import { expect, test } from "vitest";
import { decoded, edited, sampleOf } from "../../../src/formats/testing";
import { hexOf, printedBy, pythonReads, pythonWrites, testWith, writtenBy } from "./tools";

const CHECKS = ["ip", "tcp", "udp"].map((layer) => `-o ${layer}.check_checksum:TRUE`).join(" ");
const FIELDS = "frame.len tcp.srcport udp.srcport tcp.payload udp.payload".replace(/\S+/g, "-e $&");
const IS_SOUND = "!(ip.checksum.status == 0 || tcp.checksum.status == 0 || udp.checksum.status == 0 || _ws.malformed)";

/** One line a packet, for the packets that TShark finds sound. */
const byTshark = (bytes) => printedBy(`tshark -r in ${CHECKS} -Y '${IS_SOUND}' -T fields ${FIELDS}`, { in: bytes });

async function byPreset(id, bytes) {
  const { packets, sections } = await decoded(id, bytes);
  const lines = (packets ?? sections.flatMap(({ blocks }) => blocks.map(({ body }) => body))).map(
    ({ original_length, frame }) => {
      const { tcp, udp } = frame.ip.payload;
      return `${[original_length, tcp?.source_port, udp?.source_port, tcp?.data, udp?.data].join("\t")}\n`;
    },
  );
  return lines.join("");
}

for (const [id, packet] of [
  ["pcap", (index) => `packets[${index}]`],
  ["pcapng", (index) => `sections[0].blocks[${index}].body`],
]) {
  testWith(["tshark"], `${id}: longer payloads get every length and checksum`, async () => {
    const changed = await edited(
      id,
      await sampleOf(id),
      `${packet(3)}.frame.ip.payload.tcp.data=${hexOf("GET /longer.html HTTP/1.1\r\n\r\n")}`,
      `${packet(6)}.frame.ip.payload.udp.data=${hexOf("an odd number of bytes.")}`,
      `${packet(0)}.frame.ip.source=0x0A000001`,
    );
    expect(await byPreset(id, changed)).toBe(byTshark(changed));
    expect(byTshark(changed)).toContain(hexOf("/longer.html"));
  });
}

testWith(["tshark", "text2pcap", "editcap"], "pcap and pcapng: agree with TShark on what its tools write", async () => {
  const files = { dump: "0000 68 65 6c 6c 6f\n0000 77 6f 72 6c 64 21\n", sample: await sampleOf("pcap") };
  for (const [id, script] of [
    ["pcapng", "text2pcap -T 4000,4001 dump out"],
    ["pcapng", "text2pcap -6 2001:db8::1,2001:db8::2 -u 4000,4001 dump a; cat a a > out"],
    ["pcap", "text2pcap -F pcap -l 101 -u 4000,4001 dump out"],
    ["pcap", "editcap -F nsecpcap -s 60 -r sample out 2-5"],
  ]) {
    const bytes = writtenBy(script, files);
    expect(await byPreset(id, bytes), script).toBe(byTshark(bytes));
  }
});

testWith(["editcap", "text2pcap"], "pcap and pcapng: a packet may be cut at any length", async () => {
  const ipv6 = (next, length) => `86dd 60000000 ${length} ${next} 40 ${"00".repeat(32)}`;
  const frames = [
    "8100 0001 0800 46000040 00010000 4006 0000 0a000001 0a000002 01010100" +
      "0fa00fa1 00000001 00000000 a002ffff 00000000 020405b4 0402 080a0000000100000000 01 030307",
    `0806 0001 0800 06 04 0001 ${"00".repeat(20)}`,
    `${ipv6("00", "0011")} 11 00 010400000000 0fa00fa1 0009 0000 61`,
    `${ipv6("04", "001c")} 4500001c 00010000 4011 0000 0a000001 0a000002 0fa00fa1 0008 0000`,
  ];
  const dump = frames.map(
    (frame) => `0000 ${`${"02".repeat(12)}${frame}`.replaceAll(" ", "").replace(/../g, "$& ")}\n`,
  );
  const whole = writtenBy("text2pcap -F pcap dump out", { dump: dump.join("") });
  const cut = pythonReads(
    whole,
    `
    import struct
    out, at = data[:24], 24
    while at < len(data):
        size, = struct.unpack_from("<I", data, at + 8)
        for kept in range(size + 1): out += struct.pack("<8xII", kept, size) + data[at + 16 : at + 16 + kept]
        at += 16 + size
    result = out.hex()`,
  );
  const { packets } = await decoded("pcap", Buffer.from(cut, "hex"));
  expect(packets[68].frame.ip.payload.tcp.options.map(({ kind }) => kind)).toEqual(["segment_size", "sack_permitted"]);
  await decoded("pcapng", writtenBy("editcap -F pcapng in out", { in: Buffer.from(cut, "hex") }));
});

test("gnss: frames are found among noise, and edits keep their checksums", async () => {
  const bytes = await sampleOf("gnss");
  const { frames } = await decoded("gnss", bytes);
  expect(frames.map((frame) => Object.keys(frame)).join()).toBe("nmea,ubx,rtcm,".repeat(3).slice(0, -1));
  expect([frames[1].ubx.payload.latitude, frames[2].rtcm.message.z]).toEqual([464_500_000, 46_001_570_000]);

  const changes = [
    "frames[0].nmea.sentence.fields[6]=7",
    "frames[1].ubx.payload.year=2031",
    "frames[2].rtcm.message.x=-5",
  ];
  const checked = `
    from functools import reduce
    from itertools import accumulate
    line, rest = data.split(b"\\r\\n", 1)
    ubx, remainder = rest[2:100], int.from_bytes(rest[100:125], "big")
    while remainder >> 24: remainder ^= 0x1864CFB << remainder.bit_length() - 25
    result = [b",1,7,0.9," in line, reduce(int.__xor__, line[1:-3]) == int(line[-2:], 16),
              ubx[-2:] == bytes([sum(ubx[:-2]) % 256, sum(accumulate(ubx[:-2])) % 256]), remainder == 0]`;
  expect(pythonReads(await edited("gnss", bytes, ...changes), checked)).toEqual([true, true, true, true]);
});

test("a2s-info: a new flag brings its field", async () => {
  const reply = (extras) =>
    pythonWrites(
      `import struct; file.write(b"\\xff\\xff\\xff\\xffI\\x11n\\0m\\0f\\0g\\0" + struct.pack("<HBBB", 440, 3, 24, 0) + b"dw\\0\\1v\\0" + ${extras})`,
    );
  const bytes = reply(`b"\\x20tag\\0"`);
  expect((await decoded("a2s-info", bytes)).info).toMatchObject({
    app_id: 440,
    max_players: 24,
    environment: "windows",
    keywords: "tag",
  });
  expect(hexOf(await edited("a2s-info", bytes, "info.extras=0xA0", "info.port=27015"))).toBe(
    hexOf(reply(`struct.pack("<BH", 0xA0, 27015) + b"tag\\0"`)),
  );
});

test.each(
  ["le", "be"].flatMap((order) => [
    [order, "\\ufeff"],
    [order, ""],
  ]),
)("utf16: %s, after %j", async (order, mark) => {
  const bytes = pythonWrites(`file.write("${mark}Some Ω and 𝟡".encode("utf-16-${order}"))`);
  const { text, characters } = await decoded("utf16", bytes);
  expect(text).toBe("Some Ω and 𝟡");
  expect(characters.map(({ code_point }) => code_point)).toEqual([...text].map((each) => each.codePointAt(0)));
  const changed = await edited("utf16", bytes, "text=Rather more 🔍 text");
  expect(pythonReads(changed, `result = data.decode("utf-16-${order}").lstrip("\\ufeff")`)).toBe("Rather more 🔍 text");
});
