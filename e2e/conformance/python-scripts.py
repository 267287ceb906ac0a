"""Prints seeded random scripts, each with a file and the values that Python reads from it by running the script.

Usage: python-scripts.py struct|numpy|ctypes SEED COUNT. A script hands what it reads to `show`, in the file's order.
"""

import ctypes
import io
import json
import random
import struct
import sys
import tempfile

kind, seed, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
rng = random.Random(seed)
pick, between = rng.choice, rng.randint


def number(value):
    return pick([str(value), hex(value), f"{value + 3} - 3", f"({value * 2} // 2)"])


def struct_format():
    codes = [pick(["", "", "2", "3"]) + pick("xbB?hHiIlLqQfds") for _ in range(between(0, 4))]
    return pick(["", "@", "=", "<", ">", "!"]) + "".join(codes) + pick("BHI")


def struct_script():
    form, at, times = struct_format(), between(1, 20), between(1, 4)
    size, order = struct.calcsize(form), pick("<>")
    start = pick([f"FMT = {form!r}  # the {{record}}", f"FMT = ({form[:1]!r}\n       {form[1:]!r})", f"FMT = '%s' % {form!r}"])
    start += "\nS = struct.Struct(FMT)\nSIZE = " + pick(["S.size", "struct.calcsize(FMT)", str(size)]) + "\n"
    unpack = pick(["struct.unpack(FMT, ", "S.unpack(", "struct.Struct(FMT).unpack("])
    lead, tail = between(0, 3), between(0, 3)
    stride = lead + size + tail
    bodies = [
        f"show(struct.unpack_from(FMT, data, {number(at)}))",
        f"show(S.unpack_from(data[{lead}:], offset={at}))",
        f"show(struct.unpack_from(FMT, data, -{size + at}))",
        f"show({unpack}data[{at}:{at} + SIZE]))",
        f"show({unpack}data[-SIZE:]))",
        f"part = memoryview(data)[{at}:]\nshow({unpack}part[{lead}:][:SIZE]))",
        f"for row in struct.iter_unpack(FMT, data[{at}:{at} + {times} * SIZE]):\n    show(row)",
        f"with open(path, 'rb') as f:\n    f.seek({at})\n    f.read({lead})\n    f.seek({tail}, 1)\n    show({unpack}f.read(SIZE)))",
        f"f = io.BytesIO(data)\nf.seek(-{size + at}, 2)\nshow({unpack}f.read(SIZE)))",
        f"for i in range({times}):\n    show(S.unpack_from(data, {at} + i * {stride}))",
        f"for i in range({at}, {at + times * stride}, {stride}):\n    show({unpack}data[i + {lead}:i + {lead} + SIZE]))",
        f"f = open(path, 'rb')\nn, = struct.unpack('B', f.read(1))\nshow(n)\nfor _ in range(n % 5):\n"
        f"    f.read({lead})\n    show({unpack}f.read(SIZE)))\n    f.seek({tail}, 1)\nshow(struct.unpack('{order}H', f.read(2)))",
        f"def byte(f):\n    return struct.unpack('B', f.read(1))[0]\nf = open(path, 'rb')\nfor _ in range({times}):\n    n = byte(f)\n"
        f"    show(n)\n    show(struct.unpack(f'{order}{{n & 7}}h', f.read(2 * (n & 7))))\n    f.read(-n % 4)\nshow({unpack}f.read(SIZE)))",
        f"at = {at}\nfor _ in range({times}):\n    n = struct.unpack_from('B', data, at)[0]\n    show(n)\n    at += 1 + n // 16\n"
        f"show(int.from_bytes(data[at:at + 3], {pick(['little', 'big'])!r}, signed={pick([True, False])}))",
        f"a = array.array({pick('bhHIqd')!r})\na.frombytes(data[{at}:{at + 16}])\n{pick(['a.byteswap()', ''])}\nshow(a.tolist())",
    ]
    return "import array, io, struct\n" + start + pick(bodies)


def dtype_text(depth=0):
    if depth > 1 or rng.random() < 0.6:
        return pick([repr(pick("<>=") + pick(["i2", "u2", "i4", "u4", "f4", "f8", "u8", "c8"])), "np.uint8", "np.int16", "'S3'"])
    fields = [f"('m{index}', {dtype_text(depth + 1)}{pick(['', '', ', 2', ', (2, 2)'])})" for index in range(between(1, 3))]
    return f"np.dtype([{', '.join(fields)}], align={pick([True, False])})"


