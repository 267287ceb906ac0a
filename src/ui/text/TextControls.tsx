import { runCommand } from "../../store/commands";
import { reportFailure } from "../../store/notices";
import { chooseEncoding, useText } from "../../store/text";
import { GoTo } from "../grid/GoTo";
import { Button } from "../kit/Button";
import { EncodingSelect } from "../kit/EncodingSelect";
import { CommandItem, Menu, MenuSeparator } from "../kit/Menu";

export function TextControls() {
  const encoding = useText((state) => state.encoding);
  return (
    <>
      <EncodingSelect
        label="Encoding"
        variant="quiet"
        value={encoding}
        onChange={(id) => void reportFailure(() => chooseEncoding(id))}
      />
      <Button variant="quiet" onPress={() => runCommand("text.next-invalid")}>
        Next invalid
      </Button>
      <Button variant="quiet" className="text-convert-button" onPress={() => runCommand("text.convert")}>
        Convert…
      </Button>
      <Menu label="More">
        <CommandItem command="text.compare" />
        <CommandItem command="text.convert" />
        <CommandItem command="text.detect" />
        <MenuSeparator />
        <CommandItem command="text.bytes" />
        <CommandItem command="text.shift" />
        <MenuSeparator />
        <CommandItem command="copy-as" />
      </Menu>
      <GoTo />
    </>
  );
}
