import { inTurn } from "../../store/turns";
import { Button } from "../kit/Button";
import { repairGarbling } from "./actions";
import type { Explanation } from "./garbling";

interface GarbledNoteProps {
  readonly explanation: Explanation;
  readonly isFresh: boolean;
  readonly onRepair?: () => void;
}

export function GarbledNote({ explanation: { garbling, range, before, after }, isFresh, onRepair }: GarbledNoteProps) {
  const repair = () => {
    onRepair?.();
    void inTurn(() => repairGarbling(garbling, range));
  };
  return (
    <div className="text-garbled">
      <div>
        <div>
          <strong>This looks garbled:</strong> {garbling.chain}, and saved again.
        </div>
        <div className="mono truncate">
          <bdi>{before}</bdi> <span className="muted">→</span> <bdi>{after}</bdi>
        </div>
      </div>
      <Button variant="primary" isDisabled={!isFresh} onPress={repair}>
        Repair
      </Button>
    </div>
  );
}
