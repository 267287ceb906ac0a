def crc(width, polynomial, initial, reflected, final_xor, data):
    def mirror(value, bits):
        return int(f"{value:0{bits}b}"[::-1], 2) if reflected else value
    state = initial
    for byte in data:
        byte = mirror(byte, 8)
        for place in range(7, -1, -1):
            carry = (state >> (width - 1) ^ byte >> place) & 1
            state = (state << 1 ^ polynomial * carry) % (1 << width)
    return mirror(state, width) ^ final_xor


def crc32(data):
    return zlib.crc32(data)


def crc16(data):
    return crc(16, 0x8005, 0, True, 0, data)


def crc24q(data):
    return crc(24, 0x864CFB, 0, False, 0, data)


def adler32(data):
    return zlib.adler32(data)


def fletcher8(data):
    low = high = 0
    for byte in data:
        low = (low + byte) % 256
        high = (high + low) % 256
    return high << 8 | low


def internet16(data):
    total = sum(data[0::2]) * 256 + sum(data[1::2])
    while total > 0xFFFF:
        total = (total >> 16) + (total & 0xFFFF)
    return total ^ 0xFFFF


def sum8(data):
    return sum(data) % 256


def xor8(data):
    total = 0
    for byte in data:
        total ^= byte
    return total
