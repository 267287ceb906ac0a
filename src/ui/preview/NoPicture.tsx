import { ImageOff } from "lucide-react";
import { goToTab } from "../../store/tabs";
import { Button } from "../kit/Button";
import { EmptyState } from "../kit/EmptyState";

export function NoPicture({ reason }: { readonly reason?: string }) {
  const action = <Button onPress={() => goToTab("pixels")}>See bytes as pixels</Button>;
  return <EmptyState icon={ImageOff} title={reason ?? "No picture in this file"} action={action} />;
}
