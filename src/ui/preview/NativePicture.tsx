import "./picture.css";
import { useEffect, useState, type ReactNode } from "react";
import { toHex } from "../../bytes/hex";
import { documentBlob, readDocument } from "../../document/blob";
import { useFile } from "../../store/file";
import { FILE_SPACE } from "../../store/selection";
import { readSpace } from "../../store/space";
import { frameStyle } from "./frame";

const MAX_BYTES = 256 * 2 ** 20;
const HEAD_BYTES = 8;
/** In hex, how the pictures that browsers draw start: PNG, JPEG, GIF, BMP, icons, WebP, AVIF, JPEG XL and TIFF. */
const PICTURE_START =
  /^(89504e47|ffd8|474946|424d|00000[12]00|52494646|.{8}(66747970|4a584c20)|ff0a|49492a00|4d4d002a)/i;

interface Props {
  readonly space: string;
  readonly from: number;
  readonly to: number;
  /** Shown where the browser cannot draw the bytes. */
  readonly fallback: ReactNode;
}

/** The blob has no type, so the browser takes it only for a bitmap format, never for SVG. */
async function loadImage(blob: Blob): Promise<HTMLImageElement> {
  const image = new Image();
  image.src = URL.createObjectURL(blob);
  await image.decode().catch(() => undefined);
  return image;
}

/** A picture file as the browser draws it. The last picture stays until the next is ready. */
export function NativePicture({ space, from, to, fallback }: Props) {
  const document = useFile((state) => state.document);
  const file = useFile((state) => state.file?.blob);
  const [image, setImage] = useState<HTMLImageElement | null>();

  useEffect(() => {
    let isWanted = true;
    const read = async () => {
      if (!file || to - from > MAX_BYTES) return new Blob();
      if (space === FILE_SPACE) {
        // Any small file is tried after each edit, and most are no picture.
        const head = toHex(await readDocument(document, file, from, from + HEAD_BYTES), "");
        return isWanted && PICTURE_START.test(head) ? documentBlob(document, file, from, to) : new Blob();
      }
      return new Blob([Uint8Array.from((await readSpace(space, from, to - from)) ?? [])]);
    };
    const loading = read()
      .catch(() => new Blob())
      .then(loadImage);
    void loading.then((loaded) => (isWanted ? setImage(loaded) : URL.revokeObjectURL(loaded.src)));
    return () => void (isWanted = false);
  }, [document, file, space, from, to]);
  useEffect(() => () => void (image && URL.revokeObjectURL(image.src)), [image]);

  if (!image) return null;
  const { naturalWidth: width, naturalHeight: height, src } = image;
  if (width === 0) return fallback;
  return (
    <>
      <div className="picture">
        <img
          className="picture-frame"
          style={frameStyle(width, height)}
          src={src}
          alt="The picture as the browser draws it"
        />
      </div>
      <div className="picture-caption truncate">
        {width} × {height}, drawn by the browser
      </div>
    </>
  );
}
