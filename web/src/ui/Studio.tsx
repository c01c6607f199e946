// The whole page.

import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { freePath, keepImage } from "../images";
import { checkImage, openFile } from "../library";
import { messageOf } from "../protocol";
import { CheckDialog } from "./CheckDialog";
import { ExportDialog } from "./ExportDialog";
import { ImageDialog } from "./ImageDialog";
import { Gallery, SeedSheet } from "./Pickers";
import { Preview } from "./Preview";
import { Sections } from "./Sections";
import { ShownText } from "./useDraft";
import { BLANK, useRecipe } from "./useRecipe";

/** A file is read into memory whole. */
const LARGEST_FILE_MB = 512;

type DialogName = "gallery" | "seeds" | "export" | "check" | "image";

/** What the artist is looking at, in one piece of work. */
interface Focus {
  id: number;
  opened?: string | null;
  solo?: string;
}

const stem = (file: File) => file.name.replace(/\.[^.]*$/, "");

export function Studio() {
  const [message, say] = useState("");
  const { editor, edits, id, name, text, goodText, form, fault } = useRecipe(say);
  const [dialog, setDialog] = useState<DialogName | undefined>(
    text === BLANK && !location.hash ? "gallery" : undefined,
  );
  const [lastFocus, setFocus] = useState<Focus>({ id });
  const { opened, solo: wantedSolo } = lastFocus.id === id ? lastFocus : ({ id } as Focus);
  const solo = dialog === "export" ? undefined : form.sections.find(({ key }) => key === wantedSolo)?.key;
  const focus = (change: Partial<Focus>) => setFocus((old) => ({ ...(old.id === id ? old : { id }), ...change }));
  const [dropped, setDropped] = useState({ path: "" });
  const subject = useMemo(() => ({ text: goodText, part: solo }), [goodText, solo, dropped]);
  const [exportChoices, setExportChoices] = useState({});
  const editorPlace = useRef<HTMLDivElement>(null);
  const filePicker = useRef<HTMLInputElement>(null);
  const close = () => setDialog(undefined);

  const open = (newName: string, newText: string) => {
    editor.open({ name: newName, text: newText });
    say("");
    close();
  };

  /** A picture that the recipe names is replaced. Another opens the recipe that it remembers, or else can become a field. */
  const takeImage = async (file: File, bytes: Uint8Array) => {
    const named = form.images.find((path) => path.split(/[/\\]/).at(-1) === file.name);
    if (named === undefined) {
      try {
        open(stem(file), openFile(bytes, true));
        return;
      } catch {
        if (fault) throw new Error("mend the text first");
      }
    }
    const path = named ?? freePath(file.name, bytes);
    checkImage(path, bytes);
    await keepImage(path, bytes);
    setDropped({ path });
    setDialog(named === undefined ? "image" : undefined);
  };

  const read = async (file: File | undefined) => {
    if (!file) return;
    try {
      if (file.size > LARGEST_FILE_MB * 1e6) throw new Error(`it is over ${LARGEST_FILE_MB} MB; save a smaller copy`);
      if (/\.zip$/i.test(file.name)) throw new Error("unpack it, and open the .toml file in it");
      const bytes = new Uint8Array(await file.arrayBuffer());
      if (/\.(toml|json|txt)$/i.test(file.name)) open(stem(file), openFile(bytes, false));
      else await takeImage(file, bytes);
    } catch (error) {
      say(`Cannot open ${file.name}: ${messageOf(error)}`);
      close();
    }
  };
  const latestRead = useRef(read);
  latestRead.current = read;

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
      void latestRead.current(event.dataTransfer.files[0]);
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

  const tools = (
    <>
      <button disabled={!editor.canUndo} onClick={() => editor.undo()}>
        Undo
      </button>
      <button disabled={!editor.canRedo} onClick={() => editor.redo()}>
        Redo
      </button>
    </>
  );

  return (
    <>
      <header>
        <h1>Perlin studio</h1>
        <button onClick={() => setDialog("gallery")}>Presets</button>
        <button onClick={() => filePicker.current?.click()}>Open</button>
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
        <Preview subject={subject} tools={tools}>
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
            <Sections
              key={id}
              sections={form.sections}
              text={goodText}
              edits={edits}
              opened={opened}
              onOpen={(key) => focus({ opened: key })}
              solo={solo}
              onSolo={(key) => focus({ solo: key })}
            />
          </ShownText.Provider>
        </fieldset>
        <div class="text" ref={editorPlace} />
      </main>
      {dialog === "gallery" && <Gallery onPick={open} onClose={close} />}
      {dialog === "seeds" && (
        <SeedSheet text={goodText} onPick={(seed) => edits.set("seed", String(seed))} onClose={close} />
      )}
      {dialog === "export" && (
        <ExportDialog
          text={goodText}
          name={name}
          imagePaths={form.images}
          choices={exportChoices}
          onChoose={setExportChoices}
          onClose={close}
        />
      )}
      {dialog === "image" && (
        <ImageDialog
          path={dropped.path}
          text={goodText}
          sections={form.sections}
          onClose={close}
          onPick={(changed, key) => {
            edits.apply(() => changed);
            focus({ opened: key });
            close();
          }}
        />
      )}
      {dialog === "check" && <CheckDialog text={goodText} onClose={close} />}
    </>
  );
}
