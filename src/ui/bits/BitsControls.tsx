import { useView } from "../../store/view";
import { EditMenu } from "../grid/bytes/EditMenu";
import { SettingGroup } from "../grid/bytes/SettingGroup";
import { GoTo } from "../grid/GoTo";
import { Menu } from "../kit/Menu";
import { BIT_ORDER, BITS_ROW } from "./settings";
import { useShownBitOrder } from "../grid/bytes/useShownBitOrder";

export function BitsControls() {
  const rowBytes = useView((state) => state.bitsRowBytes);
  const order = useShownBitOrder();
  return (
    <>
      <EditMenu />
      <Menu label={rowBytes ? `${rowBytes * 8} a row` : "Rows"}>
        <SettingGroup setting={BITS_ROW} />
      </Menu>
      <Menu label={order === "msb" ? "Bit 7 first" : "Bit 0 first"}>
        <SettingGroup setting={BIT_ORDER} />
      </Menu>
      <GoTo />
    </>
  );
}
