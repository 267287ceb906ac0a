meta: { id: picture, endian: be, encoding: ISO-8859-1 }
doc: PNG.
seq:
  - { contents: [137, PNG, 13, 10, 26, 10] }
  - { id: chunks, type: chunk, repeat: until, repeat-until: _.kind == "IEND" or _io.eof }
types:
  chunk:
    seq:
      - { id: length, type: u4 }
      - { id: kind, type: str, size: 4 }
      - id: body
        size: length
        type: { switch-on: kind, cases: { '"IHDR"': shape, '"tEXt"': label, '"zTXt"': packed_label } }
      - { id: check, size: 4 }
  shape:
    seq: [{ id: sides, type: u4, repeat: expr, repeat-expr: 2, valid: { min: 1 } }]
  label:
    seq:
      - { id: key, type: strz }
      - { id: text, type: str, size-eos: true }
  packed_label:
    seq:
      - { id: key, type: strz }
      - { id: method, type: u1 }
      - { id: text, size-eos: true, process: zlib }
