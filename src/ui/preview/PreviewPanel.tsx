import { useState } from "react";
import { useFile } from "../../store/file";
import { useJob } from "../../store/job";
import { FILE_SPACE } from "../../store/selection";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Select } from "../kit/Select";
import { DecodedPicture } from "./DecodedPicture";
import { NativePicture } from "./NativePicture";
import { NoPicture } from "./NoPicture";

/** A file whose layout marks no picture is still offered to the browser, if it is no larger than this. */
const TRIED_BYTES = 8 * 2 ** 20;

export function PreviewPanel() {
  const { value: pictures, isRunning } = useJob("pictures", null);
  const size = useFile(({ document }) => document.size);
  const [path, setPath] = useState<string>();
  if (!pictures && isRunning) return null;
  const picture = pictures?.find((each) => each.path === path) ?? pictures?.[0];
  if (!pictures || !picture) {
    return size <= TRIED_BYTES ? (
      <NativePicture space={FILE_SPACE} from={0} to={size} fallback={<NoPicture />} />
    ) : (
      <NoPicture />
    );
  }
  const options = pictures.map(({ path, native }) => ({
    value: path,
    label: native?.to === size && native.from === 0 ? "The whole file" : path,
  }));
  return (
    <>
      {pictures.length > 1 && (
        <PanelToolbar>
          <Select label="Picture" variant="quiet" options={options} value={picture.path} onChange={setPath} />
        </PanelToolbar>
      )}
      {picture.native ? (
        <NativePicture {...picture.native} fallback={<NoPicture reason="The browser cannot draw this picture." />} />
      ) : (
        <DecodedPicture source={{ path: picture.path }} />
      )}
    </>
  );
}
