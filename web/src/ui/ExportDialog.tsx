// Downloads, and text for the clipboard.

import { proxy } from "comlink";
import { useEffect, useRef, useState } from "preact/hooks";
import { command } from "../library";
import { linkTo } from "../link";
import { messageOf } from "../protocol";
import { Thread } from "../render/thread";
import { Dialog } from "./Dialog";

const SHADER_LANGUAGES = { glsl: "GLSL", wgsl: "WGSL", hlsl: "HLSL", godot: "Godot" };
/** The browser needs a download's address until it has saved the file. */
const KEEP_DOWNLOAD_MS = 60_000;

function save(name: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}

export function ExportDialog({ text, name, onClose }: { text: string; name: string; onClose: () => void }) {
  const [status, setStatus] = useState("");
  const [progress, setProgress] = useState<number>();
  const [copied, setCopied] = useState("");
  const thread = useRef<Thread | undefined>(undefined);
  useEffect(() => () => thread.current?.stop(), []);

  // The buttons are disabled during a job, which takes the focus from the one that started it.
  const starter = useRef<Element | null>(null);
  const isWorking = progress !== undefined;
  useEffect(() => {
    if (!isWorking && starter.current instanceof HTMLElement) starter.current.focus();
  }, [isWorking]);

  /** Each job has a worker of its own, so stopping it gives all its memory back. */
  const onThread: Thread["run"] = async (call) => {
    const own = (thread.current = new Thread("cpu"));
    starter.current = document.activeElement;
    setProgress(0);
    try {
      return await own.run(call);
    } finally {
      own.stop();
      setProgress(undefined);
    }
  };

  const download = async (file: string, render: () => Promise<Uint8Array>) => {
    setStatus("");
    try {
      save(file, await render());
      setStatus(`Saved ${file}.`);
    } catch (error) {
      setStatus(`Not saved: ${messageOf(error)}`);
    }
  };
  const onProgress = () => proxy((share: number) => setProgress((old) => (old === undefined ? old : share)));
  const png = () => onThread((remote) => remote.png(text, onProgress()));
  const material = () => onThread((remote) => remote.material(text, name, onProgress()));

  const copy = async (make: () => string | Promise<string>) => {
    try {
      const made = await make();
      setCopied(made);
      setStatus("The browser keeps its clipboard closed; copy the text below.");
      // A page that is not served securely has no clipboard.
      if (isSecureContext) await navigator.clipboard.writeText(made).then(() => setStatus("Copied."), console.info);
    } catch (error) {
      setStatus(`Not copied: ${messageOf(error)}`);
    }
  };

  return (
    <Dialog title="Export" onClose={onClose}>
      <fieldset disabled={isWorking}>
        <h3>Download</h3>
        <p>Each PNG has the recipe inside. A material is colour, normal, ORM and height maps, in a ZIP.</p>
        <div class="row">
          <button onClick={() => void download(`${name}.png`, png)}>PNG</button>
          <button onClick={() => void download(`${name}.zip`, material)}>Whole material</button>
        </div>
        <h3>Copy</h3>
        <div class="row">
          <button onClick={() => void copy(() => text)}>Recipe</button>
          <button onClick={() => void copy(() => command(text))}>Command</button>
          <button onClick={() => void copy(() => linkTo(text))}>Link</button>
          {Object.entries(SHADER_LANGUAGES).map(([language, title]) => (
            <button key={language} onClick={() => void copy(() => onThread((remote) => remote.shader(text, language)))}>
              {title} shader
            </button>
          ))}
        </div>
      </fieldset>
      {isWorking && (
        <div class="row">
          <progress aria-label="Rendering" value={progress} />
          <button onClick={() => thread.current?.stop()}>Cancel</button>
        </div>
      )}
      <p role="status">{status}</p>
      {copied && <textarea readOnly aria-label="Copied text" rows={8} value={copied} />}
    </Dialog>
  );
}
