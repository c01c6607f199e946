// The whole page.

import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { picturesNamedBy, readFiles, type DroppedPicture } from "../drop";
import { messageOf } from "../protocol";
import type { Work } from "../work";
import { CheckDialog } from "./CheckDialog";
import { ExportDialog } from "./ExportDialog";
import { ImageDialog } from "./ImageDialog";
import { Gallery, SeedSheet } from "./Pickers";
import { Preview } from "./Preview";
import { Sections, shownBy, type Focus } from "./Sections";
import { ShownText } from "./useDraft";
import { BLANK, useRecipe, workWith } from "./useRecipe";

type DialogName = "gallery" | "seeds" | "export" | "check" | "image";

export function Studio() {
  const [message, say] = useState("");
  const { editor, edits, id, name, text, pictures, goodText, form, fault, isKept } = useRecipe(say);
  const [arePicturesKept, setPicturesKept] = useState(true);
  const [dialog, setDialog] = useState<DialogName | undefined>(
    text === BLANK && !location.hash ? "gallery" : undefined,
  );
  const firstFocus = useMemo(() => ({ workId: id, opened: form.first }), [id, goodText === ""]);
  const [lastFocus, setFocus] = useState<Focus & { workId: number }>();
  const focus: Focus = lastFocus?.workId === id ? lastFocus : firstFocus;
  const onFocus = (change: Partial<Focus>) =>
    setFocus((old) => ({ ...(old?.workId === id ? old : firstFocus), ...change }));
  const { part, points } = shownBy(dialog === "export" ? { ...focus, solo: undefined } : focus, form.sections);
  const subject = useMemo(
    () => ({ workId: id, text: goodText, pictures, part, points }),
    [id, goodText, JSON.stringify(pictures), part, points],
  );
  const [dropped, setDropped] = useState<DroppedPicture>();
  const [exportChoices, setExportChoices] = useState({});
  const editorPlace = useRef<HTMLDivElement>(null);
  const filePicker = useRef<HTMLInputElement>(null);
  const close = () => setDialog(undefined);

  const open = (work: Work) => {
    editor.open(work);
    close();
  };

  /** A recipe opens with the pictures that came with it. A picture that this one names is replaced, and another can become a field. */
  const read = async (files: File[]) => {
    try {
      const { recipe, pictures: all } = await readFiles(files, () => setPicturesKept(false));
      const named = picturesNamedBy(recipe?.text ?? goodText, all);
      if (recipe) open(workWith(recipe.name, recipe.text, named));
      else if (Object.keys(named).length > 0) open({ id, name, text, pictures: { ...pictures, ...named } });
      else if (all[0]) {
        setDropped(all[0]);
        setDialog("image");
      }
    } catch (error) {
      say(messageOf(error));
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
      void latestRead.current([...event.dataTransfer.files]);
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
        <button disabled={!goodText} onClick={() => setDialog("seeds")}>
          Seeds
        </button>
        <span class="gap" />
        <button disabled={!goodText} onClick={() => setDialog("check")}>
          Check this GPU
        </button>
        <button class="primary" disabled={!goodText} onClick={() => setDialog("export")}>
          Export
        </button>
        <input
          hidden
          multiple
          ref={filePicker}
          type="file"
          onChange={({ currentTarget: picker }) => void read([...(picker.files ?? [])]).then(() => (picker.value = ""))}
        />
      </header>
      <main>
        <Preview subject={subject} tools={tools}>
          <p role="alert">{fault && `${fault.message}. The picture waits until that is mended.`}</p>
          <p role="alert">{message}</p>
          {!(isKept && arePicturesKept) && (
            <p role="alert">
              This browser is not keeping your work. Before you leave, press Export and copy the recipe.
            </p>
          )}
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
              pictures={pictures}
              edits={edits}
              focus={focus}
              onFocus={onFocus}
            />
          </ShownText.Provider>
        </fieldset>
        <div class="text" ref={editorPlace} />
      </main>
      {dialog === "gallery" && <Gallery onPick={open} onClose={close} />}
      {dialog === "seeds" && (
        <SeedSheet
          text={goodText}
          pictures={pictures}
          onPick={(seed) => edits.set("seed", String(seed))}
          onClose={close}
        />
      )}
      {dialog === "export" && (
        <ExportDialog
          text={goodText}
          isOutdated={fault !== undefined}
          name={name}
          pictures={pictures}
          imagePaths={form.images}
          choices={exportChoices}
          onChoose={setExportChoices}
          onClose={close}
        />
      )}
      {dialog === "image" && dropped && (
        <ImageDialog
          key={dropped.key}
          picture={dropped}
          text={fault ? "" : goodText}
          pictures={{ ...pictures, [dropped.path]: dropped.key }}
          form={form}
          onClose={close}
          onOpenRecipe={() => dropped.recipe && open(workWith(dropped.recipe.name, dropped.recipe.text))}
          onPick={(changed, key) => {
            open({ id, name, text: changed, pictures: { ...pictures, [dropped.path]: dropped.key } });
            onFocus({ opened: edits.idAt(key) });
          }}
        />
      )}
      {dialog === "check" && <CheckDialog text={goodText} pictures={pictures} onClose={close} />}
    </>
  );
}
