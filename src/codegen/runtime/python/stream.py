import codecs

import enum

import math

import struct

import zlib


class LayoutError(ValueError):
    """The bytes, or the value, do not agree with the layout."""


class Record(dict):
    """A struct that keeps, out of sight, a note on each field whose bytes hold more than its value."""

    def __init__(self):
        self.kept = {}


class FieldNote:
    """How one field, element or padding was stored. `serial` is the same at each reading of `file`."""
    file = raw = varint = digits = text = trimmed = packed = padding = odd_bits = tail = None
    inner = outline = run = values = elements = junk = None
    is_used = is_short = hides = False
    serial = bit = index = 0


class Undescribed:
    """Bits that no field holds, with the whole bytes that they lie in."""

    def __init__(self, data, start, end):
        self.bit, self.bits, self.data = start, end - start, data[start // 8 : (end + 7) // 8]


class Job:
    """What the streams of one pass over the file share."""

    def __init__(self):
        self.spans = {}
        self.pending = []
        self.file = self.patcher = self.problem = self.changed = None
        self.serial = self.fields_noted = self.runs_hidden = self.unions = self.slots_taken = 0
        self.slots = []
        self.rounded, self.unstored = set(), {}
        self.has_moved = self.has_merged = False


class Positioned:
    """The bits of a field that an offset leads to, and the way back from it."""

    def __init__(self, stream, start):
        self.start = self.end = start
        self.aligned, self.move = 1, None
        self.note, self.back = stream.note, (stream.bit, stream.limit, stream.positioned)


class Stream:
    def __init__(self, data, endian, bit_order, job=None):
        self.data = data
        self.endian = endian
        self.bit_order = bit_order
        self.job = job or Job()
        self.bit = 0
        self.limit = len(data) * 8
        self.note = FieldNote()
        self.positioned = None
        self.runs = []

    @property
    def offset(self):
        return self.bit // 8

    def inner(self, data):
        return type(self)(data, self.endian, self.bit_order, self.job)

    def save_order(self):
        return self.endian, self.bit_order

    def restore_order(self, order):
        self.endian, self.bit_order = order

    def union(self, owner, name, bits):
        self.field(owner, name)
        return Union(self, bits)

    def seek(self, offset):
        if offset < 0:
            self.fail(f"{offset} is not an offset")
        run = self.positioned = Positioned(self, max(offset, 0) * 8)
        self.bit, self.limit = run.start, len(self.data) * 8
        return run

    def resume(self, run):
        run.end = self.bit
        self.runs.append(run)
        self.bit, self.limit, self.positioned = run.back

    def verify(self, name, holds, rule):
        if not holds:
            self.fail(f"{name} breaks its rule: {rule}")

    def later(self, action):
        """Runs once every field is known."""
        self.job.pending.append(action)

    def begin(self, owner, name):
        self.job.spans[id(owner), name] = [self, self.bit, self.bit, owner]

    def end(self, owner, name):
        self.job.spans[id(owner), name][2] = self.bit

    def span(self, owner, name):
        return self.job.spans.get((id(owner), name), [self, 0, 0])[:3]

    def offset_of(self, owner, name):
        return self.span(owner, name)[1] // 8

    def size_of(self, owner, *names):
        spans = [self.span(owner, name) for name in names]
        return (sum(end - start for _, start, end in spans) + 7) // 8

    def stored(self, owner, *names):
        spans = [self.span(owner, name) for name in names]
        return b"".join(stream.data[start // 8 : (end + 7) // 8] for stream, start, end in spans)

    def file_size(self):
        return len(self.data)

    def byte_range(self, offset, size):
        if offset < 0 or offset + size > len(self.data):
            self.fail(f"there are no {size} bytes at {offset}")
        return bytes(self.data[offset : offset + size])

    def from_digits(self, text, base):
        try:
            return int(text, base)
        except ValueError:
            self.fail(f"{text!r} is not a number in base {base}")
            return 0

    def decode(self, data, encoding):
        try:
            return self.codec(encoding, data).decode(data)[0]
        except UnicodeError as error:
            self.fail(str(error))

    def encode(self, text, encoding):
        try:
            return self.codec(encoding, b"").encode(text)[0]
        except UnicodeError as error:
            self.fail(str(error))
            return b""

    def codec(self, encoding, data):
        """Plain UTF-16 and UTF-32 follow a byte-order mark, which stays in the text, else the byte order."""
        if encoding in ("utf-16", "utf-32"):
            marked = [end for end in ("-le", "-be") if data.startswith("\ufeff".encode(encoding + end))]
            encoding += marked[0] if marked else "-le" if self.endian == "little" else "-be"
        return codecs.lookup(encoding) if isinstance(encoding, str) else encoding


class Union:
    """Fields that start at the same place. The longest gives the size."""

    def __init__(self, stream, bits):
        self.stream, self.start, self.reach = stream, stream.bit, stream.bit + bits
        self.leave = stream.enter_union()

    def rewind(self):
        self.reach, self.stream.bit = max(self.reach, self.stream.bit), self.start

    def close(self):
        self.stream.skip(max(self.reach - self.stream.bit, 0))
        self.leave()
