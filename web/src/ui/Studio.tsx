// The whole page.

import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { openFile } from "../library";
import { messageOf } from "../protocol";
import { CheckDialog } from "./CheckDialog";
import { ExportDialog } from "./ExportDialog";
import { Gallery, SeedSheet } from "./Pickers";
import { Preview } from "./Preview";
import { Sections } from "./Sections";
import { ShownText } from "./useDraft";
import { BLANK, useRecipe } from "./useRecipe";

/** A file is read into memory whole. */
const LARGEST_FILE_MB = 512;

type DialogName = "gallery" | "seeds" | "export" | "check";

export function Studio() {
  const [message, say] = useState("");
  const { editor, edits, name, text, goodText, form, fault } = useRecipe(say);
  const [dialog, setDialog] = useState<DialogName | undefined>(
    text === BLANK && !location.hash ? "gallery" : undefined,
  );
  const editorPlace = useRef<HTMLDivElement>(null);
  const filePicker = useRef<HTMLInputElement>(null);
  const close = () => setDialog(undefined);

  const open = (newName: string, newText: string) => {
    editor.open({ name: newName, text: newText });
    say("");
    close();
  };

  const read = async (file: File | undefined) => {
    if (!file) return;
    try {
      if (file.size > LARGEST_FILE_MB * 1e6) throw new Error(`it is over ${LARGEST_FILE_MB} MB; use perlin recipe`);
      const isImage = !/\.(toml|json|txt)$/i.test(file.name);
      open(file.name.replace(/\.[^.]*$/, ""), openFile(new Uint8Array(await file.arrayBuffer()), isImage));
    } catch (error) {
      say(`Cannot open ${file.name}: ${messageOf(error)}`);
      close();
    }
  };

  useLayoutEffect(() => {
    editorPlace.current?.append(editor.view.dom);
  }, []);

  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    const onDrop = (event: DragEvent) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      void read(event.dataTransfer.files[0]);
    };
    const onKey = (event: KeyboardEvent) => {
      if (event.key === "Escape") say("");
      const hasOwnUndo =
        event.target instanceof Element && event.target.closest(".cm-editor, dialog, input[data-draft=true]");
      const key = event.key.toLowerCase();
      if (hasOwnUndo || !(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return;
      event.preventDefault();
      if (key === "y" || event.shiftKey) editor.redo();
      else editor.undo();
    };
    addEventListener("hashchange", close, { signal });
    addEventListener("dragover", (event) => event.preventDefault(), { signal });
    addEventListener("drop", onDrop, { signal, capture: true });
    addEventListener("keydown", onKey, { signal });
    return () => listening.abort();
  }, []);

  return (
    <>
      <header>
        <h1>Perlin studio</h1>
        <button onClick={() => setDialog("gallery")}>Presets</button>
        <button onClick={() => filePicker.current?.click()}>Open</button>
        <button onClick={() => editor.undo()}>Undo</button>
        <button onClick={() => editor.redo()}>Redo</button>
        <button onClick={() => setDialog("seeds")}>Seeds</button>
        <span class="gap" />
        <button onClick={() => setDialog("check")}>Check this GPU</button>
        <button class="primary" onClick={() => setDialog("export")}>
          Export
        </button>
        <input
          hidden
          ref={filePicker}
          type="file"
          onChange={({ currentTarget: picker }) => void read(picker.files?.[0]).then(() => (picker.value = ""))}
        />
      </header>
      <main>
        <Preview text={goodText}>
          <p role="alert">{fault && `${fault.message}. The picture waits until that is mended.`}</p>
          <p role="alert">{message}</p>
          {form.notes.map((note) => (
            <p class="note" key={note}>
              {note}
            </p>
          ))}
        </Preview>
        <fieldset class="controls" aria-label="Controls" disabled={fault !== undefined}>
          <ShownText.Provider value={goodText}>
            <Sections sections={form.sections} text={goodText} edits={edits} />
          </ShownText.Provider>
        </fieldset>
        <div class="text" ref={editorPlace} />
      </main>
      {dialog === "gallery" && <Gallery onPick={open} onClose={close} />}
      {dialog === "seeds" && (
        <SeedSheet text={goodText} onPick={(seed) => edits.set("seed", String(seed))} onClose={close} />
      )}
      {dialog === "export" && <ExportDialog text={text} name={name} onClose={close} />}
      {dialog === "check" && <CheckDialog text={goodText} onClose={close} />}
    </>
  );
}
