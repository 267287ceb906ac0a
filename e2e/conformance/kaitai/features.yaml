# Each is read from seeded random bytes, with `endian: le` and `encoding: ISO-8859-1` unless it says otherwise.
bits around bytes and substreams:
  seq:
    - { id: a, type: b3 }
    - { id: b, type: b1, if: a > 3 }
    - { id: c, size: 2, type: inner }
    - { id: d, type: b13 }
    - { id: e, type: u1 }
    - { id: f, type: b11le }
    - { id: g, type: b5le, if: _io.pos == 8 }
    - { id: rest, type: b4, repeat: eos }
  types:
    inner: { seq: [{ id: x, type: b9 }, { id: y, type: b7, if: not _io.eof }] }
numbers in a sized switch:
  seq:
    - { id: tag, type: u1 }
    - { id: v, size: 3, type: { switch-on: tag, cases: { 0: u1, 1: s2, 2: str, 3: one } } }
    - { id: after, type: u1 }
  types: { one: { seq: [{ id: x, type: u1 }] } }
switches on bytes and truth, repeated:
  seq:
    - { id: key, size: 1 }
    - { id: a, type: { switch-on: key, cases: { "[0]": u1, "[1]": u2be, _: s1 } } }
    - { id: b, size: 2, type: { switch-on: _index < 2, cases: { true: one } }, repeat: expr, repeat-expr: 3 }
    - { id: c, type: { switch-on: a > 2, cases: { false: u1 } } }
  types: { one: { seq: [{ id: x, type: u1 }] } }
counts of zero and below:
  seq:
    - { id: n, type: s1 }
    - { id: a, type: u1, repeat: expr, repeat-expr: n }
    - { id: b, type: u1, repeat: expr, repeat-expr: fewer }
    - { id: c, size: 0, type: all }
  instances: { fewer: { value: n - 2 } }
  types: { all: { seq: [{ id: x, type: u2, repeat: eos }] } }
sizes of what is still to come:
  seq:
    - { id: body, size: _io.size - foot._sizeof - foot.b._sizeof }
    - { id: foot, type: foot }
  instances:
    sizes: { value: "[sizeof<foot> + 256, bitsizeof<foot>, sizeof<foot::bits>, foot.c._sizeof, sizeof<u8>]" }
  types:
    foot:
      seq: [{ id: a, type: u1 }, { id: b, type: u2 }, { id: c, size: 2, type: bits }]
      types: { bits: { seq: [{ id: x, type: b9 }] } }
the cursor at an offset:
  seq: [{ id: at, type: u1 }]
  instances:
    tail: { pos: at % 8, size: _io.size - _io.pos }
    next: { type: u1 }
    told: { pos: 5, type: told(_io.pos) }
  types: { told: { params: [{ id: p, type: u4 }], instances: { copy: { value: p } } } }
streams as parameters and values:
  seq:
    - { id: a, size: 4, type: room }
    - { id: b, size: 6, type: room }
    - { id: reader, type: "reader(b._io, [a._io, b._io])" }
  instances:
    chosen: { value: "(reader.flag > 2 ? a : b)._io.size" }
    window: { pos: 2, size: 5, type: room }
    through: { io: window._io, pos: 1, type: u2 }
  types:
    room: {}
    reader:
      params: [{ id: source, type: io }, { id: all, type: "io[]" }]
      seq: [{ id: flag, type: u1 }]
      instances:
        last: { io: source, pos: source.size - 1, type: u1 }
        first: { io: "all[flag % 2]", pos: 0, size-eos: true }
calculated byte order:
  seq: [{ id: mark, type: u1 }, { id: body, type: body }]
  types:
    body:
      meta: { endian: { switch-on: _parent.mark, cases: { 0: le, 1: be, 2: le, 3: be } } }
      seq: [{ id: a, type: u2 }, { id: b, type: b12 }, { id: c, type: inner }, { id: d, type: u2le }]
      instances: { far: { pos: 9, type: inner }, real: { pos: 12, type: s4 } }
      types: { inner: { seq: [{ id: x, type: s2 }], instances: { y: { pos: 1, type: u2 } } } }
terminators and padding:
  seq:
    - { id: a, terminator: 0, eos-error: false, consume: false }
    - { id: b, size: 4, pad-right: 1, terminator: 2, include: true }
    - { id: c, type: strz, size: 3 }
    - { id: d, terminator: 3, type: all }
    - { id: e, type: str, size-eos: true, pad-right: 0 }
  types: { all: { seq: [{ id: x, size-eos: true }] } }
