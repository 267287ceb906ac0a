export function xorWith(data: Uint8Array, key: number | Uint8Array): Uint8Array {
  return data.map((byte, at) => byte ^ (typeof key === "number" ? key : (key[at % key.length] ?? 0)));
}

export function rotated(data: Uint8Array, bits: number): Uint8Array {
  return data.map((byte) => (byte << (bits & 7)) | (byte >> (8 - (bits & 7))));
}

export function crc(
  width: number,
  polynomial: bigint,
  initial: bigint,
  reflected: boolean,
  finalXor: bigint,
  data: Uint8Array,
): bigint {
  let state = initial;
  for (const byte of data) {
    for (let place = 0; place < 8; place++) {
      const carry = (state >> BigInt(width - 1)) ^ BigInt((byte >> (reflected ? place : 7 - place)) & 1);
      state = BigInt.asUintN(width, (state << 1n) ^ (polynomial * carry));
    }
  }
  if (reflected) state = BigInt(`0b${[...state.toString(2).padStart(width, "0")].reverse().join("")}`);
  return state ^ finalXor;
}

export function crc32(data: Uint8Array): number {
  let state = -1;
  for (const byte of data) {
    state ^= byte;
    for (let left = 8; left > 0; left--) state = (state >>> 1) ^ (0xedb88320 & -(state & 1));
  }
  return ~state >>> 0;
}

export function crc16(data: Uint8Array): number {
  return Number(crc(16, 0x8005n, 0n, true, 0n, data));
}

export function crc24q(data: Uint8Array): number {
  return Number(crc(24, 0x864cfbn, 0n, false, 0n, data));
}

export function adler32(data: Uint8Array): number {
  let [low, high] = [1, 0];
  for (const byte of data) high = (high + (low = (low + byte) % 65521)) % 65521;
  return high * 65536 + low;
}

export function fletcher8(data: Uint8Array): number {
  let [low, high] = [0, 0];
  for (const byte of data) high = (high + (low = (low + byte) % 256)) % 256;
  return high * 256 + low;
}

export function internet16(data: Uint8Array): number {
  let total = data.reduce((total, byte, at) => total + (at % 2 ? byte : byte * 256), 0);
  while (total > 0xffff) total = Math.floor(total / 0x10000) + (total % 0x10000);
  return total ^ 0xffff;
}

export function sum(data: Uint8Array): number {
  return data.reduce((total, byte) => total + byte, 0);
}

export function sum8(data: Uint8Array): number {
  return sum(data) % 256;
}

export function xor8(data: Uint8Array): number {
  return data.reduce((total, byte) => total ^ byte, 0);
}
