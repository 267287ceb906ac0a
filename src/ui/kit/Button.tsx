import "./Button.css";
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Button as AriaButton, type ButtonProps as AriaProps, Tooltip, TooltipTrigger } from "react-aria-components";

interface ButtonProps extends Omit<AriaProps, "children" | "className"> {
  /** `quiet` has no border: for pane headers, rows and the status bar. */
  readonly variant?: "plain" | "primary" | "quiet" | "link" | "danger";
  readonly icon?: LucideIcon;
  readonly tooltip?: ReactNode;
  readonly className?: string;
  readonly children?: ReactNode;
}

export function Button({ variant = "plain", icon: Icon, tooltip, className = "", children, ...props }: ButtonProps) {
  const button = (
    <AriaButton {...props} className={`button button-${variant} ${className}`}>
      {Icon && <Icon aria-hidden />}
      {children}
    </AriaButton>
  );
  if (!tooltip) return button;
  return (
    <TooltipTrigger delay={500} closeDelay={0}>
      {button}
      <Tooltip className="tooltip" placement="bottom" offset={6}>
        {tooltip}
      </Tooltip>
    </TooltipTrigger>
  );
}

interface IconButtonProps extends Omit<ButtonProps, "children"> {
  readonly icon: LucideIcon;
  readonly label: string;
}

export function IconButton({ label, className = "", ...props }: IconButtonProps) {
  return (
    <Button variant="quiet" tooltip={label} aria-label={label} className={`button-icon ${className}`} {...props} />
  );
}
