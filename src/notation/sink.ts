/** Collects bytes whose count is not known beforehand. */
export class ByteSink {
  private buffer = new Uint8Array(256);
  length = 0;

  push(byte: number): void {
    this.reserve(1);
    this.buffer[this.length++] = byte;
  }

  append(bytes: ArrayLike<number>): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Adds `count` bytes by repeating the last `period`. */
  repeat(period: number, count: number): void {
    this.reserve(count);
    const from = this.length - period;
    const end = this.length + count;
    while (this.length < end) {
      const copied = Math.min(this.length - from, end - this.length);
      this.buffer.copyWithin(this.length, from, from + copied);
      this.length += copied;
    }
  }

  bytes(): Uint8Array {
    return this.buffer.slice(0, this.length);
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = new Uint8Array(Math.max(this.length + count, this.buffer.length * 2));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
