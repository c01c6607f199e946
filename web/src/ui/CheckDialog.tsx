// "Check this GPU".

import { useEffect, useState } from "preact/hooks";
import { messageOf, type CheckRow, type Pictures } from "../protocol";
import { Thread } from "../render/thread";
import { Dialog } from "./Dialog";

const COLUMNS = ["Work", "On", "Picture", "Error, and its limit", "Million texels per second"];

export function CheckDialog({ text, pictures, onClose }: { text: string; pictures: Pictures; onClose: () => void }) {
  const [rows, setRows] = useState<CheckRow[]>([]);
  const [status, setStatus] = useState("Checking… This takes a few seconds.");
  useEffect(() => {
    const thread = new Thread("gpu");
    const check = async () => {
      setRows(await thread.run(pictures, (remote) => remote.check(text, pictures)));
      const hasGpu = (await thread.processor) === "gpu";
      setStatus(hasGpu ? "Done." : "Done. This browser has no WebGPU, so only the CPU was checked.");
    };
    check().catch((error: unknown) => setStatus(`The check failed: ${messageOf(error)}`));
    return () => thread.stop();
  }, []);

  return (
    <Dialog title="Check this GPU" onClose={onClose}>
      <p>This compares a small picture with the exact reference, and times a large one. Nothing leaves your machine.</p>
      {rows.length > 0 && (
        <table>
          <tr>
            {COLUMNS.map((column) => (
              <th key={column}>{column}</th>
            ))}
          </tr>
          {rows.map((row) => (
            <tr key={row.work + row.processor}>
              <td>{row.work}</td>
              <td>{row.processor}</td>
              <td>{row.passed ? "right" : "wrong"}</td>
              <td>{`${row.maxError.toExponential(1)} of ${row.tolerance.toExponential(1)}`}</td>
              <td>{(row.texelsPerSecond / 1e6).toFixed(1)}</td>
            </tr>
          ))}
        </table>
      )}
      <p role="status">{status}</p>
    </Dialog>
  );
}
