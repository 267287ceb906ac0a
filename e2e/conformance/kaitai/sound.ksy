meta: { id: sound, endian: le, encoding: ASCII, imports: [container] }
doc: WAV, read through views of the container's substreams.
seq: [{ id: outer, type: "container::piece" }]
instances:
  form: { io: outer.room._io, pos: 0, type: form }
types:
  form:
    seq:
      - { contents: WAVE }
      - { id: parts, type: part, repeat: eos }
  part:
    seq:
      - { size: 0, if: start < 0 }
      - { id: piece, type: "container::piece" }
    instances:
      tag_number: { pos: start, type: u4 }
      start: { value: _io.pos }
      content:
        io: piece.room._io
        pos: 0
        type: { switch-on: piece.tag, cases: { '"fmt "': format, '"data"': samples, '"note"': note } }
  format:
    seq:
      - { id: coding, type: u2 }
      - { id: channels, type: u2 }
      - { id: rate, type: u4 }
  samples:
    seq: [{ id: values, type: u1, repeat: eos }]
  note:
    seq: [{ id: text, type: str, size-eos: true }]
