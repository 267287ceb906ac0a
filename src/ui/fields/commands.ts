import type { EditRequest } from "../../edit/request";
import { copyText } from "../../store/clipboard";
import type { Command } from "../../store/commands";
import { askDecoder, useDecoder } from "../../store/decoder";
import { openDialog } from "../../store/dialogs";
import { editOrNotify, useRepairs } from "../../store/edit";
import { revealInLayout } from "../../store/editor";
import { exportNearestArray, exportValues } from "../../store/export-values";
import { selectedField, selectField, useField } from "../../store/field";
import { hasFile } from "../../store/file";
import { useLayout } from "../../store/layout";
import { notify } from "../../store/notices";
import { openSpace } from "../../store/space";
import { showTab } from "../../store/tabs";
import type { FieldInfo } from "../../worker/decode/protocol";
import { declarationOf, removeDeclaration, startRetyping, switchByteOrder } from "./declaration";
import { editDeclaration, editValue } from "./editing";
import { FILTER_BOX_ID, focusLater } from "../kit/field-focus";
import { NOTATIONS, setOpen, useFieldView } from "./view";

interface FieldAction {
  readonly id: string;
  readonly title: string;
  /** Works while the tree has the focus. */
  readonly shortcut?: string;
  readonly applies: (field: FieldInfo) => unknown;
  readonly run: (field: FieldInfo) => unknown;
}

/** Makes the edit, then selects the first of these paths that exists. */
async function editThenSelect(request: EditRequest, ...paths: string[]): Promise<void> {
  if (!(await editOrNotify(request))) return;
  for (const path of paths) if (await selectField(path)) return;
}

/** The path of the element so many places after this one. */
function sibling({ element }: FieldInfo, by: number): string {
  return element ? `${element.array}[${element.index + by}]` : "";
}

async function appendElement({ path }: FieldInfo): Promise<void> {
  if (!(await editOrNotify({ kind: "insert", path }))) return;
  await selectField((await askDecoder("resolvePath", { path: `${path}[-1]` })) ?? path);
}

async function expandAll(path: string): Promise<void> {
  setOpen((await askDecoder("pathsToOpen", { path })) ?? [], true);
}

async function collapseAll(): Promise<void> {
  setOpen((await askDecoder("openPaths", { view: useFieldView.getState().view })) ?? [], false);
}

