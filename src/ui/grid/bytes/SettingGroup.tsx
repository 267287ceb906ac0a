import type { ReactNode } from "react";
import { useView } from "../../../store/view";
import { MenuGroup, MenuItem } from "../../kit/Menu";
import type { Setting } from "./setting";

export function SettingGroup({ setting, children }: { readonly setting: Setting; readonly children?: ReactNode }) {
  const { name, title, options } = setting;
  const current = useView((state) => state[name]);
  return (
    <MenuGroup title={title}>
      {options.map(([value, label]) => (
        <MenuItem key={label} isCurrent={value === current} onAction={() => useView.setState({ [name]: value })}>
          {label}
        </MenuItem>
      ))}
      {children}
    </MenuGroup>
  );
}
