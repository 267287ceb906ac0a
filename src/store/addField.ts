import { create } from "zustand";
import { openDialog } from "./dialogs";

/** What the Add field dialog starts with, besides the selection. */
interface FieldProposal {
  /** With its brackets: `u32be`, `char[8]`. */
  readonly type?: string;
  readonly name?: string;
}

export const useAddField = create<{ readonly proposal: FieldProposal }>(() => ({ proposal: {} }));

export function openAddField(proposal: FieldProposal = {}): void {
  useAddField.setState({ proposal });
  openDialog("add-field");
}
