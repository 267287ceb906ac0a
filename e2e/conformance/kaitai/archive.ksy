meta: { id: archive, endian: le, bit-endian: le, encoding: UTF-8 }
doc: ZIP, read from its end.
instances:
  search: { type: search(_io.size - sizeof<end>) }
  end: { pos: search.found, type: end }
  entries: { pos: end.entries_at, size: end.entries_bytes, type: entries }
types:
  search:
    params: [{ id: at, type: u4 }]
    instances:
      mark: { pos: at, type: u4 }
      earlier: { type: search(at - 1), if: mark != 0x06054b50 }
      found: { value: "(mark == 0x06054b50 ? at : earlier.found).as<u4>" }
  end:
    seq:
      - { contents: [PK, 5, 6] }
      - { size: 6 }
      - { id: count, type: u2 }
      - { id: entries_bytes, type: u4 }
      - { id: entries_at, type: u4 }
      - { id: comment_bytes, type: u2 }
  entries:
    seq: [{ id: items, type: entry, repeat: expr, repeat-expr: _parent.end.count }]
  entry:
    seq:
      - { contents: [PK, 1, 2] }
      - { size: 8 }
      - { id: half_seconds, type: b5 }
      - { id: minute, type: b6 }
      - { id: hour, type: b5, valid: { max: 23 } }
      - { size: 14 }
      - { id: lengths, type: u2, repeat: expr, repeat-expr: 3 }
      - { size: 8 }
      - { id: member_at, type: u4 }
      - { id: name, type: str, size: "lengths[0]" }
      - { size: "lengths[1] + lengths.last" }
    instances:
      member: { io: _root._io, pos: member_at, type: member }
      clock: { value: 'f"{hour}:{minute}"' }
  member:
    seq:
      - { contents: [PK, 3, 4] }
      - { size: 14 }
      - { id: data_bytes, type: u4 }
      - { size: 4 }
      - { id: name_bytes, type: u2 }
      - { id: extra_bytes, type: u2 }
      - { id: name, type: str, size: name_bytes }
      - { id: extra, size: extra_bytes }
      - { id: data, size: data_bytes }
