"""Readers that share nothing with Byteloupe: `judges.py PRESET FILE...` prints a verdict on each file, as JSON.

A verdict is {"complaint": text} or {"parts": [text]}. The parts are what the reader found, cut so that an edit of one
field changes one of them at most. Where the usual reader passes over a stored length, the judge checks it besides.
"""

import io
import json
import os
import re
import struct
import subprocess
import sys
import warnings
import zlib
from contextlib import closing, contextmanager
from functools import reduce
from itertools import accumulate
from pathlib import Path

JUDGES = {}


class Complaint(Exception):
    pass


def need(condition, complaint):
    if not condition:
        raise Complaint(complaint)


@contextmanager
def blaming(reader):
    try:
        yield
    except Exception as error:
        raise Complaint(f"{reader}: {re.sub(' <.*', '', str(error))}") from error


def verdict(read, *args):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            return {"parts": [part if isinstance(part, str) else repr(part) for part in read(*args)]}
    except Complaint as complaint:
        return {"complaint": str(complaint)}
    except Exception as error:
        return {"complaint": f"{type(error).__name__}: {error}"}


def judge(*presets, prepare=None):
    """Registers a reader of (bytes, path). `prepare` runs a slow program once for all paths, and gives each its share."""

    def register(read):
        def judge_all(paths):
            shares = prepare(paths) if prepare else paths
            return [verdict(read, Path(path).read_bytes(), share) for path, share in zip(paths, shares, strict=True)]

        JUDGES.update(dict.fromkeys(presets, judge_all))
        return read

    return register


def printed(*command, **options):
    """The output of a program that must succeed and say nothing else."""
    done = subprocess.run(command, capture_output=True, **options)
    said = re.sub(r"\x1b\[\d+m| @ 0x\w+|\S*/\S+", "", (done.stderr or done.stdout[-300:]).decode("latin1")).strip()
    need(done.returncode == 0 and not done.stderr, f"{Path(command[0]).name}: {said[:600]}")
    return done.stdout.decode("utf8", "replace")


class Cursor:
    def __init__(self, data):
        self.data, self.at = data, 0

    def __bool__(self):
        return self.at < len(self.data)

    def take(self, size):
        need(0 <= size <= len(self.data) - self.at, f"framing: {size} bytes at {self.at} run past the end")
        self.at += size
        return self.data[self.at - size : self.at]

    def read(self, form):
        values = struct.unpack(form, self.take(struct.calcsize(form)))
        return values if len(values) > 1 else values[0]

    def until(self, end):
        return self.take(self.data.index(end, self.at) + len(end) - self.at)[: -len(end)]

    def end(self):
        need(not self, f"framing: {len(self.data) - self.at} bytes are left over")


# Images


def frames(data):
    from PIL import Image, ImageSequence

    with blaming("Pillow"):
        image = Image.open(io.BytesIO(data))
        return [zlib.crc32(frame.convert("RGBA").tobytes()) for frame in ImageSequence.Iterator(image)]


@judge("bmp")
def bmp(data, _):
    size, start, header, width, height, _, depth, _, image_size = struct.unpack_from("<2xI4xIIiiHHII", data)
    stride = (width * depth + 31) // 32 * 4
    need(size == len(data), "framing: the file size")
    need(start + stride * abs(height) == size, "framing: the rows do not fill the file")
    need(image_size in (0, stride * abs(height)), "framing: the image size")
    frames(data)
    return [data[at : at + stride].hex() for at in range(start, size, stride)] + [data[14 + header : start].hex()]


def png_chunks(data):
    file, chunks = Cursor(data), []
    need(file.take(8) == b"\x89PNG\r\n\x1a\n", "the signature")
    while not chunks or chunks[-1][:4] != b"IEND":
        chunks.append(file.take(file.read(">I") + 4))
        need(file.read(">I") == zlib.crc32(chunks[-1]), "framing: a CRC")
    file.end()
    return [chunk.hex() for chunk in chunks]


@judge("png")
def png(data, _):
    chunks = png_chunks(data)
    frames(data)
    return chunks


