class Reader(Stream):
    def run(self, read):
        value = read(self)
        for check in self.job.pending:
            check()
        return value

    def fail(self, message):
        raise LayoutError(f"at byte {self.offset}: {message}")

    def room(self):
        return self.limit - self.bit

    def remaining(self):
        return self.room() // 8

    def skip(self, bits):
        if not 0 <= bits <= self.room():
            self.fail(f"{(bits + 7) // 8} bytes are needed, and {self.remaining()} are left")
        self.bit += bits

    def bits(self, count, bit_order=None):
        start, first = self.bit % 8, self.offset
        self.skip(count)
        data = self.data[first : (self.bit + 7) // 8]
        if (bit_order or self.bit_order) == "lsb":
            return (int.from_bytes(data, "little") >> start) % (1 << count)
        return (int.from_bytes(data, "big") >> (-self.bit % 8)) % (1 << count)

    def take(self, size, bit_order=None):
        start = self.bit
        self.skip(size * 8)
        if start % 8 == 0:
            return self.data[start // 8 : self.offset]
        self.bit = start
        return bytes(self.bits(8, bit_order) for _ in range(size))

    def uint(self, bits, endian=None, bit_order=None):
        if bits % 8:
            return self.bits(bits, bit_order)
        return int.from_bytes(self.take(bits // 8, bit_order), endian or self.endian)

    def sint(self, bits, endian=None, bit_order=None):
        value = self.uint(bits, endian, bit_order)
        return value - (value >> (bits - 1) << bits)

    def real(self, bits, endian=None):
        return struct.unpack({16: "<e", 32: "<f", 64: "<d"}[bits], self.uint(bits, endian).to_bytes(bits // 8, "little"))[0]

    def bfloat(self, endian=None):
        return struct.unpack("<f", struct.pack("<I", self.uint(16, endian) << 16))[0]

    def uleb128(self):
        return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(self.take_while(lambda byte: byte >= 0x80)))

    def sleb128(self):
        start = self.bit
        value = self.uleb128()
        bits = (self.bit - start) // 8 * 7
        return value - (value >> (bits - 1) << bits)

    def vlq(self):
        value = 0
        for byte in self.take_while(lambda byte: byte >= 0x80):
            value = value << 7 | byte & 0x7F
        return value

    def sqlite_varint(self):
        value = 0
        for _ in range(8):
            byte = self.uint(8)
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        value = value << 8 | self.uint(8)
        return value - (value >> 63 << 64)

    def ber_length(self):
        first = self.uint(8)
        return first if first < 0x80 else int.from_bytes(self.take(first - 0x80), "big")

    def digits(self, size, base, owner=None, name=None):
        data = self.take(size)
        value = self.from_digits(data.rstrip(b"\0 ").decode("latin-1") or "0", base)
        if owner is not None:
            owner.kept[name] = value, data
        return value

    def take_while(self, continues):
        """Up to and with the first byte that does not continue."""
        data = bytearray(self.take(1))
        while continues(data[-1]):
            data += self.take(1)
        return bytes(data)

    def take_until(self, terminator, include=False, leave=False, optional=False):
        data = bytearray()
        while self.remaining() >= len(terminator):
            unit = self.take(len(terminator))
            if unit == terminator:
                self.bit -= len(unit) * 8 if leave else 0
                return bytes(data + unit if include else data)
            data += unit
        if not optional:
            self.fail("the terminator is missing")
        return bytes(data) + self.take(self.remaining())

    def take_high_bit(self):
        if self.peek(lambda: self.uint(8)) == 0:
            return self.take(1)[:0]
        return bytes(byte & 0x7F for byte in self.take_while(lambda byte: byte < 0x80))

    def take_chars(self, count, encoding):
        codec, data = self.codec(encoding, b""), bytearray()
        for _ in range(count):
            character = self.take(1)
            while len(character) < 6 and not decodes(codec, character):
                character += self.take(1)
            data += character
        return bytes(data)

    def take_compressed(self, kind):
        rest = self.peek(lambda: self.take(self.remaining()))
        return self.take(len(rest) - len(self.inflater(rest, kind)[1]))

    def inflater(self, data, kind):
        inflater = zlib.decompressobj({"zlib": 15, "deflate": -15, "gzip": 31}[kind])
        try:
            content = inflater.decompress(data)
        except zlib.error as error:
            self.fail(str(error))
        if not inflater.eof:
            self.fail(f"the {kind} stream is cut short")
        return content, inflater.unused_data

    def inflate(self, data, kind, owner=None, name=None):
        content = self.inflater(data, kind)[0]
        if owner is not None:
            owner.kept[name] = content, data
        return content

    def array(self, count, read, items=None):
        if not 0 <= count <= max(self.room(), 1 << 20):
            self.fail(f"there is no room for {count} elements")
        items = [] if items is None else items
        for index in range(count):
            items.append(read(index))
        return items

    def repeat_while(self, read, test, items=None):
        """The end of the region also ends the array."""
        items = [] if items is None else items
        while self.room() > 0 and test(len(items)):
            items.append(self.element(read, len(items)))
        return items

    def rest(self, read, items=None):
        return self.repeat_while(read, lambda _: True, items)

    def until(self, read, test, items=None):
        items = [] if items is None else items
        while not items or not test(items[-1], len(items) - 1):
            items.append(self.element(read, len(items)))
        return items

    def attempt(self, read):
        """Gives None, and leaves the cursor anywhere, if what is read has any problem."""
        limit, order, pending, self.job.pending = self.limit, self.save_order(), self.job.pending, []
        try:
            return self.run(lambda _: read())
        except LayoutError:
            return None
        finally:
            self.limit, self.job.pending = limit, pending
            self.restore_order(order)

    def resync(self, read, items=None):
        """A candidate with any problem is passed over, a byte at a time."""
        items = [] if items is None else items
        while self.remaining() > 0:
            start = self.bit
            item = self.attempt(lambda: self.element(read, len(items)))
            if item is None:
                self.bit = start + 8
            else:
                items.append(item)
        return items

    def element(self, read, index):
        start = self.bit
        item = read(index)
        if self.bit == start:
            self.fail("an element takes up no bytes, so the array would never end")
        return item

    def region(self, size, read, owner=None, name=None):
        start, limit = self.bit, self.limit
        self.skip(size * 8)
        self.bit, self.limit = start, self.bit
        value = read()
        self.skip(self.room() % 8)
        tail = self.take(self.remaining())
        if owner is not None and tail:
            owner.kept[name] = tail
        self.limit = limit
        return value

    def within(self, data, read):
        return read(self.inner(data))

    def peek(self, read, ahead=0):
        start = self.bit
        self.bit += ahead * 8
        value = self.attempt(read) if self.bit >= 0 else None
        self.bit = start
        return value

    def find(self, needles, start, within=math.inf):
        end = min(self.limit // 8, start + within)
        return min((at for at in (self.data.find(needle, start, end) for needle in needles) if at >= 0), default=-1)

    def find_last(self, needle, within):
        return self.data.rfind(needle, max(self.limit // 8 - within, 0), self.limit // 8)
