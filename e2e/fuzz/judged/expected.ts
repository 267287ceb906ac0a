/**
 * What is expected of each preset's edits.
 *
 * - `least`: how many edits of each kind (value, longer, shorter, add, remove) must be accepted and found sound.
 * - `excused`: why the reader may reject an edit whose framing is right. The value asked for, or the element added or
 *   removed, means something that the file cannot bear, and only decoding or running its content could tell.
 * - `gaps`: damage that the preset could tell of and does not.
 *
 * A pattern is matched against `KIND FIELD: COMPLAINT`.
 */
const PNG_EXCUSED = {
  "the pixels are one deflate stream across chunks, in the form that the header gives":
    /chunks\[(IDAT|fdAT|IHDR|fcTL|acTL)\]\.\S+: Pillow/,
  "the picture needs this chunk, once": /^(add|remove) \S*chunks\[(IHDR|IDAT|PLTE|acTL|fcTL|fdAT)\]: /,
  "a chunk of another type has another meaning": /chunks\[\w+\]\.type: Pillow/,
};
const EXIF_EXCUSED = {
  "what a tag must hold, and which tags must be there, depends on the picture": /entries\[\w*\]\S*: Pillow/,
  "a tag of another number or type has another meaning": /entries\[\w*\]\.(tag|type): /,
};
const EXIF_GAPS = {
  "a typed count or offset may reach into another value": /^value \S*\.(count|offset): ExifTool: .* overlaps/,
};
const CAPTURE_EXCUSED = {
  "a packet may have been cut when it was captured": /original_length: a packet's lengths differ/,
  "another protocol or option reads the same bytes in its own way":
    /^value \S*(link|ether_type|next_header|protocol|kind|code|type): (TShark|editcap)/,
  "the reader does not know that version": /_version: editcap/,
};
const CAPTURE_GAPS = {
  "a typed IP length may pass the end of its packet": /^value \S*ip\.\w*length: TShark/,
};

