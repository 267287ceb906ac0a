class Reader(Stream):
    def __init__(self, *args):
        super().__init__(*args)
        self.marks = [0]
        if self.job.file is None:
            self.job.file = self.data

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

    def new_note(self):
        note = self.note = FieldNote()
        self.job.serial += 1
        note.file, note.serial, note.bit = self.job.file, self.job.serial, self.bit
        return note

    def field(self, owner, name):
        """Starts the note on a field."""
        owner.kept[name] = self.new_note()
        self.job.fields_noted += 1
        if not self.positioned:
            self.marks.append(self.bit)

    def keep(self):
        self.note.is_used = True
        return self.note

    def pass_over(self, bits):
        start = self.bit
        self.skip(bits)
        if not bits:
            return None
        if not self.positioned:
            self.marks.append(start)
        passed = Undescribed(self.data, start, self.bit)
        self.job.runs_hidden += not is_blank(passed.data)
        return passed

    def pad(self, owner, name, bits):
        self.field(owner, name)
        self.note.padding = self.pass_over(bits)

    def align(self, owner, name, bits, start):
        """Files often lack the padding after their last field, so that is no error."""
        wanted, room, hidden = (start - self.bit) % bits, self.room(), self.job.runs_hidden
        self.pad(owner, name, min(wanted, room))
        self.note.is_short, self.job.runs_hidden = wanted > room, hidden

    def enter_union(self):
        note, start = self.note, self.bit
        def leave():
            note.padding = Undescribed(self.data, start, self.bit)
        return leave

    def resume(self, run):
        run.note.run = run.start, self.bit
        super().resume(run)

    def outline(self):
        """Where the fields that follow each other end, where they lie, and what no field has read."""
        gaps, reach, size = [], self.bit, len(self.data) * 8
        for start, end in sorted((min(run.start, size), min(run.end, size)) for run in self.runs):
            if start > reach:
                gaps.append(Undescribed(self.data, reach, start))
            reach = max(reach, end)
        whole = reach + -reach % 8
        odd_bits, rest = Undescribed(self.data, reach, whole), Undescribed(self.data, whole, size)
        self.job.runs_hidden += not all(is_blank(gap.data) for gap in gaps + [rest])
        return dict(data=self.data, end=self.bit, marks=self.marks + [self.bit], gaps=gaps, odd_bits=odd_bits, rest=rest)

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

    def flag(self, bits, bit_order=None):
        value = self.uint(bits, None, bit_order)
        if value > 1:
            self.keep().raw = value
        return value

    def real(self, bits, endian=None):
        raw = self.uint(bits, endian)
        return self.noting_nan(from_float_bits(raw, bits), raw)

    def bfloat(self, endian=None):
        raw = self.uint(16, endian)
        return self.noting_nan(from_float_bits(raw << 16, 32), raw)

    def noting_nan(self, value, raw):
        if math.isnan(value):
            self.keep().raw = raw
        return value

    def varint(self, start, value):
        size = (self.bit - start) // 8
        if size > 1 or value == 0:
            self.bit = start
            self.keep().varint = value, self.take(size)
        return value

    def uleb128(self):
        return self.varint(self.bit, from_septets(self.take_while(lambda byte: byte >= 0x80)[::-1]))

    def sleb128(self):
        start = self.bit
        value = from_septets(self.take_while(lambda byte: byte >= 0x80)[::-1])
        bits = (self.bit - start) // 8 * 7
        return self.varint(start, value - (value >> (bits - 1) << bits))

    def vlq(self):
        return self.varint(self.bit, from_septets(self.take_while(lambda byte: byte >= 0x80)))

    def sqlite_varint(self):
        start, value = self.bit, 0
        for _ in range(8):
            byte = self.uint(8)
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return self.varint(start, value)
        value = value << 8 | self.uint(8)
        return self.varint(start, value - (value >> 63 << 64))

    def ber_length(self):
        start, first = self.bit, self.uint(8)
        return self.varint(start, first if first < 0x80 else int.from_bytes(self.take(first - 0x80), "big"))

    def digits(self, size, base):
        data = self.take(size)
        value = self.from_digits(data.rstrip(b"\0 ").decode("latin-1") or "0", base)
        self.keep().digits = value, data
        return value

    def text(self, data, encoding):
        """For an encoding that may have more than one way to store the same text."""
        text = self.decode(data, encoding)
        self.keep().text = text, data
        return text

    def trim(self, data, terminator, pad=None, include=False):
        content = cut(data, terminator, pad, include)
        self.keep().trimmed = content, data
        return content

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
        self.keep().is_short = True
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

    def inflate(self, data, kind):
        content, unused = self.inflater(data, kind)
        self.keep().packed = content, data, unused
        return content

    def array(self, count, read, items=None):
        if not 0 <= count <= max(self.room(), 1 << 20):
            self.fail(f"there is no room for {count} elements")
        return self.repeat(read, lambda items: len(items) < count, items)

    def repeat_while(self, read, test, items=None):
        """The end of the region also ends the array."""
        return self.repeat(self.advancing(read), lambda items: self.room() > 0 and test(len(items)), items)

    def rest(self, read, items=None):
        return self.repeat_while(read, lambda _: True, items)

    def until(self, read, test, items=None):
        return self.repeat(self.advancing(read), lambda items: not items or not test(items[-1], len(items) - 1), items)

    def resync(self, read, items=None):
        """A candidate with any problem is passed over, a byte at a time."""
        array, items, read = self.keep(), [] if items is None else items, self.advancing(read)
        array.junk, junk_start = [], self.bit
        def candidate(index):
            self.keep()
            return read(index)
        while True:
            start, is_over = self.bit, self.remaining() == 0
            item = None if is_over else self.attempt(lambda: self.element(array, candidate, items))
            if item is None and not is_over:
                self.bit = start + 8
                continue
            if start > junk_start:
                array.junk.append((len(items), Undescribed(self.data, junk_start, start)))
                self.job.runs_hidden += 1
            if is_over:
                return self.close_array(array, items)
            items.append(item)
            junk_start = self.bit

    def repeat(self, read, goes_on, items):
        array, items = self.note, [] if items is None else items
        while goes_on(items):
            items.append(self.element(array, read, items))
        return self.close_array(array, items)

    def advancing(self, read):
        def checked(index):
            start = self.bit
            item = read(index)
            if self.bit == start:
                self.fail("an element takes up no bytes, so the array would never end")
            return item
        return checked

    def element(self, array, read, items):
        """Reads the next element. A struct carries its own note, which so follows it when it is moved."""
        job = self.job
        note, fields, hidden = self.new_note(), job.fields_noted, job.runs_hidden
        item = read(len(items))
        note.index, note.hides = len(items), job.runs_hidden > hidden
        if isinstance(item, Record) and (note.is_used or job.fields_noted > fields):
            item.kept[""] = note
        elif note.is_used:
            array.is_used, array.elements = True, array.elements or {}
            array.elements[len(items)] = note
        return item

    def close_array(self, array, items):
        if array.elements and array.values is None:
            array.values = clone(items)
        return items

    def attempt(self, read):
        """Gives None, and leaves the cursor anywhere, if what is read has any problem."""
        limit, order, pending, self.job.pending = self.limit, self.save_order(), self.job.pending, []
        forget = self.checkpoint()
        try:
            return self.run(lambda _: read())
        except LayoutError:
            return forget()
        finally:
            self.limit, self.job.pending = limit, pending
            self.restore_order(order)

    def checkpoint(self):
        """Gives a function that forgets what has been noted since."""
        state, runs, marks = (self.note, self.positioned, self.job.runs_hidden), len(self.runs), len(self.marks)
        def forget():
            self.note, self.positioned, self.job.runs_hidden = state
            del self.runs[runs:], self.marks[marks:]
        return forget

    def region(self, size, read):
        note, start, limit = self.note, self.bit, self.limit
        self.skip(size * 8)
        self.bit, self.limit = start, self.bit
        inner = note.inner = self.new_note()
        value = read()
        note.odd_bits = self.pass_over(self.room() % 8)
        note.tail = self.pass_over(self.room())
        note.is_used = note.is_used or inner.is_used or bool(note.odd_bits or note.tail)
        self.limit = limit
        return value

    def within(self, data, read):
        note, inner = self.keep(), self.inner(data)
        note.inner = inner.new_note()
        value = read(inner)
        note.outline = inner.outline()
        return value

    def peek(self, read, ahead=0):
        start, forget = self.bit, self.checkpoint()
        self.bit += ahead * 8
        self.new_note()
        value = self.attempt(read) if self.bit >= 0 else None
        self.bit = start
        forget()
        return value

    def find(self, needles, start, within=math.inf):
        end = min(self.limit // 8, start + within)
        return min((at for at in (self.data.find(needle, start, end) for needle in needles) if at >= 0), default=-1)

    def find_last(self, needle, within):
        return self.data.rfind(needle, max(self.limit // 8 - within, 0), self.limit // 8)
