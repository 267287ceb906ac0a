"""Invented traffic. The addresses are those set aside for documentation."""

import operator
from functools import reduce
from ipaddress import ip_address
from itertools import accumulate
from struct import pack, unpack

from writers import built

CLIENT, SERVER = "192.0.2.10", "198.51.100.7"
ICMP, TCP, UDP = 1, 6, 17


def with_checksum(data: bytes, at: int, before: bytes = b"") -> bytes:
    summed = before + data + bytes(len(data) % 2)
    return data[:at] + pack(">H", -sum(unpack(f">{len(summed) // 2}H", summed)) % 0xFFFF) + data[at + 2 :]


def frame(source: str, destination: str, protocol: int, payload: bytes) -> bytes:
    addresses = ip_address(source).packed + ip_address(destination).packed
    pseudo_header = b"" if protocol == ICMP else addresses + pack(">HH", protocol, len(payload))
    payload = with_checksum(payload, {ICMP: 2, TCP: 16, UDP: 6}[protocol], pseudo_header)
    macs = bytes.fromhex("00005e005301 00005e005302")
    if ip_address(source).version == 6:
        return macs + pack(">HIHBB", 0x86DD, 6 << 28, len(payload), protocol, 64) + addresses + payload
    header = pack(">BBHHHBBH", 0x45, 0, 20 + len(payload), 0, 0x4000, 64, protocol, 0) + addresses
    return macs + pack(">H", 0x0800) + with_checksum(header, 10) + payload


def tcp(ports: tuple[int, int], sequence: int, acknowledged: int, flags: int, data: bytes = b"", options: bytes = b"") -> bytes:
    return pack(">HHIIBBHHH", *ports, sequence, acknowledged, 5 + len(options) // 4 << 4, flags, 64240, 0, 0) + options + data


def udp(ports: tuple[int, int], data: bytes) -> bytes:
    return pack(">HHHH", *ports, 8 + len(data), 0) + data


def pcap() -> bytes:
    out, back, segment_size = (49152, 80), (80, 49152), pack(">BBH", 2, 4, 1460)
    request = b"GET / HTTP/1.1\r\nHost: example.com\r\n\r\n"
    frames = [
        frame(CLIENT, SERVER, UDP, udp((53000, 53), pack(">6H", 0x1234, 0x100, 1, 0, 0, 0) + b"\7example\3com\0\0\1\0\1")),
        frame(CLIENT, SERVER, TCP, tcp(out, 1000, 0, 0x02, options=segment_size)),
        frame(SERVER, CLIENT, TCP, tcp(back, 5000, 1001, 0x12, options=segment_size)),
        frame(CLIENT, SERVER, TCP, tcp(out, 1001, 5001, 0x18, request)),
        frame(SERVER, CLIENT, TCP, tcp(back, 5001, 1001 + len(request), 0x18, b"HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nHello\n")),
        frame(CLIENT, SERVER, ICMP, pack(">BBHHH", 8, 0, 0, 1, 1) + b"ping"),
        frame("2001:db8::10", "2001:db8::7", UDP, udp((53001, 7), b"echo over IPv6")),
    ]
    packets = (pack("<4I", 1718971200, 12500 * index, len(data), len(data)) + data for index, data in enumerate(frames))
    return pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1) + b"".join(packets)


def pcapng() -> bytes:
    return built("a.pcapng", "editcap -F pcapng --capture-comment 'One page fetched' -a '4:The request' a.pcap a.pcapng", {"a.pcap": pcap()})


def nmea(sentence: str) -> bytes:
    return f"${sentence}*{reduce(operator.xor, sentence.encode()):02X}\r\n".encode()


def ubx(message: int, payload: bytes) -> bytes:
    body = pack(">H", message) + pack("<H", len(payload)) + payload
    return b"\xb5\x62" + body + bytes([sum(body) % 256, sum(accumulate(body)) % 256])


def rtcm(*fields: tuple[int, int]) -> bytes:
    bits = "".join(f"{value % 2**width:0{width}b}" for width, value in fields)
    body = b"\xd3" + pack(">H", len(bits) // 8) + int(bits, 2).to_bytes(len(bits) // 8, "big")
    remainder = int.from_bytes(body, "big") << 24
    while remainder >> 24:
        remainder ^= 0x1864CFB << remainder.bit_length() - 25
    return body + remainder.to_bytes(3, "big")


def gnss() -> bytes:
    log = b""
    for second in range(3):
        time = pack("<IHBBBBBBIi", 475_218_000 + 1000 * second, 2024, 6, 21, 12, 0, second, 7, 25, 0)
        place = pack("<4B4i2I", 3, 1, 0, 11, 65_500_000, 464_500_000 + 130 * second, 422_000, 372_000, 900, 1400)
        log += nmea(f"GNGGA,12000{second}.00,4627.{78 * second:05},N,00633.00000,E,1,11,0.9,372.0,M,50.0,M,,")
        log += ubx(0x0107, time + place + pack("<5i2IH", 1445, 0, 0, 1445, 0, 120, 500_000, 160) + bytes(14))
        log += b"\x00\xd3\xff\x24\x7e" * (second == 1)
        log += rtcm((12, 1005), (12, 7), (6, 0), (4, 0b1110), (38, 43_736_580_000), (2, 0), (38, 5_021_820_000), (2, 0), (38, 46_001_570_000))
    return log


def a2s_info() -> bytes:
    names = b"Example server\0de_dust2\0cstrike\0Counter-Strike: Source\0"
    extras = pack("<BHQ", 0xB1, 27015, 90_000_000_000_000_001) + b"alltalk,friendlyfire\0" + pack("<Q", 240)
    return b"\xff\xff\xff\xffI\x11" + names + pack("<HBBB", 240, 14, 24, 2) + b"dl\0\1" + b"1.0.0.22\0" + extras


SAMPLES = {"pcap/sample.pcap": pcap, "pcapng/sample.pcapng": pcapng, "gnss/sample.log": gnss, "a2s-info/sample.bin": a2s_info}
