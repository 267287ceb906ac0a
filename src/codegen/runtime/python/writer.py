class Writer(Stream):
    def __init__(self, *args):
        super().__init__(*args)
        self.written = bytearray()
        self.outline = self.gap_slot = None
        self.base = b"", 0
        self.has_overlap = False
        self.slack = 0, -1
        self.anchors = {0: [0]}
        self.underlays = []

    def run(self, write, value, patcher=None):
        """A length or a checksum may come before what it describes, so this writes until nothing changes."""
        for _ in range(32):
            w = Writer(bytearray(), self.endian, self.bit_order)
            w.job.slots, w.job.patcher = self.job.slots, patcher
            w.start(patcher and patcher.outline)
            write(w, value)
            w.finish()
            for action in w.job.pending:
                action()
            if not w.job.changed:
                if w.job.problem:
                    raise LayoutError(w.job.problem)
                return w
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

    def unstored(self, owner, *names):
        """These stand for no bytes, so a patch need not find them again in its result."""
        self.job.unstored[id(owner)] = names

    def skip(self, bits):
        if bits < 0:
            return self.fail("padding cannot be negative")
        self.bit += bits
        self.extend((self.bit + 7) // 8)

    def extend(self, size):
        if size > len(self.data):
            self.written += bytes(size - len(self.data))
            self.data += bytes(size - len(self.data))

    def bits(self, value, count, bit_order=None):
        start, first = self.bit % 8, self.offset
        self.skip(count)
        size = (self.bit + 7) // 8 - first
        order, shift = ("little", start) if (bit_order or self.bit_order) == "lsb" else ("big", -self.bit % 8)
        masks = ((1 << count) - 1 << shift).to_bytes(size, order)
        for at, byte in enumerate((value << shift).to_bytes(size, order)):
            self.merge(first + at, byte, masks[at])

    def put(self, data, bit_order=None):
        if self.bit % 8:
            for byte in data:
                self.bits(byte, 8, bit_order)
            return
        first = self.offset
        self.skip(len(data) * 8)
        if any(self.written[first : self.offset]):
            for at, byte in enumerate(data, first):
                self.merge(at, byte, 0xFF)
        else:
            self.data[first : self.offset], self.written[first : self.offset] = data, b"\xff" * len(data)

    def merge(self, at, byte, mask):
        """Where two fields share bits, the one that differs from the original prevails."""
        present, shared, (base, first) = self.data[at], mask & self.written[at], self.base
        if (present ^ byte) & shared:
            before = base[at - first] if 0 <= at - first < len(base) else None
            if before is not None and not ((byte ^ before) & shared and (present ^ before) & shared):
                self.job.has_merged = True
                self.has_overlap = self.has_overlap or not self.job.unions
                mask &= ~shared if (present ^ before) & shared else 0xFF
            elif not self.job.unions and (self.job.patcher or present & shared):
                self.fail("two fields overlap and disagree: an offset needs to move")
        self.data[at] = present & ~mask | byte & mask
        self.written[at] |= mask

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

    def flag(self, value, bits, bit_order=None):
        self.uint(value == 1 and self.old.raw or value, bits, None, bit_order)

    def real(self, value, bits, endian=None):
        raw = to_float_bits(value, bits)
        self.put_float(value, from_float_bits(raw, bits), raw, bits, endian)

    def bfloat(self, value, endian=None):
        bits = to_float_bits(value, 32)
        raw = (bits + 0x7FFF + (bits >> 16 & 1)) >> 16 & 0xFFFF
        self.put_float(value, from_float_bits(raw << 16, 32), raw, 16, endian)

    def put_float(self, value, stored, raw, bits, endian):
        if stored != value:
            self.job.rounded.add((value, stored))
        self.uint(math.isnan(value) and self.old.raw or raw, bits, endian)

    def varint(self, value, spell):
        """`spell` takes a least size. A number that was stored longer than it had to be keeps that size."""
        before, data = self.old.varint or (None, b"")
        if before == value:
            return self.put(data)
        self.put(spell(value, len(data) if data and len(spell(before, 0)) < len(data) else 0))

    def uleb128(self, value):
        self.varint(self.fitted(value, 0, math.inf), lambda n, size: septets(n, max(n.bit_length(), size * 7), "little"))

    def sleb128(self, value):
        self.varint(value, lambda n, size: septets(n, max(max(n, ~n).bit_length() + 1, size * 7), "little"))

    def vlq(self, value):
        self.varint(self.fitted(value, 0, math.inf), lambda n, size: septets(n, max(n.bit_length(), size * 7), "big"))

    def sqlite_varint(self, value):
        def spell(n, size):
            n %= 2**64
            if n < 2**56 and size < 9:
                return septets(n, max(n.bit_length(), size * 7), "big")
            return bytes(byte | 0x80 for byte in septets(n >> 8, 56, "big")) + bytes([n & 0xFF])
        self.varint(self.fitted(value, -(2**63), 2**63 - 1), spell)

    def ber_length(self, value):
        def spell(n, size):
            count = max((n.bit_length() + 7) // 8, size - 1)
            return bytes([n]) if n < 0x80 and not size else bytes([0x80 + count]) + n.to_bytes(count, "big")
        self.varint(self.fitted(value, 0, math.inf), spell)

    def digits(self, value, base, size=None):
        """A number that has not changed keeps its spelling, and in a patch one that has keeps the blanks after it."""
        before, data = self.note.digits or (None, b"")
        if before == value and size in (None, len(data)):
            return self.put(data)
        if size is None:
            size = next(count for count in range(1, 4096) if value < base**count)
        value = self.fitted(value, 0, base**size - 1)
        width = len(data.rstrip(b"\0 ")) if self.job.patcher and size == len(data) else size
        while value >= base**width:
            width += 1
        self.put(bytes(b"0123456789abcdefghijklmnopqrstuvwxyz"[value // base**place % base] for place in reversed(range(width))))
        self.put(data[width:] if width < size else b"")

    def text(self, text, encoding):
        before, data = self.old.text or (None, None)
        return data if before == text else self.encode(text, encoding)

    def untrimmed(self, content, terminator=None):
        """Unchanged content with all that followed it, or else with its terminator if it had one."""
        before, data = self.old.trimmed or (None, b"")
        if before == content:
            return data
        return content + terminator if terminator and data.startswith(terminator, len(before or b"")) else content

    def was_tight(self, terminator=None):
        """Whether the original's content filled its size, so that padding would be something new."""
        trimmed = self.old.trimmed
        return bool(trimmed) and len(trimmed[1]) - len(trimmed[0]) <= len(terminator or b"")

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

    def put_optionally_terminated(self, data, terminator):
        if self.old.is_short:
            self.put(data)
        else:
            self.put_terminated(data, terminator)

    def put_high_bit(self, data):
        if not data.isascii():
            self.fail("only the last byte may have its top bit set")
        self.put(data[:-1] + bytes([data[-1] | 0x80 if data else 0]))

    def deflate(self, content, kind):
        """Content that has not changed keeps its compressed bytes."""
        before, data, unused = self.note.packed or (None, None, b"")
        if before == content:
            return data
        deflater = zlib.compressobj(wbits={"zlib": 15, "deflate": -15, "gzip": 31}[kind])
        return deflater.compress(content) + deflater.flush() + (unused if self.job.patcher else b"")

    def region(self):
        old, tail, self.note = self.old, self.note.tail, self.note.inner or FieldNote()
        return dict(start=self.bit, odd_bits=old.odd_bits, tail=tail, was_full=old.inner and not tail)

    def reach(self, region):
        """The size of a region's content."""
        self.drop_slack()
        self.carry(region.pop("odd_bits", None), (region["start"] - self.bit) % 8, may_drop=True)
        return (self.bit - region["start"]) // 8

    def measure(self, region):
        """Ends a region with the tail that it had, and gives its size."""
        self.reach(region)
        tail = region.pop("tail")
        self.carry(tail, tail.bits if tail else 0)
        return self.reach(region)

    def fill(self, name, region, size, is_stored=False):
        """Ends a region of a given size. Outside a patch, a tail that no longer fits gives way to zeros.
        In one, a full region whose size `is_stored` somewhere must stay full."""
        spare, tail = size - self.reach(region), region.get("tail")
        if spare < 0 or spare and is_stored and region["was_full"]:
            self.expect(name, size - spare, size)
        else:
            self.carry(tail if self.job.patcher or tail and tail.bits == spare * 8 else None, spare * 8)

    def capture(self):
        inner = self.inner(bytearray())
        inner.note = self.note.inner or FieldNote()
        inner.start(self.old.outline)
        return inner

    def captured(self):
        self.finish()
        return bytes(self.data)

    @property
    def old(self):
        """The present note, for what only a patch keeps."""
        return self.note if self.job.patcher else FieldNote

    def field(self, owner, name):
        self.note = owner.kept.get(name) or FieldNote()
        if self.job.patcher and self.job.patcher.owns(self.note):
            self.anchor(self.note.bit)

    def anchor(self, old_bit):
        """Notes where a place in the original has gone."""
        self.job.has_moved = self.job.has_moved or old_bit != self.bit
        if not self.positioned:
            self.anchors.setdefault(old_bit, []).append(self.bit)

    def each(self, items):
        """Gives the elements, each with its own note in force, and the bytes that were passed over between them."""
        array, patcher = self.old, self.job.patcher
        notes, junk = array.elements or {}, list(reversed(array.junk or []))
        olds = notes and patcher.matched(array.values, items, lambda at: at in notes and notes[at].hides)
        for index, item in enumerate(items):
            note = patcher and (item.kept.get("") if isinstance(item, Record) else olds and notes.get(olds[index]))
            while junk and note and junk[-1][0] <= note.index:
                self.carry(junk[-1][1], junk.pop()[1].bits)
            self.note = note or FieldNote()
            yield index, item
        for _, passed in reversed(junk):
            self.carry(passed, passed.bits)

    def pad(self, owner, name, bits):
        self.field(owner, name)
        self.carry(self.old.padding, bits)

    def align(self, owner, name, bits, start):
        """Padding that the original lacks at its end is slack, which is left out again unless more follows."""
        self.field(owner, name)
        wanted, padding = (start - self.bit) % bits, self.old.padding
        if not self.old.is_short:
            return self.carry(padding, wanted, may_drop=True)
        end = self.bit + wanted
        self.carry(padding, min(padding.bits if padding else 0, wanted), may_drop=True)
        self.slack = self.slack[0] if self.slack[1] == self.bit else self.bit, end
        self.bit = end

    def drop_slack(self):
        if self.slack[1] == self.bit:
            self.bit = self.slack[0]
        self.slack = 0, -1

    def carry(self, old, bits, may_drop=False):
        """Fills `bits` with undescribed ones. If their size differs, the 00 or FF bytes at their end give and take."""
        start = self.bit
        if old:
            self.anchor(old.bit)
        self.skip(bits)
        if not old or bits < 0:
            return
        if self.job.patcher and (old.bits, old.bit % 8) == (bits, start % 8):
            return self.underlay(start // 8, old.data, self.positioned)
        if (old.bit | old.bits | start | bits) % 8:
            reader = Reader(old.data, self.endian, self.bit_order)
            reader.skip(old.bit % 8)
            value = reader.bits(old.bits)
            is_lost = value and old.bits != bits
            if old.bits == bits:
                self.bit = start
                self.bits(value, bits)
        elif self.job.patcher:
            fill = b"\xff" if old.data.endswith(b"\xff") else b"\0"
            data = old.data.rstrip(fill)
            is_lost = len(data) > bits // 8
            self.underlay(start // 8, (b"" if is_lost else data).ljust(bits // 8, fill), self.positioned)
        else:
            self.bit = start
            return self.put(old.data)
        if is_lost and not may_drop:
            self.fail("there is no room for bytes that the layout does not describe")

    def underlay(self, first, data, owner):
        """Sets the bits that no field has written, or will write."""
        end = first + len(data)
        self.extend(end)
        self.underlays.append((first, data, owner))
        if any(self.written[first:end]):
            data = bytes(self.data[at] & self.written[at] | byte & ~self.written[at] for at, byte in enumerate(data, first))
        self.data[first:end] = data

    def enter_union(self):
        old, start, base = self.old.padding, self.bit, self.base
        is_kept = old and old.bit % 8 == start % 8
        self.base = (old.data if is_kept else b""), start // 8
        self.job.unions += 1
        def leave():
            if is_kept and old.bits == self.bit - start:
                self.underlay(start // 8, old.data, self.positioned)
            self.base = base
            self.job.unions -= 1
        return leave

    def resume(self, run):
        self.drop_slack()
        self.job.has_moved = self.job.has_moved or run.note.run != (run.start, self.bit)
        super().resume(run)

    def follow(self, run, owner, name, offset_for, aligned=1, is_fixed=None):
        """In a patch, lets a stored offset follow what it leads to, unless it was given another value."""
        patcher = self.job.patcher
        before = patcher and patcher.recall(run.note, "follow", (owner.get(name), is_fixed))
        if before and (run.note in patcher.followed or owner.get(name) == before[0]) and not (before[1] and tried(before[1], True)):
            patcher.followed.add(run.note)
            run.aligned, run.move = max(aligned, 1), lambda bit: self.settle(owner, name, offset_for(bit // 8))

    def start(self, outline):
        """Lays the gaps between positioned fields, where the last pass found that they belong."""
        if outline:
            self.outline, self.base, self.gap_slot = outline, (outline["data"], 0), self.slot()
            for first, gap in self.gaps():
                self.underlay(first // 8, gap.data, outline)

    def gaps(self):
        shifts = self.gap_slot.setdefault("shifts", [0] * len(self.outline["gaps"]))
        return [(gap.bit + shift, gap) for gap, shift in zip(self.outline["gaps"], shifts) if any(gap.data)]

    def finish(self):
        """What came after the last field comes after it again."""
        outline = self.outline
        if not outline:
            return
        self.drop_slack()
        self.anchor(outline["end"])
        end = self.bit
        self.bit = max([end] + [run.end for run in self.runs] + [first + gap.bits for first, gap in self.gaps()])
        del self.data[(self.bit + 7) // 8 :], self.written[(self.bit + 7) // 8 :]
        self.carry(outline["odd_bits"], -self.bit % 8, may_drop=True)
        self.carry(outline["rest"], outline["rest"].bits)
        self.later(lambda: self.job.has_moved and self.arrange(end))

    def arrange(self, end):
        """Each offset must lead to what it led to, and no field may cover what the layout does not describe."""
        if self.has_overlap:
            self.fail("fields that overlap disagree, and others have moved")
        places = self.places(end)
        self.settle(self.gap_slot, "shifts", [places.get(gap, gap.bit) - gap.bit for gap in self.outline["gaps"]])
        self.check_free(self.outline["end"], end, None)
        for run in self.runs:
            was, was_until = run.note.run if run in places else (0, 0)
            place = places.get(run, run.start)
            if place != run.start and place is not None and run.move:
                run.move(place)
            if place != run.start:
                self.fail(f"what was at byte {was // 8} has to move, and the offset that leads there cannot follow")
            self.check_free(run.start + was_until - was, run.end, run)

    def places(self, end):
        """Where positioned fields and gaps belong: with the fields that they lie in, or else as near as there is room."""
        places, old_end, marks = {}, self.outline["end"], self.outline["marks"]
        pieces = [(gap.bit, gap.bit + gap.bits, gap.bits, gap) for gap in self.outline["gaps"] if not is_blank(gap.data)]
        pieces += [(*run.note.run, run.end - run.start, run) for run in self.runs if run.note.run and self.job.patcher.owns(run.note)]
        shift, reach, old_reach = 0, end, old_end
        for was, was_until, bits, piece in sorted(pieces, key=lambda piece: (piece[0], -piece[1])):
            is_gap = isinstance(piece, Undescribed)
            if not is_gap and (was < old_end or was_until == old_end):
                mark = next(mark for mark in reversed(marks) if mark <= was)
                found = sorted(bit + was - mark for bit in self.anchors.get(mark, ()))
                if was > mark and len(found) < marks.count(mark):
                    found = []  # The field that it lay in has been removed.
                places[piece] = piece.start if piece.start in found else found[0] if found else None
                continue
            if was >= old_reach:
                shift = max(reach - was, 0)
                shift += -shift % (8 if is_gap else piece.aligned * 8)
            if is_gap or piece.move or piece.start in (was, was + shift):
                places[piece] = was + shift
                reach, old_reach = max(reach, was + shift + bits), max(old_reach, was_until)
        return places

    def check_free(self, start, end, run):
        for first, data, owner in self.underlays if start < end else ():
            if owner is not run and not is_blank(data[max(start // 8 - first, 0) : max((end + 7) // 8 - first, 0)]):
                self.fail(f"a field would cover bytes that the layout does not describe, from byte {max(first, start // 8)}")

    def guard(self, owner, name, clause, holds=None):
        """In a patch, enforces a clause such as `locked`, if its condition holds in the original."""
        def check():
            _, start, end = self.span(owner, name)
            state = start, end - start, self.stored(owner, name), owner.get(name)
            before = self.job.patcher.recall(owner.kept.get(name), clause, (state, holds))
            if before and breaks(clause, before[0], state) and (not before[1] or tried(before[1], True)):
                self.fail(f"{name} is {clause} in the layout, and this would change it")
        if self.job.patcher:
            self.later(check)

    def update(self, owner, name, compute):
        """In a patch, computes a field again once its expression gives something else than in the original."""
        def check():
            patcher, note = self.job.patcher, owner.kept.get(name)
            before, value = patcher.recall(note, "update", compute), tried(compute, None)
            if before and value is not None and (note in patcher.updated or value != tried(before, None)):
                patcher.updated.add(note)
                self.settle(owner, name, value)
        if self.job.patcher:
            self.later(check)


def breaks(clause, before, after):
    """Each state is a field's first bit, its size, its bytes and its value."""
    if clause == "locked":
        return before[2] != after[2]
    if clause == "append_only":
        return len(before[3]) != len(after[3]) and not after[2].startswith(before[2])
    return before[1] != after[1] or clause == "fixed" and before[0] != after[0]


def tried(compute, otherwise):
    """A clause may name a field that is absent."""
    try:
        return compute()
    except (LookupError, TypeError, AttributeError, ArithmeticError):
        return otherwise
