/** For pages that are not served securely, which have no `navigator.clipboard`, and for browsers that refuse it. */
function writeByCommand(text: string): void {
  const fill = (event: ClipboardEvent) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
    event.stopPropagation();
  };
  window.addEventListener("copy", fill, true);
  const isWritten = document.execCommand("copy");
  window.removeEventListener("copy", fill, true);
  if (!isWritten) throw new Error("The browser did not allow the clipboard to be written. Try again.");
}

export async function writeClipboard(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    writeByCommand(text);
  }
}
