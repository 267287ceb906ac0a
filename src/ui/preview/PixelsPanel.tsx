import { ChevronDown, ChevronUp, SlidersHorizontal } from "lucide-react";
import { Dialog, DialogTrigger, Popover } from "react-aria-components";
import { hexOffset } from "../../bytes/hex";
import { shownSelection, useShown } from "../../store/shown";
import { Button, IconButton } from "../kit/Button";
import { Checkbox } from "../kit/Checkbox";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Select } from "../kit/Select";
import { TextField } from "../kit/TextField";
import { DecodedPicture } from "./DecodedPicture";
import {
  changeSettings,
  CHANNEL_ORDERS,
  complaintAbout,
  NUMBER_SETTINGS,
  rawPicture,
  turnedPage,
  usePixelSettings,
  type NumberSetting,
  type PixelSettings,
} from "./settings";

function NumberBox({ name, settings }: { readonly name: NumberSetting; readonly settings: PixelSettings }) {
  const text = settings[name];
  const setting = NUMBER_SETTINGS[name];
  const placeholder = "whenEmpty" in setting ? setting.whenEmpty : undefined;
  return (
    <TextField
      label={setting.label}
      showLabel
      mono
      placeholder={placeholder}
      value={text}
      error={complaintAbout(name, text)}
      onChange={(value) => changeSettings({ [name]: value })}
    />
  );
}

function takeSelection() {
  const { from, to } = shownSelection();
  changeSettings({ from: hexOffset(from), to: to - from > 1 ? hexOffset(to) : "" });
}

function Settings({ settings }: { readonly settings: PixelSettings }) {
  const { channels, plane, depth, isLittleEndian, isBottomUp } = settings;
  const orders = CHANNEL_ORDERS.map((value) => ({ value, label: value === "y" ? "Grey" : value.toUpperCase() }));
  const bits = Math.min(32, Math.max(1, Math.floor(Number(depth) / channels.length) || 1));
  const planes = Array.from({ length: bits + 1 }, (_, at) => ({
    value: at - 1,
    label: at === 0 ? "All bits" : `Bit ${at - 1}`,
  }));
  return (
    <Dialog aria-label="Pixel settings" className="pixel-settings">
      <NumberBox settings={settings} name="from" />
      <NumberBox settings={settings} name="to" />
      <Button className="pixel-wide" onPress={takeSelection}>
        Use the selection
      </Button>
      <NumberBox settings={settings} name="width" />
      <NumberBox settings={settings} name="stride" />
      <NumberBox settings={settings} name="depth" />
      <Select
        label="Channels"
        showLabel
        options={orders}
        value={channels}
        onChange={(value) =>
          changeSettings({
            channels: value,
            depth: depth === String(channels.length * 8) ? String(value.length * 8) : depth,
          })
        }
      />
      <Select
        label="Bit plane"
        showLabel
        options={planes}
        value={plane}
        onChange={(value) => changeSettings({ plane: value })}
      />
      <div>
        <Checkbox isSelected={isLittleEndian} onChange={(value) => changeSettings({ isLittleEndian: value })}>
          Swap bytes
        </Checkbox>
        <Checkbox isSelected={isBottomUp} onChange={(value) => changeSettings({ isBottomUp: value })}>
          Bottom up
        </Checkbox>
      </div>
    </Dialog>
  );
}

/** Any range of the shown bytes as a picture. */
export function PixelsPanel() {
  const { space, size } = useShown();
  const settings = usePixelSettings(space);
  const raw = rawPicture(settings, size);
  const [earlier, later] = [raw && turnedPage(raw, -1), raw && turnedPage(raw, 1)];
  const turnTo = (offset = 0) => changeSettings({ from: hexOffset(offset) });
  return (
    <>
      <PanelToolbar>
        <TextField
          label="Picture width"
          className="pixel-width"
          type="number"
          mono
          value={settings.width}
          onChange={(width) => changeSettings({ width })}
        />
        <span className="muted" aria-hidden>
          wide
        </span>
        <DialogTrigger>
          <IconButton icon={SlidersHorizontal} label="Pixel settings" />
          <Popover className="popover" placement="left" offset={130}>
            <Settings settings={settings} />
          </Popover>
        </DialogTrigger>
        {(earlier ?? later) !== undefined && (
          <span className="pixel-pages">
            <IconButton
              icon={ChevronUp}
              label="Earlier rows"
              isDisabled={earlier === undefined}
              onPress={() => turnTo(earlier)}
            />
            <IconButton
              icon={ChevronDown}
              label="Later rows"
              isDisabled={later === undefined}
              onPress={() => turnTo(later)}
            />
          </span>
        )}
      </PanelToolbar>
      {raw && <DecodedPicture source={{ space, raw }} isScrolled />}
    </>
  );
}