@judge("gif")
def gif(data, _):
    file, blocks = Cursor(data), []
    palette = lambda flags: file.take(6 << (flags & 7) if flags & 0x80 else 0)
    blocks.append(palette(file.take(13)[10]).hex())
    while (introducer := file.take(1)) != b";":
        need(introducer in b"!,", "framing: no block starts here")
        block = file.take(1) if introducer == b"!" else (head := file.take(9)) + palette(head[8]) + file.take(1)
        while size := file.read("B"):
            block += file.take(size)
        blocks.append(block.hex())
    file.end()
    frames(data)
    return blocks


@judge("ico")
def ico(data, _):
    from PIL import Image

    places = [struct.unpack_from("<II", data, 14 + 16 * index) for index in range(struct.unpack_from("<H", data, 4)[0])]
    need(all(6 + 16 * len(places) <= at <= at + size <= len(data) for size, at in places), "framing: a picture's place")
    pictures = [data[at : at + size] for size, at in places]
    for picture in pictures:
        if picture.startswith(b"\x89PNG"):
            png_chunks(picture)
    with blaming("Pillow"):
        icon = Image.open(io.BytesIO(data)).ico
        for index in range(len(pictures)):
            icon.frame(index).load()
    return [picture.hex() for picture in pictures]


@judge("blp")
def blp(data, _):
    table = 28 if data[:4] == b"BLP1" else 20
    places = struct.unpack_from("<32I", data, table)
    levels = [(at, size) for at, size in zip(places[:16], places[16:]) if at and size]
    need(all(at + size <= len(data) for at, size in levels), "framing: a mipmap's place")
    frames(data)
    return [data[at : at + size].hex() for at, size in levels] + [data[table + 128 : table + 1152].hex()]


def exiftool(paths):
    options = "-json -a -G1:4 -n -e -u -b -validate -warning -error -all".split()
    found = json.loads(subprocess.run(["exiftool", *options, *paths], capture_output=True).stdout)
    return [next((tags for tags in found if tags["SourceFile"] == path), {}) for path in paths]


# ExifTool also warns of tags that are missing, out of order or of an unusual value, which are the editor's own choice.
BROKEN_EXIF = re.compile(r"bad |trunc|overlap|suspicious|past end|corrupt|error|invalid size|possibly incorrect|skipped", re.I)
ABOUT_THE_FILE = re.compile(r"SourceFile|^(System|ExifTool):|Offsets?$|ByteCounts$|(Thumbnail|MPImage)(Length|Start)$")


@judge("jpeg", "tiff", prepare=exiftool)
def tagged_picture(data, tags):
    for name, value in tags.items():
        need(not (name.startswith("ExifTool:") and BROKEN_EXIF.search(str(value))), f"ExifTool: {value}")
    groups = {}
    for name, value in tags.items():
        if not ABOUT_THE_FILE.search(name):
            groups.setdefault(name.split(":")[0], []).append(f"{name.split(':')[-1]}={value}")
    # Pixels go with the tags that describe them. A directory may go as a whole, so only the others are parts apart.
    pixels = frames(data)
    described = [*groups.pop("File", []), *groups.pop("Adobe", []), *groups.pop("JFIF", []), *groups.pop("IFD0", [])]
    return [f"{pixels[0]} {described}", *(f"{tags}" for tags in groups.values())]


# Sound and video


def probed(path):
    show = "-show_data_hash crc32 -show_entries packet=stream_index,data_hash:format_tags".split()
    found = json.loads(printed("ffprobe", "-v", "error", "-of", "json", *show, path))
    streams = {}
    for packet in found.get("packets", []):
        streams.setdefault(packet["stream_index"], []).append(packet["data_hash"])
    return [*streams.values(), json.dumps(found["format"].get("tags"), ensure_ascii=False)]


