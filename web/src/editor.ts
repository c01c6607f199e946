// The recipe's text. It is the page's one source of truth, so its history is the undo of the controls too.

import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Fault } from "./protocol";

const colors = HighlightStyle.define([
  { tag: tags.comment, color: "#8f99a6" },
  { tag: tags.string, color: "#a8d5a2" },
  { tag: tags.number, color: "#f2c17d" },
  { tag: tags.atom, color: "#8fc1f5" },
]);

export class Editor {
  readonly view: EditorView;
  private lastGesture: string | undefined;

  constructor(text: string, onChange: (text: string) => void) {
    this.view = new EditorView({
      doc: text,
      extensions: [
        history({ joinToEvent: (change, isAdjacent) => isAdjacent || this.isDragging(change.isUserEvent("input")) }),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        lintGutter(),
        lineNumbers(),
        StreamLanguage.define(toml),
        syntaxHighlighting(colors),
        EditorView.lineWrapping,
        EditorView.theme({}, { dark: true }),
        EditorView.contentAttributes.of({ "aria-label": "Recipe text" }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) onChange(this.text);
        }),
      ],
    });
  }

  private isDragging(isTyped: boolean): boolean {
    return !isTyped && this.lastGesture !== undefined;
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Changes that follow each other quickly within one `gesture`, such as a slider's, are undone together. */
  replace(text: string, gesture?: string): void {
    const old = this.text;
    const shortest = Math.min(old.length, text.length);
    let [sameStart, sameEnd] = [0, 0];
    while (sameStart < shortest && old[sameStart] === text[sameStart]) sameStart++;
    while (sameEnd < shortest - sameStart && old.at(-1 - sameEnd) === text.at(-1 - sameEnd)) sameEnd++;
    const continues = gesture !== undefined && gesture === this.lastGesture;
    this.lastGesture = gesture;
    this.view.dispatch({
      changes: { from: sameStart, to: old.length - sameEnd, insert: text.slice(sameStart, text.length - sameEnd) },
      annotations: continues ? [] : isolateHistory.of(gesture === undefined ? "full" : "before"),
    });
  }

  mark(fault: Fault | undefined): void {
    const { state } = this.view;
    const marks = (fault ? [fault] : []).map(({ line, message }) => {
      const { from, to } = state.doc.line(Math.min(Math.max(line ?? 1, 1), state.doc.lines));
      return { from, to, message, severity: "error" as const };
    });
    this.view.dispatch(setDiagnostics(state, marks));
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }
}
