// The recipe's text. It is the page's one source of truth, so its history is the undo of the controls too.

import {
  defaultKeymap,
  history,
  historyKeymap,
  invertedEffects,
  isolateHistory,
  redo,
  redoDepth,
  undo,
  undoDepth,
} from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Fault } from "./protocol";
import type { Work } from "./work";

const colors = HighlightStyle.define([
  { tag: tags.comment, color: "#8f99a6" },
  { tag: tags.string, color: "#a8d5a2" },
  { tag: tags.number, color: "#f2c17d" },
  { tag: tags.atom, color: "#8fc1f5" },
]);

type Label = Omit<Work, "text">;

// All else of the work is part of the editor's state, so that undo brings it back with its text.
const relabel = StateEffect.define<Label>();
const labelField = StateField.define<Label>({
  create: () => ({ id: 0, name: "", pictures: {} }),
  update: (label, change) => change.effects.findLast((effect) => effect.is(relabel))?.value ?? label,
});
const undoRelabel = invertedEffects.of((change) =>
  change.effects.some((effect) => effect.is(relabel)) ? [relabel.of(change.startState.field(labelField))] : [],
);

export class Editor {
  readonly view: EditorView;
  private lastGesture: string | undefined;
  /** When the pointer went down, while it is down. A drag's changes all have this time, so pauses do not part them. */
  private pressTime: number | undefined;

  constructor({ id, name, text, pictures }: Work, onChange: (work: Work) => void) {
    addEventListener("pointerdown", () => (this.pressTime = Date.now()));
    addEventListener("pointerup", () => (this.pressTime = undefined));
    addEventListener("pointercancel", () => (this.pressTime = undefined));
    this.view = new EditorView({
      doc: text,
      extensions: [
        history({ joinToEvent: (change, isAdjacent) => isAdjacent || this.isDragging(change.isUserEvent("input")) }),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        labelField.init(() => ({ id, name, pictures })),
        undoRelabel,
        // Undo from a button must not scroll the page away from the controls.
        EditorView.scrollHandler.of((view) => !view.hasFocus),
        lintGutter(),
        lineNumbers(),
        StreamLanguage.define(toml),
        syntaxHighlighting(colors),
        EditorView.lineWrapping,
        EditorView.theme({}, { dark: true }),
        EditorView.contentAttributes.of({ "aria-label": "Recipe text" }),
        EditorView.updateListener.of((update) => {
          const label = update.state.field(labelField);
          if (update.docChanged || label !== update.startState.field(labelField))
            onChange({ ...label, text: this.text });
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

  /** Another work, or this one with other pictures. */
  open({ id, name, text, pictures }: Work): void {
    this.lastGesture = undefined;
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      effects: relabel.of({ id, name, pictures }),
      annotations: isolateHistory.of("full"),
    });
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
      annotations: [
        Transaction.time.of(this.pressTime ?? Date.now()),
        ...(continues ? [] : [isolateHistory.of(gesture === undefined ? "full" : "before")]),
      ],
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

  get canUndo(): boolean {
    return undoDepth(this.view.state) > 0;
  }

  get canRedo(): boolean {
    return redoDepth(this.view.state) > 0;
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }
}