def numpy_script():
    at, rows = between(0, 20), between(2, 4)
    start = f"import numpy as np\ndt = np.dtype({dtype_text()})\n"
    start += pick(["", "", f"dt = dt.newbyteorder({pick(['', repr('>'), repr('<'), repr('S'), repr('big')])})\n"])
    reads = [
        f"a = np.fromfile(path, dt, {rows * 2}, '', {at})",
        f"a = np.fromfile(\n    path,\n    dtype=dt,  # each\n    count={number(rows * 2)},\n    offset={number(at)},\n)",
        f"with open(path, 'rb') as f:\n    f.seek({at})\n    a = np.fromfile(f, dt, count={rows * 2}, offset=3)",
        f"a = np.frombuffer(data, dt, {rows * 2}, {at}).copy()",
        f"a = np.frombuffer(data[{at}:{at} + {rows * 2} * dt.itemsize], dtype=dt).copy()",
        f"a = np.memmap(path, dt, 'c', {at}, ({rows * 2},))",
        f"a = np.ndarray({rows * 2}, dt, bytearray(data), {at})",
        f"raw = np.fromfile(path, np.uint8)\na = raw[{at}:{at} + dt.itemsize * {rows * 2}].view(dt)",
        f"a = np.fromfile(path, dt, {rows * 2 + 3})[1:-2]",
    ]
    changes = ["a = a.byteswap()", "a.byteswap(True)", "a = a.view(a.dtype.newbyteorder())", "a = a.reshape(-1, 2)", "a = a[1:]"]
    chosen = [change for change in changes if rng.random() < 0.3]
    return start + "\n".join([pick(reads), *chosen, "show(a)"])


def ctypes_script():
    integers = ["c_uint8", "c_int8", "c_uint16", "c_short", "c_uint32", "c_int", "c_uint64", "c_long"]
    lines, structures, names = ["from ctypes import *"], [], []
    for index in range(between(1, 3)):
        base = pick(["Structure", "Structure", "LittleEndianStructure", "BigEndianStructure", "Union", *structures[-1:]])
        nested = structures if base != "Structure" else names
        fields = []
        for _ in range(between(1, 4)):
            name, whole = f"m{index}_{len(fields)}", pick(integers)
            if base != "Union" and rng.random() < 0.3:
                width = ctypes.sizeof(getattr(ctypes, whole)) * 8
                widths = [pick([between(1, width), between(1, 5), 8]) for _ in range(between(1, 3))]
                fields += [f"('{name}_{at}', {whole}, {bits})" for at, bits in enumerate(widths)]
                continue
            plain = pick([whole, whole, "c_float", "c_double", "c_char * 3", *nested])
            fields.append(f"('{name}', {pick([plain, plain, f'{whole} * 2', f'({whole} * 2) * 3'])})")
        pack = pick(["", "", f"    _pack_ = {pick([1, 2, 4])}\n"])
        lines.append(f"class T{index}({base}):\n{pack}    _fields_ = [{', '.join(fields)}]")
        names.append(f"T{index}")
        structures += [] if base == "Union" else [f"T{index}"]
    last, at = names[-1], between(1, 9)
    reads = [
        f"show(({last} * 2).from_buffer_copy(data, {at}))",
        f"show({last}.from_buffer(bytearray(data[{at}:])))",
        f"f = open(path, 'rb')\nfor _ in range(2):\n    x = {last}()\n    f.readinto(x)\n    show(x)",
    ]
    return "\n".join([*lines, pick(reads)])


def leaves(value):
    if isinstance(value, (ctypes.Structure, ctypes.Union)):
        fields = [field for owner in reversed(type(value).__mro__) for field in vars(owner).get("_fields_", [])]
        return leaves([getattr(value, field[0]) for field in fields])
    if hasattr(value, "tolist"):
        return leaves(value.tolist())
    if isinstance(value, (list, tuple, ctypes.Array)):
        return [leaf for item in value for leaf in leaves(item)]
    if isinstance(value, complex):
        return leaves([value.real, value.imag])
    if isinstance(value, bytes):
        return [value.rstrip(b"\0").decode("latin-1")]
    return [str(value) if isinstance(value, int) and abs(value) >= 2**53 else value]


# No byte makes a float that is not finite, and NULs are common enough to fall inside text.
BYTES = [0] * 20 + [byte for byte in range(256) if byte & 0x7F != 0x7F]
cases = []
with tempfile.NamedTemporaryFile() as file:
    data = bytes(rng.choices(BYTES, k=8192))
    file.write(data)
    file.flush()
    for _ in range(count):
        script, shown = {"struct": struct_script, "numpy": numpy_script, "ctypes": ctypes_script}[kind](), []
        try:
            exec(script, {"data": data, "path": file.name, "show": lambda value: shown.extend(leaves(value))})
        except TypeError:
            continue  # ctypes refuses some types in the other byte order.
        cases.append({"script": script, "values": shown})
print(json.dumps({"hex": data.hex(), "cases": cases}))
