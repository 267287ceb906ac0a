/** Every job that the page can run in the decode worker. */
import { survey } from "./findings";
import type { JobContext } from "./job";
import { fieldChoices, footprint, tryType } from "./jobs/addField";
import { arrays, usedColumns } from "./jobs/arrays";
import { edit, typedValue } from "./jobs/edit";
import { exportValues } from "./jobs/export";
import { compareFields, otherChildren, searchFields } from "./jobs/lists";
import { declaredField, field, fieldAt, nearestArray, resolvePath, spaceBytes } from "./jobs/lookup";
import { picture, pictureGeometry, pictures, pixelAt, pixelBits } from "./jobs/pictures";
import { plot } from "./jobs/plot";
import { openPaths, pathsToOpen, rowNear, rows } from "./jobs/rows";
import { sections, spans, typedFields } from "./jobs/spans";
import { tableFigures, tableOrder, tableRowOf, tableRows } from "./jobs/table";

export const JOBS = {
  arrays,
  compareFields,
  declaredField,
  edit,
  exportValues,
  field,
  fieldAt,
  fieldChoices,
  footprint,
  nearestArray,
  openPaths,
  otherChildren,
  pathsToOpen,
  picture,
  pictureGeometry,
  pictures,
  pixelAt,
  pixelBits,
  plot,
  resolvePath,
  rowNear,
  rows,
  searchFields,
  sections,
  spaceBytes,
  spans,
  survey,
  tableFigures,
  tableOrder,
  tableRowOf,
  tableRows,
  tryType,
  typedFields,
  typedValue,
  usedColumns,
};

type Jobs = typeof JOBS;
export type JobName = keyof Jobs;
export type JobInput<Name extends JobName> = Parameters<Jobs[Name]>[1];
export type JobResult<Name extends JobName> = Awaited<ReturnType<Jobs[Name]>>;
export type JobProgress<Name extends JobName> =
  Parameters<Jobs[Name]>[0] extends JobContext<infer Progress> ? Progress : never;
