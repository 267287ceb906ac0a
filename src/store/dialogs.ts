import { create } from "zustand";

export interface Question<Answer extends string = string> {
  readonly title: string;
  readonly message: string;
  /** The buttons after Cancel, the main one last. */
  readonly choices: readonly { readonly answer: Answer; readonly label: string; readonly danger?: boolean }[];
}

interface DialogState {
  readonly open?: string;
  readonly question?: Question & { readonly settle: (answer?: string) => void };
}

export const useDialogs = create<DialogState>(() => ({}));

export function openDialog(id: string): void {
  useDialogs.setState({ open: id });
}

export function closeDialog(): void {
  useDialogs.setState({ open: undefined });
}

/** Asks above any open dialog. The answer is `undefined` if the user cancels. */
export function ask<Answer extends string>(question: Question<Answer>): Promise<Answer | undefined> {
  useDialogs.getState().question?.settle();
  return new Promise((resolve) => {
    const settle = (answer?: string) => {
      useDialogs.setState({ question: undefined });
      resolve(question.choices.find((choice) => choice.answer === answer)?.answer);
    };
    useDialogs.setState({ question: { ...question, settle } });
  });
}
