import { readInteger } from "../bytes/bits";
import type { Integer } from "../bytes/integer";
import type { Order } from "../bytes/order";
import { decodeVarint, MAX_VARINT_BYTES, type VarintFormat } from "../bytes/varint";
import type { IntType } from "../layout/model";
import { Fault } from "./fault";
import type { Stream } from "./node";
import { rangeOf, sliceOf, streamName } from "./stream";

/** The order that a type is read in: its own where it is pinned, else the one in force. */
export function orderFor(type: Partial<Order>, order: Order): Order {
  if (!type.endian && !type.bitOrder) return order;
  return { endian: type.endian ?? order.endian, bitOrder: type.bitOrder ?? order.bitOrder };
}

export function integerAt(type: IntType, stream: Stream, start: number, order: Order): Integer {
  const { reader } = stream.space;
  const { bits, signed } = type;
  if (start % 8 !== 0 || (bits !== 8 && bits !== 16 && bits !== 32)) {
    return readInteger(reader, start, bits, signed, orderFor(type, order));
  }
  const page = reader.span(start / 8, bits / 8);
  const at = start / 8 - page.start;
  const little = (type.endian ?? order.endian) === "little";
  if (bits === 8) return signed ? page.view.getInt8(at) : page.view.getUint8(at);
  if (bits === 16) return signed ? page.view.getInt16(at, little) : page.view.getUint16(at, little);
  return signed ? page.view.getInt32(at, little) : page.view.getUint32(at, little);
}

export function varintAt(format: VarintFormat, stream: Stream, start: number, order: Order) {
  const end = start + Math.floor((stream.end - start) / 8) * 8;
  const bytes = sliceOf(rangeOf(stream.space, start, end, order.bitOrder), 0, MAX_VARINT_BYTES);
  const read = decodeVarint(bytes, format);
  if (read) return read;
  if (bytes.length < MAX_VARINT_BYTES) throw new Fault(`${streamName(stream)} ends inside this ${format}`);
  throw new Fault(`the ${format} is longer than the limit of ${MAX_VARINT_BYTES} bytes`);
}
