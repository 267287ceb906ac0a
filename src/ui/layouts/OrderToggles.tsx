import { RotateCcw } from "lucide-react";
import { useLayout } from "../../store/layout";
import { chooseOrder, isOrderOverridden, resetOrder, useOrder } from "../../store/order";
import { IconButton } from "../kit/Button";
import { Segmented } from "../kit/Segmented";

const ENDIANS = [
  { value: "little", label: "Little-endian", short: "Little" },
  { value: "big", label: "Big-endian", short: "Big" },
] as const;

const BIT_ORDERS = [
  { value: "msb", label: "MSB first", short: "MSB" },
  { value: "lsb", label: "LSB first", short: "LSB" },
] as const;

function noteOn({ endian, decided, marked }: ReturnType<typeof useOrder>) {
  const stated = decided?.endian ?? marked;
  if (!stated || (!decided && stated === endian)) return undefined;
  const cause = marked ? "mark" : "text";
  return {
    short: stated === endian ? `set by the ${cause}` : `${cause} says ${stated}`,
    long: `${marked ? "The file's byte-order mark makes its text" : "The text is plainly"} ${stated}-endian, whichever order is chosen here.`,
  };
}

export function OrderToggles() {
  const hasLayout = useLayout(({ origin }) => origin.kind !== "none");
  const isOverridden = useLayout(isOrderOverridden);
  const order = useOrder();
  if (!hasLayout) return null;
  const note = noteOn(order);
  return (
    <>
      <span className="layout-caption" aria-hidden>
        Order
      </span>
      <Segmented
        label="Byte order"
        options={ENDIANS}
        value={order.endian}
        description={note?.long}
        onChange={(endian) => chooseOrder("endian", endian)}
      />
      {note && (
        <span className="layout-order-note" title={note.long}>
          {note.short}
        </span>
      )}
      <div className="layout-extra">
        <Segmented
          label="Bit order"
          options={BIT_ORDERS}
          value={order.bitOrder}
          onChange={(bitOrder) => chooseOrder("bitOrder", bitOrder)}
        />
        <IconButton
          icon={RotateCcw}
          label="Use the order in the text"
          className={isOverridden ? "" : "layout-unneeded"}
          onPress={resetOrder}
        />
      </div>
    </>
  );
}