@judge("wav")
def wav(data, path):
    file, chunks = Cursor(data), []
    magic, size, _ = file.read("<4sI4s")
    long_size, long_data = struct.unpack_from("<QQ", data, 20)
    need((long_size if magic == b"RF64" else size) == len(data) - 8, "framing: the RIFF size")
    while file:
        name, size = file.read("<4sI")
        body = file.take(long_data if size == 0xFFFFFFFF else size)
        file.take(len(body) % 2)
        if name == b"fmt ":
            _, channels, rate, byte_rate, block, bits = struct.unpack_from("<HHIIHH", body)
            need((block, byte_rate) == (channels * -(-bits // 8), block * rate), "framing: the block size or byte rate")
        if name != b"ds64":
            chunks.append((name + body).hex())
    probed(path)
    return chunks


def boxes(data):
    file = Cursor(data)
    while file:
        size, name = file.read(">I4s")
        body = file.take(file.read(">Q") - 16 if size == 1 else size - 8 if size else len(data) - file.at)
        if name in b"moov trak mdia minf stbl udta edts dinf mvex moof traf mfra".split():
            boxes(body)


@judge("mp4")
def mp4(data, path):
    boxes(data)
    return probed(path)


def java(paths):
    lines = subprocess.run(["java", Path(__file__).with_name("Judge.java"), *paths], capture_output=True, check=True)
    return lines.stdout.decode().split("\n")[:-1]


@judge("midi", prepare=java)
def midi(data, line):
    file = Cursor(data)
    while file:
        file.take(file.read(">4xI"))
    return java_class(data, line)


@judge("java-class", prepare=java)
def java_class(_, line):
    outcome, *parts = line.split("\t")
    need(outcome == "read", outcome)
    return parts


# Archives


@judge("zip")
def zip_archive(data, path):
    import zipfile

    archive, file = zipfile.ZipFile(io.BytesIO(data)), Cursor(data)
    entries = sorted(archive.infolist(), key=lambda entry: entry.header_offset)
    for entry in entries:
        need(file.at == entry.header_offset, "framing: a reader that starts at the front meets something else")
        flags, name, extra = file.read("<6xH18xHH")
        file.take(name + extra + entry.compress_size)
        if flags & 8:
            file.take(16 if data[file.at + 16 : file.at + 18] == b"PK" else 24)
    need(file.at == archive.start_dir, "framing: bytes are left over before the directory")
    need(data[-22 - len(archive.comment) :][:4] == b"PK\5\6", "framing: bytes are left over after the end record")
    parts = [(entry.filename, entry.comment, archive.open(entry).read().hex()) for entry in entries]
    if entries:
        printed("unzip", "-tqq", path)
    return [*parts, archive.comment]


@judge("gzip")
def gzip(data, path):
    printed("gzip", "-t", input=data)
    parts = []
    while data:
        member = zlib.decompressobj(wbits=31)
        parts.append(member.decompress(data).hex())
        data = member.unused_data
    return parts


@judge("tar")
def tar(data, path):
    import tarfile

    printed("tar", "--warning=no-unknown-keyword", "--absolute-names", "-tf", path)
    archive = tarfile.open(fileobj=io.BytesIO(data)) if data.strip(b"\0") else []
    content = lambda member: archive.extractfile(member).read().hex() if member.isfile() else ""
    return [(member.name, member.linkname, member.uname, member.gname, content(member)) for member in archive]


# Programs


@judge("elf")
def elf(data, path):
    listing = printed("readelf", "--wide", "--headers", "--symbols", "--relocs", "--dynamic", "--notes", path)
    need("<corrupt" not in listing, "readelf shows <corrupt>")
    rows = re.findall(r"^ +\[ *\d+\] (\S+) +(\S+) +[0-9a-f]{8,} ([0-9a-f]+) ([0-9a-f]+)", listing, re.M)
    place = lambda at, size: data[int(at, 16) : int(at, 16) + int(size, 16)].hex()
    sections = [(name, place(at, size) if kind == "PROGBITS" else "") for name, kind, at, size in rows]
    symbols = re.findall(r"^ +\d+: [0-9a-f]+ +\d+ (?:FUNC|OBJECT|NOTYPE|FILE) .* (\w\S*)(?: \(\d+\))?$", listing, re.M)
    return [*sections, *set(symbols), *re.findall(r"Shared library: (.*)", listing)]


@judge("pe")
def pe(data, path):
    listing = printed("llvm-readobj", "--sections", "--coff-imports", "--coff-exports", "--coff-resources", "--coff-basereloc", path)
    at = struct.unpack_from("<I", data, 60)[0] + 88
    words = data[:at] + data[at + 4 :] + bytes(len(data) % 2)
    total = (sum(struct.unpack(f"<{len(words) // 2}H", words)) - 1) % 0xFFFF + 1 + len(data)
    need(struct.unpack_from("<I", data, at)[0] in (0, total), "framing: the checksum")
    return re.findall(r"^ *(?:Name|Symbol): (\S+)", listing, re.M)


@judge("wasm")
def wasm(data, path):
    listing = printed("wasm2wat", "--no-check", "--no-debug-names", path)
    return [re.findall(r'\(import (".*")', listing), re.findall(r'\(export (".*")', listing)]


# Data


@judge("npy")
def npy(data, _):
    import numpy

    array = numpy.load(file := io.BytesIO(data))
    need(not file.read(), "framing: bytes are left over")
    return [value.tobytes().hex() for value in array.ravel(order="K")]


@judge("pickle")
def pickle(data, _):
    import pickletools

    opcodes = list(pickletools.genops(data))
    borders = {at for _, _, at in opcodes} | {len(data)}
    need(opcodes[-1][2] == len(data) - 1, "framing: bytes are left over")
    need(all(at + 9 + size in borders for op, size, at in opcodes if op.name == "FRAME"), "framing: a frame's length")
    return [(op.name, argument) for op, argument, _ in opcodes if op.name != "FRAME"]


COUNT_RECORDS = """
character(400) :: path, order
call get_command_argument(1, path); call get_command_argument(2, order)
open(9, file=path, form='unformatted', convert=order)
n = 0
do; read(9, end=1); n = n + 1; end do
1 do i = 0, n; backspace(9); end do
print '(i0, 1x, i0)', n, ftell(9)
end
"""


def fortran_reader(paths):
    folder = Path(paths[0]).parent
    (folder / "count.f90").write_text(COUNT_RECORDS)
    subprocess.run(["gfortran", "count.f90", "-o", "count"], cwd=folder, check=True)
    return [(folder / "count", path) for path in paths]


@judge("fortran", prepare=fortran_reader)
def fortran(data, command):
    file, records = Cursor(data), []
    form, order = (">i", "big_endian") if Path(command[1]).name.startswith("big") else ("<i", "little_endian")
    while file:
        records.append(file.take(file.read(form)).hex())
        need(file.read(form) * 2 == len(records[-1]), "framing: the markers differ")
    need(printed(*command, order).split() == [str(len(records)), "0"], "gfortran counts other records")
    return records


@judge("sqlite")
def sqlite(_, path):
    import sqlite3

    with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as database:
        report = database.execute("PRAGMA integrity_check").fetchone()[0]
        need(report == "ok", report)
        tables = [name for name, in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return [row for name in tables for row in database.execute(f'SELECT * FROM "{name}"')]


@judge("protobuf")
def protobuf(data, _):
    return re.findall(r"^\d+: .*|^\d+ \{\n(?: .*\n)*", printed("protoc", "--decode_raw", input=data), re.M)


@judge("der")
def der(data, path):
    listing = data and printed("openssl", "asn1parse", "-inform", "der", "-in", path)
    # One part for each member of the certificate's body, and of the certificate.
    parts = re.split(r"^(?= *\d+:d=[012] )", listing or "", flags=re.M)
    return [re.sub(r"^ *\d+:d=\d+ +hl=\d+ +l= *\w+", "", part, flags=re.M) for part in parts if part]


# Streams


def tshark(paths):
    """Each file becomes a section of one capture, since TShark is slow to start."""
    copies = [subprocess.run(["editcap", "-F", "pcapng", path, "-"], capture_output=True) for path in paths]
    checks = [word for layer in ("ip", "tcp", "udp") for word in ("-o", f"{layer}.check_checksum:TRUE")]
    fields = "frame.section_number frame.len frame.cap_len _ws.expert.message eth.src eth.dst tcp.payload udp.payload"
    options = ["-o", "tcp.analyze_sequence_numbers:FALSE", "-o", "tcp.desegment_tcp_streams:FALSE", "-o", "ip.defragment:FALSE"]
    options += ["-d", "tcp.port==0-65535,echo", "-d", "udp.port==0-65535,echo", "-T", "fields"]
    options += [word for field in fields.split() for word in ("-e", field)]
    sound = [copy for copy in copies if copy.returncode == 0 and not copy.stderr]
    joined = Path(paths[0]).with_name("joined")
    joined.write_bytes(b"".join(copy.stdout for copy in sound))
    lines = subprocess.run(["tshark", "-n", "-r", joined, *checks, *options], capture_output=True, check=True).stdout
    packets = [line.split("\t") for line in lines.decode().splitlines()]
    sections = {id(copy): str(number) for number, copy in enumerate(sound, 1)}
    return [(id(copy) in sections or copy.stderr, [row[1:] for row in packets if row[0] == sections.get(id(copy))]) for copy in copies]


@judge("pcap", "pcapng", prepare=tshark)
def capture(_, share):
    outcome, packets = share
    need(outcome is True, f"editcap: {outcome}")
    for length, captured, notes, *_ in packets:
        need(length == captured, "a packet's lengths differ")
        need(not re.search("checksum|length|malformed", notes, re.I), f"TShark: {notes}")
    return [row[3:] for row in packets]


@judge("gnss")
def gnss(data, _):
    """From the framing in the three specifications. A frame with a wrong checksum is lost, and changes the noise."""
    found, noise, at = [], b"", 0
    while at < len(data):
        rest, frame = data[at:], b""
        if rest[:2] == b"\xb5\x62":
            body = rest[2 : 6 + int.from_bytes(rest[4:6], "little")]
            frame = rest[:2] + body + bytes([sum(body) % 256, sum(accumulate(body)) % 256])
        elif rest[0] == 0xD3:
            body = rest[: 3 + int.from_bytes(rest[1:3], "big") % 1024]
            remainder = int.from_bytes(body, "big") << 24
            while remainder >> 24:
                remainder ^= 0x1864CFB << remainder.bit_length() - 25
            frame = body + remainder.to_bytes(3, "big")
        elif sentence := re.match(rb"[$!]([^*\r\n]*)\*", rest):
            frame = sentence[0] + b"%02X" % reduce(int.__xor__, sentence[1], 0)
            frame += re.match(rb"\r?\n|", rest[len(frame) :])[0]
        is_whole = frame and rest.startswith(frame)
        if is_whole:
            found.append(frame.hex())
        else:
            noise += rest[:1]
        at += len(frame) if is_whole else 1
    return [*found, noise]


@judge("a2s-info")
def a2s_info(data, _):
    """From Valve's description of the reply."""
    file = Cursor(data)
    text = lambda: file.until(b"\0").decode()
    need(file.take(5) == b"\xff\xff\xff\xffI", "the header")
    parts = [file.take(1), text(), text(), text(), text(), *file.read("<H7B"), text()]
    flags = file.read("B") if file else 0
    extras = [(0x80, "<H"), (0x10, "<Q"), (0x40, "<H"), (0x40, None), (0x20, None), (0x01, "<Q")]
    parts.append([file.read(form) if form else text() for flag, form in extras if flags & flag])
    file.end()
    return parts


@judge("utf16")
def utf16(data, _):
    return [printed("iconv", "-f", "utf-16", "-t", "utf-8", input=data)]


if __name__ == "__main__":
    # npm puts its own, far slower, build of wabt first.
    os.environ["PATH"] = os.pathsep.join(sorted(os.get_exec_path(), key=lambda folder: "node_modules" in folder))
    os.environ["LC_ALL"] = "C.UTF-8"
    print(json.dumps(JUDGES[sys.argv[1]](sys.argv[2:])))
