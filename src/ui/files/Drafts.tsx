import type { Draft } from "../../platform/database";
import { openDialog } from "../../store/dialogs";
import { discardDraft, draftSummary, restoreDraft, useDrafts } from "../../store/drafts";
import { reportFailure } from "../../store/notices";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { Item, ItemList } from "../kit/ItemList";

const SHOWN_AT_START = 2;

function noteOf(draft: Draft): string {
  const time = new Date(draft.time).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" });
  const { file } = draft;
  const needsFile = file && !file.content && !file.handle && file.steps.length > 0;
  return [draftSummary(draft), file?.isDownloaded && "downloaded", time, needsFile && "you will be asked for the file"]
    .filter(Boolean)
    .join(" · ");
}

function DraftList({ drafts }: { readonly drafts: readonly Draft[] }) {
  return (
    <ItemList label="Unsaved work">
      {drafts.map((draft) => (
        <Item key={draft.id} title={visibleText(draft.file?.name ?? "No file")} note={noteOf(draft)}>
          <Button variant="quiet" onPress={() => reportFailure(() => discardDraft(draft))}>
            Discard
          </Button>
          <Button onPress={() => reportFailure(() => restoreDraft(draft))}>Restore</Button>
        </Item>
      ))}
    </ItemList>
  );
}

export function RecentDrafts() {
  const drafts = useDrafts((state) => state.drafts);
  if (drafts.length === 0) return null;
  return (
    <section>
      <div className="start-heading">
        <h3>Pick up where you left off</h3>
        {drafts.length > SHOWN_AT_START && (
          <Button variant="quiet" onPress={() => openDialog("drafts")}>
            Show all {drafts.length}
          </Button>
        )}
      </div>
      <DraftList drafts={drafts.slice(0, SHOWN_AT_START)} />
    </section>
  );
}

export function DraftsDialog() {
  const drafts = useDrafts((state) => state.drafts);
  return (
    <Dialog title="Unsaved work">
      {drafts.length > 0 ? <DraftList drafts={drafts} /> : <p className="muted">Nothing is left to restore.</p>}
    </Dialog>
  );
}
