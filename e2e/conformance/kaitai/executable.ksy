meta: { id: executable, encoding: ASCII }
doc: ELF, as far as its sections, symbols and their names.
seq:
  - { id: mark, contents: [0x7f, ELF] }
  - { id: width, type: u1, enum: width }
  - { id: order, type: u1 }
  - { size: 10 }
  - { id: head, type: head }
enums:
  width: { 1: narrow, 2: wide }
  role: { 0: none, 1: code, 2: symbols, 3: names, 8: zeros, 11: linked_symbols }
types:
  head:
    meta: { endian: { switch-on: _root.order, cases: { 1: le, 2: be } } }
    seq:
      - { size: 8 }
      - { id: entry, type: &word { switch-on: _root.width, cases: { "width::narrow": u4, "width::wide": u8 } } }
      - { id: segments_at, type: *word }
      - { id: sections_at, type: *word }
      - { size: 10 }
      - { id: section_bytes, type: u2 }
      - { id: section_count, type: u2 }
      - { id: names_index, type: u2 }
    instances:
      sections: { pos: sections_at, size: section_bytes, type: section, repeat: expr, repeat-expr: section_count }
      names: { value: "sections[names_index].body.as<names>" }
    types:
      section:
        -webide-representation: "{name} {access:flags}"
        seq:
          - { id: name_at, type: u4 }
          - { id: role, type: u4, enum: role }
          - { id: flags, type: *word }
          - { id: address, type: *word }
          - { id: body_at, type: *word }
          - { id: body_bytes, type: *word }
          - { id: link, type: u4 }
        instances:
          name: { io: _parent.names._io, pos: name_at, type: strz }
          access: { type: access(flags) }
          linked: { value: "_parent.sections[link]", if: link != 0 }
          body:
            io: _root._io
            pos: body_at
            size: body_bytes
            if: role != role::zeros
            type:
              switch-on: role
              cases: { "role::names": names, "role::symbols": symbols, "role::linked_symbols": symbols }
      names:
        seq: [{ id: texts, type: strz, repeat: eos }]
      symbols:
        seq: [{ id: entries, type: symbol, repeat: eos }]
      symbol:
        seq:
          - { id: name_at, type: u4 }
          - { size: 8, if: _root.width == width::narrow }
          - { id: binding, type: b4 }
          - { id: kind, type: b4 }
          - { id: other, type: u1 }
          - { id: section, type: u2 }
          - { size: 16, if: _root.width == width::wide }
        instances:
          name: { io: _parent._parent.linked.body.as<names>._io, pos: name_at, type: strz, if: name_at != 0 }
  access:
    params: [{ id: bits, type: u8 }]
    instances:
      writes: { value: bits & 1 != 0 }
      runs: { value: bits & 4 != 0 }
