import { memorySource } from "../../bytes/source";
import { DecodeService } from "./service";

export const FRESH_VIEW = { toggled: [], revealed: [], filter: "" };

/** A service over bytes (or hex, or any source) and layout text, driven as the page drives it. */
export async function decoding(text, content) {
  const bytes = typeof content === "string" ? Buffer.from(content.replaceAll(" ", ""), "hex") : content;
  const source = bytes instanceof Uint8Array ? memorySource(new Uint8Array(bytes)) : bytes;
  const reports = [];
  const service = new DecodeService(
    () => source,
    (id, progress) => reports.push(progress),
  );
  service.open({ blob: new Blob(), pieces: [{ kind: "file", offset: 0, length: source.size }] }, 0);
  const { diagnostics } = await service.compile({ language: "loupe", text }, false);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(errors[0].message);
  let lastId = 0;
  const run = async (name, input?) => (await service.run(++lastId, 0, name, input))?.value;
  const page = (view = {}, from = 0, count = 200) =>
    run("rows", { view: { ...FRESH_VIEW, ...view }, notation: "auto", from, count });
  return { service, reports, run, page };
}
