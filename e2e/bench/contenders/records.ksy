meta:
  id: records
  endian: le
seq:
  - { id: count, type: u4 }
  - { id: records, type: record, repeat: expr, repeat-expr: count }
types:
  record:
    seq:
      - { id: id, type: u4 }
      - { id: sensor, type: u2 }
      - { id: flags, type: u1 }
      - { id: delta, type: s4 }
      - { id: level, type: f4 }
      - { id: len_name, type: u1 }
      - { id: name, type: str, size: len_name, encoding: ASCII }
      - { id: extra, type: u4, if: (flags & 1) != 0 }
