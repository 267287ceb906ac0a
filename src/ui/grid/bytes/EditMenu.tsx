import { hexOffset } from "../../../bytes/hex";
import { useBookmarks } from "../../../store/bookmarks";
import { selectBytes } from "../../../store/selection";
import { visibleText } from "../../../text/visible";
import { Menu, MenuGroup, MenuItem } from "../../kit/Menu";
import { ByteMenuItems } from "./ByteMenu";

/** The context menu's commands for those who have no right click, and the bookmarks. */
export function EditMenu() {
  const bookmarks = useBookmarks((state) => state.bookmarks);
  return (
    <Menu label="Edit">
      <ByteMenuItems />
      {bookmarks.length > 0 && (
        <MenuGroup title="Bookmarks">
          {bookmarks.map(({ from, to, name }, index) => (
            <MenuItem key={index} hint={hexOffset(from)} onAction={() => selectBytes(from, to)}>
              {visibleText(name)}
            </MenuItem>
          ))}
        </MenuGroup>
      )}
    </Menu>
  );
}