export const EXPECTED = {
  bmp: {
    least: [7, 0, 0, 4, 2],
    excused: {
      "Pillow takes 256 colours at most, and 1-bit pictures only with two": /(palette\S*|colors_used): Pillow/,
      "Pillow does not know every method": /compression: Pillow: Unsupported/,
    },
    gaps: { "a typed image size is not held to the rows": /^value info\.image_size: framing/ },
  },
  png: {
    least: [2, 5, 3, 9, 6],
    excused: PNG_EXCUSED,
  },
  gif: {
    least: [8, 1, 1, 2, 2],
    excused: { "the pixels are LZW data, of the size that the frame gives": /blocks\[\]\.image\.\S+: Pillow/ },
  },
  jpeg: {
    least: [4, 6, 8, 6, 7],
    excused: {
      ...EXIF_EXCUSED,
      "the coded data needs its frame, its tables and its scan as they are":
        /segments\[(SOF\w+|SOS|DQT|DHT)\]\S*: (Pillow|ExifTool: JPEG format)/,
      "a segment holds many tags, which go or come with it":
        /segments\[APP\d\](\.marker|\.data\.identifier)?: \d parts changed/,
      "these bytes are the second picture": /(trailer|images\[\]\S*): Pillow/,
    },
    gaps: { ...EXIF_GAPS, "the list of pictures may come twice": /^add \S*pictures\.directory\.entries\[45058\]: / },
  },
  tiff: {
    least: [6, 3, 2, 4, 7],
    excused: { ...EXIF_EXCUSED, "a strip must hold the pixels that the tags describe": /pieces\[\]\S*: Pillow/ },
    gaps: EXIF_GAPS,
  },
  ico: {
    least: [4, 1, 0, 2, 1],
    excused: {
      ...PNG_EXCUSED,
      "Pillow does not know every method": /compression: Pillow: Unsupported/,
      "Pillow reads a cursor only as a bitmap": /^value kind: Pillow/,
    },
  },
  blp: {
    least: [5, 0, 0, 0, 0],
    excused: { "Pillow does not know every encoding": /: Pillow: (Unknown|Unsupported)/ },
  },
  wav: {
    least: [2, 2, 2, 8, 4],
    excused: { "a sound needs this chunk": /(chunks\[(data|fmt)\]|sizes)(\.id)?: ffprobe/ },
  },
  midi: {
    least: [6, 4, 1, 4, 3],
  },
  mp4: {
    least: [7, 2, 2, 10, 9],
    excused: {
      "the media is coded data, read with these settings": /(\[mdat\]\.content\.data|\[stsd\]\.\S+): ffprobe/,
      "the film needs this box, once": /^(add|remove) \S*(boxes|entries)\[\w+\]: (ffprobe|\d parts)/,
      "a box of another type or version has another meaning": /\.(type|version): (ffprobe|\d parts)/,
      "the media is no longer said to be in this file": /\[dref\]\S+: ffprobe/,
    },
    gaps: {
      "the sample tables are not held to each other or to the media":
        /\[(stco|stsz|stsc|stts|ctts|elst|trun|tfhd|trex|tkhd|sidx)\]\.\S+: (ffprobe|\d parts)/,
    },
  },
  zip: {
    least: [4, 7, 5, 10, 6],
    excused: { "Python does not know every flag": /^value \S*flags: NotImplementedError/ },
  },
  gzip: { least: [6, 2, 2, 1, 1] },
  tar: {
    least: [9, 7, 9, 2, 1],
  },
  elf: {
    least: [8, 6, 7, 0, 0],
    excused: {
      "readelf finds the dynamic section by its name": /sections\[DYNAMIC\]\.name: readelf/,
      "the number means something else to the linker or the loader":
        /^value \S*(machine|\.info|\.link|\.value|\.type|\.tag|\.flags|entry_size): readelf/,
    },
  },
  pe: {
    least: [6, 0, 1, 0, 0],
    excused: {
      "an address, or the bytes at it, must be a table that the loader knows":
        /(directories\[\]\S*|sections\[\]\.data): llvm-readobj/,
    },
  },
  "java-class": {
    least: [1, 0, 0, 1, 1],
    excused: {
      "the code must still pass the verifier": /^value \S+: java.lang.VerifyError/,
      "an index or a name must lead to a constant of the right kind":
        /(constants\[\w*\]\.\w+|index|constant|interfaces|access): java.lang/,
      "a member or an attribute must be there, once": /^(add|remove) \S*(attributes|fields|methods)\[\]: java.lang/,
      "a blank handler covers no code": /^add \S*handlers: java.lang/,
      "the stack map is bytes to the preset": /attributes\[\]\.data: java.lang/,
    },
    gaps: {
      "jumps and tables do not follow a typed opcode of another size": /^value \S*instructions\S*\.op: java.lang/,
      "a typed attribute length may pass over bytes": /^value attributes\[\]\.length: /,
    },
  },
  wasm: {
    least: [5, 5, 4, 8, 10],
    excused: {
      "other sections need the memory": /^remove sections\[memories\]\S*: wasm2wat: .*no memory/,
      "blocks must nest, and wabt does not know every instruction": /instructions\S*: wasm2wat/,
      "the number is no type, kind, mode or version that wabt knows":
        /(\.code|\.form|\.kind|\.mode|\.flags|version|locals|tables|types|parameters|results): wasm2wat/,
    },
  },
  npy: {
    least: [1, 1, 2, 3, 1],
    excused: {
      "the header is Python source": /(header\.text|type\.order): (ValueError|TokenError)/,
      "NumPy does not know that version": /_version: ValueError/,
    },
  },
  pickle: {
    least: [9, 2, 5, 10, 10],
    excused: {
      "the text is a number or a name to Python":
        /\[(INT|LONG|FLOAT|PUT|GET|GLOBAL)\]\.(value|module|name): (ValueError|Unicode)/,
      "a new opcode's blank argument is no value": /^value \S*\.op: ValueError: (invalid literal|no string|could not)/,
    },
    gaps: {
      "an early STOP passes for the end of a first pickle":
        /^(add \S*\[(STOP|FRAME)\]|value \S*\.op): framing: bytes are left over/,
    },
  },
  fortran: { least: [1, 1, 1, 2, 1] },
  sqlite: {
    least: [3, 1, 0, 0, 0],
    excused: {
      "the schema is SQL, and its format one that SQLite must know": /schema_format: |malformed database schema/,
    },
    gaps: {
      "indexes, row order and the accounts of pages and free space do not follow": /^value (header|pages)\S+: /,
    },
  },
  protobuf: { least: [3, 3, 1, 1, 1] },
  der: {
    least: [4, 4, 3, 11, 11],
    excused: {
      "the value holds many parts, which go with it": /^remove values\[SEQUENCE\](\.items\[SEQUENCE\])?: \d+ parts/,
    },
  },
  pcap: { least: [7, 1, 1, 1, 1], excused: CAPTURE_EXCUSED, gaps: CAPTURE_GAPS },
  pcapng: {
    least: [4, 4, 3, 8, 4],
    excused: { ...CAPTURE_EXCUSED, "a section's packets go with it": /^remove sections\[\]: \d+ parts/ },
    gaps: CAPTURE_GAPS,
  },
  gnss: { least: [10, 1, 1, 2, 1] },
  "a2s-info": {
    least: [9, 3, 3, 0, 0],
    excused: { "the judge reads only the usual reply": /^value kind: the header/ },
  },
  utf16: { least: [2, 1, 1, 1, 1] },
};
