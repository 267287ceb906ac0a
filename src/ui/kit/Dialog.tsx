import "./Dialog.css";
import { X } from "lucide-react";
import type { FormEvent, ReactNode } from "react";
import { Dialog as AriaDialog, Heading, Modal, ModalOverlay } from "react-aria-components";
import { closeDialog } from "../../store/dialogs";
import { Button } from "./Button";

interface DialogProps {
  readonly title: string;
  readonly size?: "small" | "medium" | "large";
  readonly role?: "dialog" | "alertdialog";
  /** Buttons for the foot of the dialog, the main one last. */
  readonly actions?: ReactNode;
  /** Runs on Enter in a field, and on a button of type `submit`. */
  readonly onSubmit?: () => void;
  /** By default, closes the dialog that `openDialog` opened. */
  readonly onClose?: () => void;
  readonly children: ReactNode;
}

/** A modal dialog, open for as long as it is mounted. */
export function Dialog(props: DialogProps) {
  const { title, size = "medium", role, actions, onSubmit, onClose = closeDialog, children } = props;
  const submit = (event: FormEvent) => {
    event.preventDefault();
    onSubmit?.();
  };
  return (
    <ModalOverlay className="dialog-overlay" isOpen isDismissable onOpenChange={() => onClose()}>
      <Modal className={`dialog dialog-${size}`}>
        <AriaDialog role={role}>
          <form onSubmit={submit}>
            <div className="dialog-head">
              <Heading slot="title">{title}</Heading>
              <Button variant="quiet" className="button-icon" icon={X} aria-label="Close" onPress={() => onClose()} />
            </div>
            <div className="dialog-body">{children}</div>
            {actions && <div className="dialog-actions">{actions}</div>}
          </form>
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  );
}
