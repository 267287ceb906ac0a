import { RotateCcw } from "lucide-react";
import { updateLayout, useLayout } from "../../store/layout";
import { isOrderOverridden, resetOrder, useOrder } from "../../store/order";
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

export function OrderToggles() {
  const hasLayout = useLayout(({ origin }) => origin.kind !== "none");
  const isOverridden = useLayout(isOrderOverridden);
  const order = useOrder();
  if (!hasLayout) return null;
  return (
    <>
      <span className="layout-caption" aria-hidden>
        Order
      </span>
      <Segmented
        label="Byte order"
        options={ENDIANS}
        value={order.endian}
        onChange={(endian) => updateLayout({ endian })}
      />
      <div className="layout-extra">
        <Segmented
          label="Bit order"
          options={BIT_ORDERS}
          value={order.bitOrder}
          onChange={(bitOrder) => updateLayout({ bitOrder })}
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
