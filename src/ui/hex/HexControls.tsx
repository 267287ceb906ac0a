import { reportFailure } from "../../store/notices";
import { chooseEncoding, textColumnEncoding, useText } from "../../store/text";
import { useView } from "../../store/view";
import { EditMenu } from "../grid/bytes/EditMenu";
import { SettingGroup } from "../grid/bytes/SettingGroup";
import { GoTo } from "../grid/GoTo";
import { EncodingSelect } from "../kit/EncodingSelect";
import { CommandItem, Menu } from "../kit/Menu";
import { GROUPS, HEX_ROW, OFFSETS } from "./settings";

export function HexControls() {
  const { hexRowBytes } = useView();
  const textEncoding = useText(textColumnEncoding);
  return (
    <>
      <EditMenu />
      <Menu label={hexRowBytes ? `${hexRowBytes} a row` : "Rows"}>
        <SettingGroup setting={HEX_ROW}>
          <CommandItem command="view.rowBytes" />
        </SettingGroup>
        <SettingGroup setting={GROUPS} />
        <SettingGroup setting={OFFSETS} />
      </Menu>
      <EncodingSelect
        label="Text column encoding"
        variant="quiet"
        value={textEncoding}
        onChange={(id) => void reportFailure(() => chooseEncoding(id))}
      />
      <GoTo />
    </>
  );
}