/** What can be done with the selected field, in the groups of its menu. */
export const FIELD_ACTIONS: readonly (readonly FieldAction[])[] = [
  [
    { id: "field-edit", title: "Edit the field's value", shortcut: "Enter", applies: (f) => f.control, run: editValue },
    {
      id: "field-fix",
      title: "Fix the field",
      applies: (field) => field.isFixable,
      run: ({ path }) => editOrNotify({ kind: "fix", paths: [path] }),
    },
    {
      id: "field-follow",
      title: "Go to the field that it points at",
      shortcut: "G",
      applies: (field) => field.link,
      run: ({ link, path }) => selectField(link ?? path),
    },
    {
      id: "field-open-via",
      title: "Open the field's decoded bytes",
      shortcut: "O",
      applies: (field) => field.hasVia,
      run({ path }) {
        openSpace(path);
        showTab("hex");
      },
    },
    {
      id: "field-expand",
      title: "Expand all inside the field",
      shortcut: "*",
      applies: (field) => field.hasChildren,
      run: ({ path }) => expandAll(path),
    },
  ],
  [
    {
      id: "element-append",
      title: "Add an element at the end",
      shortcut: "Mod+Enter",
      applies: (field) => field.kind === "array",
      run: appendElement,
    },
    {
      id: "element-insert",
      title: "Insert an element before this one",
      shortcut: "Mod+I",
      applies: (field) => field.element,
      run: ({ element, path }) =>
        element && editThenSelect({ kind: "insert", path: element.array, index: element.index }, path),
    },
    {
      id: "element-duplicate",
      title: "Duplicate the element",
      shortcut: "Mod+D",
      applies: (field) => field.element,
      run: (field) => editThenSelect({ kind: "duplicate", path: field.path }, sibling(field, 1)),
    },
    {
      id: "element-remove",
      title: "Remove the element",
      shortcut: "Delete",
      applies: (field) => field.element,
      run: (field) =>
        editThenSelect(
          { kind: "remove", path: field.path },
          field.path,
          sibling(field, -1),
          field.element?.array ?? "",
        ),
    },
  ],
  [
    {
      id: "field-byte-order",
      title: "Switch the field's byte order",
      shortcut: "Shift+B",
      applies: (field) => field.endian && useLayout.getState().source.language !== "ksy",
      run: switchByteOrder,
    },
    {
      id: "field-rename",
      title: "Rename the field",
      shortcut: "F2",
      applies: (field) => declarationOf(field) && field.name && !field.element,
      run: (field) => editDeclaration(field, "name", field.name),
    },
    {
      id: "field-retype",
      title: "Change the field's type",
      shortcut: "T",
      applies: (field) => declarationOf(field) && field.kind !== "computed",
      run: startRetyping,
    },
    {
      id: "field-remove",
      title: "Remove field from the layout",
      shortcut: "Shift+Delete",
      applies: (field) => declarationOf(field) && field.name && !field.element,
      run: removeDeclaration,
    },
    {
      id: "field-declaration",
      title: "Go to the field's line in the layout",
      shortcut: "L",
      applies: (field) => field.layoutSpan && field.layoutSpan.file === undefined,
      run: ({ layoutSpan }) => layoutSpan && revealInLayout(layoutSpan),
    },
  ],
  [
    {
      id: "field-copy-value",
      title: "Copy the field's value",
      applies: (field) => field.control,
      run: async ({ path, control }) => copyText(control?.text ?? (await askDecoder("typedValue", { path })) ?? ""),
    },
    {
      id: "field-copy-path",
      title: "Copy the field's path",
      applies: () => true,
      run: ({ path }) => copyText(path),
    },
    {
      id: "export-field-json",
      title: "Export the selected field as JSON",
      applies: () => true,
      run: ({ path }) => exportValues("json", path),
    },
  ],
];

function commandOf({ applies, run, ...action }: FieldAction): Command {
  const target = () => [selectedField()].find((field) => field && applies(field));
  return {
    ...action,
    group: "Fields",
    localShortcut: true,
    enabled: () => target() !== undefined,
    run() {
      const field = target();
      showTab("fields");
      return field && run(field);
    },
  };
}

function toggleRepairs(): void {
  const isOn = !useRepairs.getState().isOn;
  useRepairs.setState({ isOn });
  const effect = isOn ? "on: an edit also updates what depends on it." : "off: an edit changes only its own field.";
  notify({ key: "repairs", message: `Repairs are ${effect}` });
}

const TREE_COMMANDS: readonly Omit<Command, "group">[] = [
  {
    id: "field-filter",
    title: "Filter the fields",
    shortcut: "/",
    localShortcut: true,
    run: () => focusLater(FILTER_BOX_ID),
  },
  { id: "go-to-field", title: "Go to a field or an index…", shortcut: "Mod+J", run: () => openDialog("go-to-field") },
  { id: "fields-expand", title: "Expand all fields", run: () => expandAll("") },
  { id: "fields-collapse", title: "Collapse all fields", shortcut: "-", localShortcut: true, run: collapseAll },
  { id: "toggle-repairs", title: "Switch repairs on or off", run: toggleRepairs },
  { id: "export-json", title: "Export all values as JSON", run: () => exportValues("json", "") },
  { id: "export-csv", title: "Export the array as CSV", run: exportNearestArray },
  ...NOTATIONS.map(({ value, name }) => ({
    id: `notation-${value}`,
    title: `Show numbers ${name}`,
    run: () => useField.setState({ notation: value }),
  })),
];

export const FIELD_COMMANDS: readonly Command[] = [
  ...FIELD_ACTIONS.flat().map(commandOf),
  ...TREE_COMMANDS.map((command) => ({
    ...command,
    group: "Fields",
    enabled: () => hasFile() && useDecoder.getState().hasLayout,
  })),
];
