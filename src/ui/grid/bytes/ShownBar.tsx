import { ArrowLeft, TriangleAlert } from "lucide-react";
import { FILE_SPACE } from "../../../store/selection";
import type { Shown } from "../../../store/shown";
import { closeSpace } from "../../../store/space";
import { visibleText } from "../../../text/visible";
import { Button } from "../../kit/Button";

/** Says so when the view shows anything other than the file's own, readable bytes. */
export function ShownBar({ shown, isUnreadable }: { readonly shown: Shown; readonly isUnreadable?: boolean }) {
  if (shown.space !== FILE_SPACE)
    return (
      <nav className="shown-bar" aria-label="Shown bytes">
        <Button variant="quiet" icon={ArrowLeft} onPress={closeSpace}>
          File
        </Button>
        <span aria-hidden>›</span>
        <strong className="truncate">{visibleText(shown.space)}</strong>
        <span className="muted">{shown.size.toLocaleString("en")} decoded bytes</span>
      </nav>
    );
  return (
    isUnreadable && (
      <div className="shown-bar shown-bar-problem" role="alert">
        <TriangleAlert aria-hidden />
        These bytes cannot be read: the file has been changed or moved since it was opened.
      </div>
    )
  );
}
