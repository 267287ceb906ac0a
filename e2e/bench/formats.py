"""`python3 formats.py FORMAT COUNT PATH` writes a valid file of COUNT entries, packets, rows or frames, from a fixed seed."""

import io
import random
import sqlite3
import struct
import sys
import tarfile
import zipfile
from functools import reduce
from itertools import accumulate
from operator import xor

rng = random.Random(1)
TIME = 1_700_000_000
WORDS = ["".join(rng.choices("etaoinshrdlucmfwyp", k=rng.randint(2, 9))) for _ in range(500)]


def prose(fewest, most):
    return " ".join(rng.choices(WORDS, k=rng.randint(fewest, most)))


def entries(count):
    for index in range(count):
        yield f"folder{index // 100}/file{index}.txt", prose(5, 60).encode()


def write_zip(path, count):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in entries(count):
            archive.writestr(zipfile.ZipInfo(name, (2024, 1, 1, 0, 0, 0)), content, zipfile.ZIP_DEFLATED)


def write_tar(path, count):
    with tarfile.open(path, "w", format=tarfile.USTAR_FORMAT) as archive:
        for name, content in entries(count):
            info = tarfile.TarInfo(name)
            info.size, info.mtime = len(content), TIME
            archive.addfile(info, io.BytesIO(content))


def write_sqlite(path, count):
    database = sqlite3.connect(path)
    database.execute("create table readings (id integer primary key, sensor text, time integer, level real, note text)")
    database.execute("create index by_time on readings (time)")
    rows = ((index, rng.choice(WORDS), TIME + index, rng.random() * 100, prose(0, 6)) for index in range(count))
    database.executemany("insert into readings values (?, ?, ?, ?, ?)", rows)
    database.commit()
    database.close()


def with_checksum(data, at, pseudo_header=b""):
    """RFC 1071: the sum of 16-bit words with carries wrapped is the whole number modulo 0xFFFF."""
    covered = pseudo_header + data + bytes(len(data) % 2)
    checksum = 0xFFFF - (int.from_bytes(covered, "big") % 0xFFFF or 0xFFFF)
    is_udp = at == 6
    return data[:at] + struct.pack(">H", checksum or 0xFFFF * is_udp) + data[at + 2 :]


def packet(index, sequences):
    """Of 20 flows, 14 are TCP and 6 are UDP, and every fifth is over IPv6. No port is one that TShark dissects further."""
    flow = rng.randrange(20)
    is_tcp, is_ipv6 = flow < 14, flow % 5 == 0
    protocol = 6 if is_tcp else 17
    network = bytes.fromhex("20010db8") + bytes(11) if is_ipv6 else bytes([192, 0, 2])
    addresses = network + bytes([1 + flow]) + network + bytes([200])
    payload = rng.randbytes(rng.choice([0, 0, rng.randint(1, 200), rng.randint(1, 200), rng.randint(1, 1400)]))
    ports = struct.pack(">HH", 61000 + flow, 62000)
    if is_tcp:
        options = struct.pack(">BBBBII", 1, 1, 8, 10, index, 0)
        if not sequences[flow]:
            options += bytes.fromhex("020405b4 01010402 01030307")
        flags = 0x18 if sequences[flow] else 0x02
        header = struct.pack(">IIBBHHH", sequences[flow], flags >> 4, (20 + len(options)) << 2, flags, 65535, 0, 0)
        segment = ports + header + options + payload
        sequences[flow] += len(payload) + (flags == 0x02)
    else:
        segment = ports + struct.pack(">HH", 8 + len(payload), 0) + payload
    segment = with_checksum(segment, 16 if is_tcp else 6, addresses + struct.pack(">HH", protocol, len(segment)))
    if is_ipv6:
        ip = struct.pack(">IHBB", 6 << 28, len(segment), protocol, 64) + addresses
    else:
        ip = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(segment), index & 0xFFFF, 0x4000, 64, protocol, 0)
        ip = with_checksum(ip + addresses, 10)
    return bytes.fromhex("020000000001 020000000002" + ("86dd" if is_ipv6 else "0800")) + ip + segment


def write_pcap(path, count):
    sequences = [0] * 20
    with open(path, "wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1))
        for index in range(count):
            frame = packet(index, sequences)
            file.write(struct.pack("<IIII", TIME + index // 1000, index % 1000 * 1000, len(frame), len(frame)) + frame)


def ubx(message, payload):
    body = struct.pack(">H", message) + struct.pack("<H", len(payload)) + payload
    return b"\xb5\x62" + body + bytes([sum(body) & 255, sum(accumulate(body)) & 255])


CRC24Q = [reduce(lambda crc, _: crc << 1 ^ (crc >> 23) * 0x1864CFB, range(8), byte << 16) for byte in range(256)]


def rtcm(number, length):
    frame = struct.pack(">BHH", 0xD3, length, number << 4) + rng.randbytes(length - 2)
    return frame + reduce(lambda crc, byte: (crc & 0xFFFF) << 8 ^ CRC24Q[crc >> 16 ^ byte], frame, 0).to_bytes(3, "big")


def nmea(sentence):
    return f"${sentence}*{reduce(xor, sentence.encode()):02X}\r\n".encode()


def solution(index):
    head = struct.pack("<IHBBBBBBIiBBBB", index * 100, 2024, 1, 1, 12, index // 60 % 60, index % 60, 7, 20, 0, 3, 1, 0, 12)
    return ubx(0x0107, head + rng.randbytes(92 - len(head)))


def satellites(index):
    count = rng.randint(4, 16)
    seen = b"".join(bytes([rng.randrange(7)]) + rng.randbytes(11) for _ in range(count))
    return ubx(0x0135, struct.pack("<IBBxx", index * 100, 1, count) + seen)


def place():
    return f"{rng.uniform(4800, 4859):.4f},N,{rng.uniform(1100, 1159):010.4f},E"


FRAMES = [
    solution,
    satellites,
    lambda index: ubx(0x0102, rng.randbytes(28)),
    lambda index: rtcm(1005, 19),
    lambda index: rtcm(1077, rng.randint(60, 200)),
    lambda index: nmea(f"GNGGA,1200{index % 60:02}.00,{place()},1,12,0.9,545.4,M,46.9,M,,"),
    lambda index: nmea(f"GNRMC,1200{index % 60:02}.00,A,{place()},0.2,84.4,010124,,,A"),
]


def write_gnss(path, count):
    """Noise follows every 200th frame. It has no byte that starts a frame, so it is exactly the file's gaps."""
    noise = bytes(byte for byte in range(256) if byte not in b"\xb5\xd3$!\r\n")
    with open(path, "wb") as file:
        for index in range(count):
            file.write(rng.choice(FRAMES)(index))
            if index % 200 == 100:
                file.write(bytes(rng.choices(noise, k=16)))


WRITERS = {"zip": write_zip, "tar": write_tar, "sqlite": write_sqlite, "pcap": write_pcap, "gnss": write_gnss}
WRITERS[sys.argv[1]](sys.argv[3], int(sys.argv[2]))
