class Writer(Stream):
    def run(self, write, value):
        """A length or a checksum may come before what it describes, so this writes until nothing changes."""
        value = clone(value)
        for _ in range(32):
            w = Writer(bytearray(), self.endian, self.bit_order)
            w.job.slots = self.job.slots
            write(w, value)
            for action in w.job.pending:
                action()
            if not w.job.changed:
                if w.job.problem:
                    raise LayoutError(w.job.problem)
                return bytes(w.data)
        raise LayoutError(f"{w.job.changed} cannot be filled in: the fields that it describes disagree")

    def fail(self, message):
        """Counts only in the last pass, since an earlier one may lack a length."""
        self.job.problem = self.job.problem or f"at byte {self.offset}: {message}"

    def settle(self, owner, name, value):
        if owner.get(name) != value:
            owner[name], self.job.changed = value, name

    def slot(self):
        """Holds a size that no field shows, from one pass to the next."""
        job = self.job
        job.slots_taken += 1
        if job.slots_taken > len(job.slots):
            job.slots.append({"size": 0})
        return job.slots[job.slots_taken - 1]

    def expect(self, name, actual, wanted):
        if actual != wanted:
            self.fail(f"{name} has a length of {actual}, and the layout says {wanted}")

    def unused(self, owner, *names):
        for name in names:
            if name in owner:
                self.fail(f"{name} is given, but its condition does not hold")

    def room(self):
        return math.inf

    def skip(self, bits):
        if bits < 0:
            return self.fail("padding cannot be negative")
        self.bit += bits
        self.data += bytes(max((self.bit + 7) // 8 - len(self.data), 0))

    def bits(self, value, count, bit_order=None):
        start, first = self.bit % 8, self.offset
        self.skip(count)
        end = (self.bit + 7) // 8
        order, shift = ("little", start) if (bit_order or self.bit_order) == "lsb" else ("big", -self.bit % 8)
        others = int.from_bytes(self.data[first:end], order) & ~((1 << count) - 1 << shift)
        self.data[first:end] = (others | value << shift).to_bytes(end - first, order)

    def put(self, data, bit_order=None):
        if self.bit % 8:
            for byte in data:
                self.bits(byte, 8, bit_order)
            return
        first = self.offset
        if not self.job.unions and any(old and old != new for old, new in zip(self.data[first : first + len(data)], data)):
            self.fail("two fields overlap and disagree: an offset needs to move")
        self.skip(len(data) * 8)
        self.data[first : self.offset] = data

    def uint(self, value, bits, endian=None, bit_order=None):
        value = self.fitted(value, 0, (1 << bits) - 1)
        if bits % 8:
            return self.bits(value, bits, bit_order)
        self.put(value.to_bytes(bits // 8, endian or self.endian), bit_order)

    def sint(self, value, bits, endian=None, bit_order=None):
        half = 1 << (bits - 1)
        self.uint(self.fitted(value, -half, half - 1) % (half * 2), bits, endian, bit_order)

    def fitted(self, value, least, most):
        if isinstance(value, int) and least <= value <= most:
            return value
        self.fail(f"{value!r} is not an integer from {least} to {most}")
        return 0

    def real(self, value, bits, endian=None):
        self.uint(int.from_bytes(struct.pack({16: "<e", 32: "<f", 64: "<d"}[bits], value), "little"), bits, endian)

    def bfloat(self, value, endian=None):
        (bits,) = struct.unpack("<I", struct.pack("<f", value))
        self.uint((bits + 0x7FFF + (bits >> 16 & 1)) >> 16, 16, endian)

    def uleb128(self, value):
        value = self.fitted(value, 0, math.inf)
        self.put(septets(value, value.bit_length(), "little"))

    def sleb128(self, value):
        self.put(septets(value, max(value, ~value).bit_length() + 1, "little"))

    def vlq(self, value):
        value = self.fitted(value, 0, math.inf)
        self.put(septets(value, value.bit_length(), "big"))

    def sqlite_varint(self, value):
        value = self.fitted(value, -(2**63), 2**63 - 1) % 2**64
        if value < 2**56:
            return self.vlq(value)
        self.put(bytes(byte | 0x80 for byte in septets(value >> 8, 56, "big")) + bytes([value & 0xFF]))

    def ber_length(self, value):
        size = (self.fitted(value, 0, math.inf).bit_length() + 7) // 8
        self.uint(value if value < 0x80 else 0x80 + size, 8)
        if value >= 0x80:
            self.uint(value, size * 8, "big")

    def digits(self, value, base, size=None, owner=None, name=None):
        """A number that has not changed keeps its spelling."""
        before, data = getattr(owner, "kept", {}).get(name, (None, b""))
        if before == value and size in (None, len(data)):
            return self.put(data)
        if size is None:
            size = next(count for count in range(1, 4096) if value < base**count)
        value = self.fitted(value, 0, base**size - 1)
        self.put(bytes(b"0123456789abcdefghijklmnopqrstuvwxyz"[value // base**place % base] for place in reversed(range(size))))

    def put_padded(self, name, data, size, terminator, pad=None):
        spare = size - len(data)
        if spare < 0:
            self.expect(name, len(data), size)
        end = self.bit + max(size, len(data)) * 8
        self.put(data)
        if terminator and spare >= len(terminator) and (not pad or data.endswith(pad)):
            self.put(terminator)
        if pad:
            self.put(pad * ((end - self.bit) // 8 // len(pad)))
        self.skip(end - self.bit)

    def put_terminated(self, data, terminator):
        if cut(data, terminator) != data:
            self.fail("the content holds its own terminator")
        self.put(data + terminator)

    def put_high_bit(self, data):
        if not data.isascii():
            self.fail("only the last byte may have its top bit set")
        self.put(data[:-1] + bytes([data[-1] | 0x80 if data else 0]))

    def measure(self, start, tail=b""):
        """Ends a region with the tail that it had, and gives its size."""
        self.skip((start - self.bit) % 8)
        self.put(tail)
        return (self.bit - start) // 8

    def fill(self, name, start, size, tail=b""):
        """Ends a region of a given size: with the tail that it had if that still fits, else with zeros."""
        spare = size - self.measure(start)
        if spare < 0:
            self.expect(name, size - spare, size)
        elif len(tail) == spare:
            self.put(tail)
        else:
            self.skip(spare * 8)

    def deflate(self, content, kind, owner=None, name=None):
        """Content that has not changed keeps its compressed bytes."""
        before, data = getattr(owner, "kept", {}).get(name, (None, None))
        if before == content:
            return data
        deflater = zlib.compressobj(wbits={"zlib": 15, "deflate": -15, "gzip": 31}[kind])
        return deflater.compress(content) + deflater.flush()

    def capture(self):
        return self.inner(bytearray())

    def captured(self):
        return bytes(self.data)
