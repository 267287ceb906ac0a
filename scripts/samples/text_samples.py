"""The UTF-16 text, and the start page's two invented formats."""

import math
import operator
import zlib
from functools import reduce
from struct import pack

GREETINGS = [
    "Hello, world!",
    "Grüß Gott, ¡hola!",
    "Γειά σου κόσμε",
    "Привет, мир",
    "こんにちは世界",
    "Two units each: 🔍 𝄞 𝟡",
]


def greetings() -> bytes:
    return ("\ufeff" + "".join(line + "\r\n" for line in GREETINGS)).encode("utf-16-le")


def savegame() -> bytes:
    def text(value: str) -> bytes:
        return pack("B", len(value.encode())) + value.encode()

    def key(id: int, name: str) -> bytes:
        return pack("<HB", id, 0) + text(name)

    def weapon(id: int, name: str, damage: int, weight: float) -> bytes:
        return pack("<HB", id, 1) + text(name) + pack("<Hf", damage, weight)

    def potion(id: int, name: str, healing: int) -> bytes:
        return pack("<HB", id, 2) + text(name) + pack("<h", healing)

    items = [
        weapon(101, "Rusty sword", 12, 3.5),
        potion(205, "Healing draught", 40),
        key(7, "Cellar key"),
        weapon(118, "Yew longbow", 18, 1.25),
        potion(231, "Suspicious brew", -15),
        key(9, "Lighthouse key"),
        weapon(140, "Épée of dawn", 31, 0.75),
        potion(206, "Elixir", 250),
    ]
    body = b"SAVE" + pack("<HI", 2, 1718971200) + text("Wanderer") + pack("<BffIH", 6, 128.5, -42.25, 1250, len(items))
    body += b"".join(items)
    return body + pack("<I", zlib.crc32(body))


def weather() -> bytes:
    hours = 48
    fields = [(8, 0xAA), (3, 1), (12, 2741), (1, 0), (6, hours)]
    for hour in range(hours):
        warmth = math.sin((hour - 9) * math.pi / 12)
        rainfall = max(0, 9 - 2 * abs(hour - 5), 14 - 3 * abs(hour - 31))
        fields += [(11, round(45 + 70 * warmth + hour)), (7, round(68 - 20 * warmth + rainfall))]
        fields += [(3, (5 + hour // 7) % 8), (5, 3 + hour * 5 % 7 + rainfall), (1, rainfall > 0)]
        if rainfall:
            fields.append((6, rainfall))
    bits = "".join(f"{value % 2**width:0{width}b}" for width, value in fields)
    bits += "0" * (-len(bits) % 8)
    body = int(bits, 2).to_bytes(len(bits) // 8, "big")
    return body + bytes([reduce(operator.xor, body)])


SAMPLES = {"utf16/sample.txt": greetings, "examples/savegame.bin": savegame, "examples/weather.bin": weather}
