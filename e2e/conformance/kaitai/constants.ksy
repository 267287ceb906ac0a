meta: { id: constants, endian: be }
doc: The constant pool of a Java class, where a wide entry leaves the next one empty.
seq:
  - { id: mark, contents: [0xca, 0xfe, 0xba, 0xbe] }
  - { id: version, type: u4 }
  - { id: bound, type: u2 }
  - { id: pool, type: "entry(_index > 0 and pool[_index - 1].is_wide)", repeat: expr, repeat-expr: bound - 1 }
types:
  entry:
    params: [{ id: is_gap, type: bool }]
    seq:
      - { id: tag, type: u1, if: not is_gap }
      - id: body
        if: not is_gap
        type:
          switch-on: tag
          cases: { 1: text, 5: s8, 6: f8, 7: named, 8: named, 15: handle, 16: named, _: u4 }
    instances:
      is_wide: { value: not is_gap and (tag == 5 or tag == 6) }
  text:
    seq:
      - { id: length, type: u2 }
      - { id: bytes, size: length }
  handle:
    seq: [{ size: 3 }]
  named:
    seq: [{ id: number, type: u2 }]
    instances:
      name: { value: "_root.pool[number - 1].body.as<text>.bytes" }
