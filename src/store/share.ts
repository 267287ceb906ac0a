/** Links made from the page, and links opened in it. */
import { LinkError, MAX_LINK_DATA_BYTES, MAX_LINK_LENGTH, readLink, writeLink } from "../platform/link";
import { hasFile, readBytes, useFile } from "./file";
import { layoutFrom, switchLayout, uneditedPreset, useLayout } from "./layout";
import { presetLayout } from "./layout-choice";
import { dismissNotice, messageOf, notify } from "./notices";
import { inMemory, openContent } from "./open";
import { FILE_SPACE, selectBytes, selectedBytes, useSelection } from "./selection";
import { sizeLabel } from "./sizes";

export { MAX_LINK_DATA_BYTES };

const NOTICE = "link";

export interface LinkContents {
  readonly withBytes: boolean;
  readonly withPosition: boolean;
}

/** Where links lead: the public address that the page was built with, or else its own. */
export function sharedAddress(): string {
  return import.meta.env.PUBLIC_ADDRESS || location.origin + location.pathname;
}

export function sharedOffset(): number | undefined {
  const { selection } = useSelection.getState();
  return (selection.space === FILE_SPACE && selectedBytes(selection).from) || undefined;
}

/** Rejects with the reason if the link would be too long to open. */
export async function makeLink({ withBytes, withPosition }: LinkContents): Promise<string> {
  const layout = useLayout.getState();
  const { file, document } = useFile.getState();
  const fragment = writeLink({
    source: layout.source,
    preset: uneditedPreset(layout),
    data: withBytes ? await readBytes(0, document.size) : undefined,
    name: withBytes ? file?.name : undefined,
    at: withPosition ? sharedOffset() : undefined,
  });
  const link = sharedAddress() + fragment;
  if (link.length <= MAX_LINK_LENGTH) return link;
  throw new LinkError(
    `This link would be longer than the ${sizeLabel(MAX_LINK_LENGTH)} that browsers open. Send the file beside it.`,
  );
}

function goTo(at: number): void {
  const { size } = useFile.getState().document;
  selectBytes(Math.min(at, size), Math.min(at + 1, size));
}

function goToInNextFile(at: number): void {
  const stop = useFile.subscribe(({ file }) => {
    if (!file) return;
    stop();
    goTo(at);
  });
}

/** Once the layout or the file is no longer the link's, the address stops claiming so. */
function forgetOnChange(fragment: string): void {
  const fileId = useFile.getState().file?.id;
  const forget = () => {
    stops.forEach((stop) => stop());
    if (location.hash === fragment) history.replaceState(null, "", location.pathname + location.search);
  };
  const stops = [
    useLayout.subscribe(forget),
    useFile.subscribe(({ file }) => fileId !== undefined && file?.id !== fileId && forget()),
  ];
}

/** Applies a link to the page. It never touches the saved layouts, and asks before it replaces an edited file. */
export async function openLink(fragment: string): Promise<void> {
  try {
    const link = await readLink(fragment);
    if (!link) return;
    const { source, preset, data, name = "shared.bin" } = link;
    const layout = preset ? await presetLayout(preset, source) : layoutFrom(source, { kind: "link" });
    dismissNotice(NOTICE);
    if (!data) switchLayout(layout);
    else if (!(await openContent(inMemory(name, data), layout.source.text ? layout : undefined))) return;
    if (link.at !== undefined) (hasFile() ? goTo : goToInNextFile)(link.at);
    forgetOnChange(fragment);
  } catch (error) {
    notify({ key: NOTICE, tone: "error", message: messageOf(error) });
  }
}
