meta: { id: container, endian: le, encoding: ASCII }
doc: The pieces of RIFF, which leave their content for another layout to read.
types:
  piece:
    seq:
      - { id: tag, type: str, size: 4 }
      - { id: length, type: u4 }
      - { id: room, size: length, type: room }
      - { id: filler, size: length % 2 }
  room: {}
