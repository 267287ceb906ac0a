def clone(value):
    if isinstance(value, (list, tuple)):
        return [clone(item) for item in value]
    if not isinstance(value, dict):
        return value
    copy = Record()
    copy.kept = getattr(value, "kept", {})
    copy.update((name, clone(item)) for name, item in value.items())
    return copy


def is_blank(data):
    return not data.strip(b"\0") or not data.strip(b"\xff")


def labelled(labels, value):
    try:
        return labels(value)
    except ValueError:
        return value


def label_of(labels, value):
    return getattr(labelled(labels, value), "name", str(int(value)))


def septets(value, bits, endian):
    groups = [value >> shift & 0x7F for shift in range(0, max(bits, 1), 7)][:: 1 if endian == "little" else -1]
    return bytes([group | 0x80 for group in groups[:-1]] + groups[-1:])


def from_septets(data):
    value = 0
    for byte in data:
        value = value << 7 | byte & 0x7F
    return value


def from_float_bits(raw, bits):
    return struct.unpack({16: "<e", 32: "<f", 64: "<d"}[bits], raw.to_bytes(bits // 8, "little"))[0]


def to_float_bits(value, bits):
    return int.from_bytes(struct.pack({16: "<e", 32: "<f", 64: "<d"}[bits], value), "little")


def cut(data, terminator, pad=None, include=False):
    """What comes before the terminator or, if there is none, before the padding."""
    for at in range(0, len(data), len(terminator)) if terminator else ():
        if data.startswith(terminator, at):
            return data[: at + len(terminator) if include else at]
    end = len(data)
    while pad and data.endswith(pad, 0, end):
        end -= len(pad)
    return data[:end]


def decodes(codec, data):
    try:
        return codec.decode(data)[1] == len(data) > 0
    except UnicodeError:
        return False


def code_page(characters):
    """Takes the character of each byte, with U+FFFD where it has none."""
    table = characters.replace("\ufffd", "\ufffe")
    reverse = {ord(character): byte for byte, character in enumerate(table)}
    return codecs.CodecInfo(
        lambda text: codecs.charmap_encode(text, "strict", reverse),
        lambda data: codecs.charmap_decode(data, "strict", table),
    )


def encode_mutf8(text):
    data = text.encode("utf-16-be", "surrogatepass")
    units = "".join(chr(unit) for (unit,) in struct.iter_unpack(">H", data))
    return units.encode("utf-8", "surrogatepass").replace(b"\0", b"\xc0\x80"), len(text)


def decode_mutf8(data):
    units = data.replace(b"\xc0\x80", b"\0").decode("utf-8", "surrogatepass")
    return units.encode("utf-16-be", "surrogatepass").decode("utf-16-be"), len(data)


MUTF8 = codecs.CodecInfo(encode_mutf8, decode_mutf8)


def dig(value, *steps):
    """None where a step leads nowhere."""
    for step in steps:
        try:
            value = value[step]
        except (LookupError, TypeError):
            return None
    return value


def quotient(a, b):
    """Rounds towards zero, as in C."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def remainder(a, b):
    return a - quotient(a, b) * b


def popcount(value):
    return bin(value).count("1")


def xor_with(data, key):
    key = bytes([key]) if isinstance(key, int) else key
    return bytes(byte ^ key[at % len(key)] for at, byte in enumerate(data))


def rotated(data, bits):
    return bytes((byte << bits % 8 | byte >> 8 - bits % 8) & 0xFF for byte in data)
