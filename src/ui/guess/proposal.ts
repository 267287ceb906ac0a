import type { Proposal, RecordGuess } from "../../scan/guess/records";
import { switchLayout, typedLayout } from "../../store/layout";
import { goToTab } from "../../store/tabs";

export function describeGuess({ count, recordBytes, headerBytes, endian }: RecordGuess): string {
  const header = headerBytes > 0 ? ` after a header of ${headerBytes}` : "";
  return `${count.toLocaleString("en")} ${endian}-endian records of ${recordBytes} bytes${header}`;
}

export function adopt({ layout }: Proposal): void {
  switchLayout(typedLayout({ language: "loupe", text: layout }));
  goToTab("layout");
}
