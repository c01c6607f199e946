import type { Pictures } from "./protocol";

/** A recipe that somebody is working on, with its own pictures. */
export interface Work {
  /** Tells it from the others, through all its edits. */
  id: number;
  /** What downloads are called. */
  name: string;
  text: string;
  pictures: Pictures;
}