processes:
  seq:
    - { id: key, type: u1 }
    - { id: a, size: 3, process: xor(key) }
    - { id: b, size: 4, process: xor(a), type: pair }
    - { id: c, size: 2, process: ror(key % 8), repeat: expr, repeat-expr: 2 }
    - { id: d, size: 3, process: "xor([1, 0xf0])" }
    - { id: e, size: 2, process: rol(3) }
  types: { pair: { seq: [{ id: x, type: u2 }], instances: { y: { pos: 2, type: u2 } } } }
checks:
  seq:
    - { id: a, type: u1, valid: { min: 0, max: 200 } }
    - { id: b, type: u1, valid: { expr: _ != a + 1 } }
    - { id: c, type: u1, enum: e, valid: { in-enum: true }, if: a == 0 }
    - { id: d, type: u1, valid: { any-of: [0, 1, 2] }, repeat: expr, repeat-expr: 2, if: a == 1 }
    - { id: f, size: 2, valid: { min: "[0, 2]", max: "[3, 1]" }, if: a == 2 }
    - { id: g, type: str, size: 1, valid: { max: '"\2"' }, if: a == 3 }
  instances: { h: { pos: 9, contents: [1], if: b == 0 } }
  enums: { e: { 0: zero, 2: two } }
arithmetic and methods:
  seq:
    - { id: a, type: s1 }
    - { id: b, type: u1 }
    - { id: t, type: str, size: 3 }
    - { id: n, type: s2, repeat: expr, repeat-expr: 3 }
    - { id: raw, size: 3 }
  instances:
    quotient: { value: a / (b + 1) }
    rest: { value: a % (b + 1) }
    mixed: { value: "(~b & 0xff | 1 << 9) ^ -a" }
    real: { value: (a * 1.5).to_i + (b / 2.0 > 1).to_i }
    text: { value: "t.reverse + t.substring(1, 2) + a.to_s" }
    parsed: { value: b.to_s.to_i(16) + t.length }
    extremes: { value: "[n.min, n.max, n.first, n[1], n.size, raw.min, raw.last, raw.length]" }
    ordered: { value: 'raw < [1, 2, 3] or t >= "\1\2"' }
    spelt: { value: raw.to_s("KOI8-R") }
    labelled: { value: b % 4, enum: e }
    number: { value: "labelled == e::two ? labelled.to_i : -1" }
  enums: { e: { 0: zero, 2: two } }
parents:
  seq: [{ id: n, type: u1 }, { id: middle, type: middle }]
  types:
    middle:
      seq: [{ id: n, type: u1 }, { id: a, type: leaf, parent: _parent }, { id: b, type: lone, parent: false }]
    leaf: { seq: [{ id: data, size: _parent.n % 4 }] }
    lone: { seq: [{ id: data, size: _root.n % 3 }] }
digits that build on one another:
  seq:
    - id: digits
      type: "digit(_index == 0 ? 0 : digits[_index - 1].total)"
      repeat: until
      repeat-until: _.low == 0 or digits.size == 5
  instances: { total: { value: digits.last.total } }
  types:
    digit:
      params: [{ id: before, type: u8 }]
      seq: [{ id: high, type: b1 }, { id: low, type: b7 }]
      instances: { total: { value: (before * 128 + low).as<u8> } }
a position that is kept by reading it early, and a look ahead:
  seq: [{ id: items, type: item, repeat: expr, repeat-expr: 2 }]
  types:
    item:
      seq:
        - { id: a, type: u1 }
        - { id: keep, size: 0, if: start < 0 }
        - { id: b, size: next % 3 }
      instances:
        again: { pos: start, type: u1 }
        start: { value: _io.pos }
        next: { pos: _io.pos, type: u1 }
an integer that may be a float:
  seq: [{ id: tag, type: u1 }, { id: v, type: { switch-on: tag, cases: { 255: f4, _: u1 } } }]
  instances:
    half: { value: v / 2, if: tag != 255 }
    chosen: { value: "(tag > 1 ? tag : 0.5) / 4" }
conditions on absent fields:
  seq:
    - { id: a, type: u1 }
    - { id: b, type: u1, if: a & 1 != 0 }
    - { id: c, type: u1, if: b & 2 != 0 }
    - { id: d, type: u1, if: c > 1 or b * 2 - a <= 3 }
    - { id: e, type: { switch-on: a, cases: { 1: u1, 2: s1 } } }
    - { id: f, type: u1, enum: kind, if: not (e >= 2) }
    - { id: g, type: inner, if: (b + 1) >> 1 == 0 }
  instances:
    truths: { value: "[c + 1 != 2, c / 2 == 0, -d < 0, ~d == -1, d % 2 == 0, b == c, f.to_i > 0, f == kind::one]" }
    chosen: { value: "b | c > 2 ? 1 : 2" }
  enums: { kind: { 1: one } }
  types: { inner: { seq: [{ id: x, type: u1, if: _parent.c < 3 }] } }
