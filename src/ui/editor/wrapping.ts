/** Long lines wrap, and go on a little to the right of where they began. */
import { countColumn, type Extension } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";

const HANG_COLUMNS = 4;
const MAX_INDENT_COLUMNS = 24;

const hanging = new MatchDecorator({
  regexp: /^\s*\S/g,
  decorate(add, from, _to, [start], view) {
    const columns = Math.min(countColumn(start, view.state.tabSize) - 1, MAX_INDENT_COLUMNS) + HANG_COLUMNS;
    add(from, from, Decoration.line({ attributes: { style: `--hang: ${columns}ch` } }));
  },
});

class Indents {
  decorations: DecorationSet;

  constructor(view: EditorView) {
    this.decorations = hanging.createDeco(view);
  }

  update({ view, docChanged, viewportChanged }: ViewUpdate): void {
    if (docChanged || viewportChanged) this.decorations = hanging.createDeco(view);
  }
}

export const wrapping: Extension = [
  EditorView.lineWrapping,
  ViewPlugin.fromClass(Indents, { decorations: ({ decorations }) => decorations }),
];
