// Downloads, and text for the clipboard.

import { proxy } from "comlink";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { imagesAt } from "../images";
import { forShader, plan } from "../library";
import { linkTo } from "../link";
import { messageOf, type Pictures } from "../protocol";
import { withEncoders } from "../render/export";
import { Dialog } from "./Dialog";

const SHADER_LANGUAGES = { glsl: "GLSL", wgsl: "WGSL", hlsl: "HLSL", godot: "Godot" };
/** The browser needs a download's address until it has saved the file. */
const KEEP_DOWNLOAD_MS = 60_000;

function save(name: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}

interface Props {
  /** A recipe with no fault. */
  text: string;
  /** Whether the text on the page is a later one, with a mistake. */
  isOutdated: boolean;
  name: string;
  pictures: Pictures;
  imagePaths: string[];
  choices: Record<string, string>;
  onChoose: (choices: Record<string, string>) => void;
  onClose: () => void;
}

export function ExportDialog({
  text,
  isOutdated,
  name: workName,
  pictures,
  imagePaths,
  choices,
  onChoose,
  onClose,
}: Props) {
  // A download must not take the place of one of its own pictures.
  const name = imagePaths.some((path) => path.startsWith(`${workName}.`) || path.startsWith(`${workName}_`))
    ? `${workName}-out`
    : workName;
  const planned = useMemo(() => plan(text, choices, name), [text, choices, name]);
  const { questions, endings, summary, advice, warnings, order, fault } = planned;
  const file = endings.length === 1 ? name + endings.join() : `${name}.zip`;
  const [status, setStatus] = useState("");
  const [progress, setProgress] = useState<number>();
  const [copied, setCopied] = useState("");
  const job = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => job.current?.abort(), []);

  // The buttons are disabled during a job, which takes the focus from the one that started it.
  const starter = useRef<Element | null>(null);
  const isWorking = progress !== undefined;
  useEffect(() => {
    if (!isWorking && starter.current instanceof HTMLElement) starter.current.focus();
  }, [isWorking]);

  const work = async <T,>(call: Parameters<typeof withEncoders<T>>[0]) => {
    job.current = new AbortController();
    starter.current = document.activeElement;
    setProgress(0);
    try {
      return await withEncoders(call, job.current.signal);
    } finally {
      setProgress(undefined);
    }
  };

  const download = async (order: string) => {
    const onProgress = proxy((share: number) => setProgress((old) => (old === undefined ? old : share)));
    setStatus("");
    try {
      const images = imagesAt(pictures, imagePaths);
      save(
        file,
        await work((encoders) => encoders.download({ order, name, endings, text: planned.text, images }, onProgress)),
      );
      setStatus(`Saved ${file}.`);
    } catch (error) {
      setStatus(`Not saved: ${messageOf(error)}`);
    }
  };

  /** Another job starts from its own usual answers. */
  const choose = (question: string, answer: string) =>
    onChoose({ ...(question === "What" ? {} : choices), [question]: answer });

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
        {isOutdated && <p role="alert">The text has a mistake, so this is the recipe as it was before that.</p>}
        <h3>Download</h3>
        {questions.map((question) => (
          <label class="control" key={question.label}>
            <span>{question.label}</span>
            <select
              aria-label={question.label}
              value={question.answer}
              onChange={(event) => choose(question.label, event.currentTarget.value)}
            >
              {question.answers.map((words) => (
                <option key={words}>{words}</option>
              ))}
            </select>
          </label>
        ))}
        <p class="summary">
          <b>{file}</b>
          {endings.length > 1 && ` (${endings.map((ending) => name + ending).join(", ")})`}: {summary}
        </p>
        {advice && <p class="advice">{advice}</p>}
        {warnings.map((warning) => (
          <p class="warning" key={warning}>
            Note: {warning}
          </p>
        ))}
        {imagePaths.length > 0 && (
          <p>Keep {imagePaths.join(" and ")}: a recipe or a link names its pictures, and does not hold them.</p>
        )}
        {fault && <p role="alert">Cannot download: {fault}</p>}
        <button class="primary" disabled={order === null} onClick={() => order && void download(order)}>
          Download
        </button>
        <h3>Copy</h3>
        <div class="row">
          <button onClick={() => void copy(() => text)}>Recipe</button>
          <button onClick={() => void copy(() => planned.command)}>Command</button>
          <button onClick={() => void copy(() => linkTo(text))}>Link</button>
          {Object.entries(SHADER_LANGUAGES).map(([language, title]) => (
            <button
              key={language}
              onClick={() => void copy(() => work((encoders) => encoders.shader(forShader(text), language)))}
            >
              {title} shader
            </button>
          ))}
        </div>
      </fieldset>
      {isWorking && (
        <div class="row">
          {progress < 1 ? <progress aria-label="Rendering" value={progress} /> : <progress aria-label="Encoding" />}
          <button onClick={() => job.current?.abort()}>Cancel</button>
        </div>
      )}
      <p role="status">{status}</p>
      {copied && <textarea readOnly aria-label="Copied text" rows={8} value={copied} />}
    </Dialog>
  );
}
