import { Link } from "lucide-react";
import { useLayout } from "../../store/layout";
import { CommandButton } from "../kit/CommandButton";

export function ShareButton() {
  const isDisabled = useLayout(({ origin }) => origin.kind === "none");
  return <CommandButton command="share" label="Share" icon={Link} isDisabled={isDisabled} />;
}
