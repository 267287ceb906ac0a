/** Random layouts of a long array, whose records mix all that decides a size. Small numbers suit them as bytes. */
export function randomRecords(random) {
  const pick = (choices) => choices[random(choices.length)];
  const definitions = [];
  let serial = 0;

  function expression(names, depth = 0) {
    const name = () => (names.length > 0 && random(5) ? pick(names) : pick(["w", "v", "head.a"]));
    const inner = () => expression(names, depth + 1);
    const rare = () => pick(["($index & 1)", "(remaining() & 1)", "($pos & 1)", "w", "1", "2", "v", "0"]);
    const leaves = [name, name, () => `${random(4)}`];
    const others = [
      ...Array(3).fill(() => `(${name()} & ${pick([1, 2, 3, 0x80, 0x101])})`),
      ...Array(2).fill(() => `(${inner()} ${pick(["+", "-", "==", "<", "&&", "||", "*", "/"])} ${inner()})`),
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `(${name()} % 3)`,
      () => pick(["(peek(u8) & 1)", "(peek(u8, 2) == 1)", `present(${name()})`, `sizeof(${name()})`]),
      rare,
    ];
    return pick(depth > 1 ? leaves : [...leaves, ...others])();
  }

  const size = (names) => `${expression(names)} & 3`;
  const members = (names, depth, most) =>
    Array.from({ length: 1 + random(most) }, () => member(names, depth)).join(" ");

  function struct(names, depth) {
    const [name, parameter] = [`S${serial++}`, random(3) ? undefined : `p${serial++}`];
    const body = members(parameter ? [...names, parameter] : [...names], depth + 1, 4);
    definitions.push(`${random(8) ? "struct" : "union"} ${name}${parameter ? `(${parameter})` : ""} { ${body} };`);
    return parameter ? `${name}(w)` : name;
  }

  function member(names, depth) {
    const name = `f${serial++}`;
    const declaring = (text) => {
      names.push(name);
      return text;
    };
    const check = () => (random(12) ? "" : pick([" where (it != 3)", " == 1", ` = ${expression(names)}`]));
    const arm = (most) => `{ ${members([...names], depth + 1, most)} }`;
    const plain = [
      ...Array(6).fill(() =>
        declaring(`${pick(["u8", "u8", "i8", "u16be", "u32", "uleb128", "E"])} ${name}${check()};`),
      ),
      () => declaring(random(4) ? `u3 ${name}; u5 ${name}_rest;` : `u4 ${name}; u8 ${name}_next byte_aligned;`),
      ...Array(2).fill(() => `bytes ${name}[${size(names)}];`),
      () => `text(${pick(["utf8, end: 0", "latin1, prefix: u8", "utf8, end: 2, leave: true"])}) ${name};`,
      () => pick([`text(ascii) ${name}[${size(names)}];`, `text(utf8, pad: 1) ${name}[3];`, `f32 ${name};`]),
      ...Array(2).fill(() => declaring(`let ${name} = ${expression(names)};`)),
      () => pick(["align(2);", "align(w + 1);", `skip(${size(names)});`, "endian big;", "bitorder lsb;"]),
      () => pick([`u8 ${name}[${size(names)}];`, `u8 ${name} @ ${size(names)};`, `uleb128 ${name}[2];`]),
    ];
    const nested = [
      ...Array(4).fill(() => `if (${expression(names)}) ${arm(2)}${random(2) ? ` else ${arm(2)}` : ""}`),
      () => `switch (${expression(names)}) { case 0: ${arm(2)} case 1, 2: {} default: ${arm(1)} }`,
      () => `${pick(["struct", "union"])} { ${members(names, depth + 1, 2)} };`,
      ...Array(3).fill(() => `${struct(names, depth)} ${name}${pick(["", ` size(${size(names)})`, "[2]"])};`),
    ];
    return pick(depth > 2 ? plain : [...plain, ...nested])();
  }

  const body = members(["tag", "id"], 1, 4);
  const repeat = pick([
    "[700]",
    "[700]",
    "[] until ($index == 600)",
    "[] until (it.tag == 77)",
    "[] until (it.id == 0x4D4D + w - w)",
    "[] while (peek(u32) != 0x4E4E4E4E)",
    "[] while (peek(u8) != 78)",
  ]);
  const text = `enum E : u8 { a, b }; ${definitions.join("\n")} struct R { u8 tag; u16 id; ${body} };
    u8 w, v; struct { u8 a; } head; R rs${repeat};`;
  const bytes = Uint8Array.from({ length: 30_000 }, () => (random(200) ? random(4) : random(100)));
  bytes.fill(77, 9000, 9020).fill(78, 9020, 9040);
  return { text, bytes };
}
