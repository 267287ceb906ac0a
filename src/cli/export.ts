import { basename } from "node:path";
import { diagnosticLine } from "../api/errors";
import { exportLayout } from "../codegen/export";
import type { TargetId } from "../codegen/targets";
import { Failure } from "./failure";
import { layoutFrom } from "./layout";
import type { LayoutOptions } from "./layout-options";
import { print } from "./output";

export interface ExportOptions extends LayoutOptions {
  readonly to: TargetId;
}

export async function printCode(options: ExportOptions): Promise<void> {
  const named = await layoutFrom(options);
  const exported = exportLayout(named.layout, options.to, basename(named.name).replace(/^--(\w+)$/, "$1 layout"));
  if ("error" in exported) throw new Failure(diagnosticLine(named.locate(exported.error)));
  await print([exported.code]);
}
