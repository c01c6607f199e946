import { render } from "preact";
import { loadImages } from "./images";
import { load } from "./library";
import { messageOf } from "./protocol";
import { Studio } from "./ui/Studio";
import "./style.css";

const root = document.getElementById("studio") ?? document.body;
try {
  await load();
  await loadImages();
  root.replaceChildren();
  render(<Studio />, root);
} catch (error) {
  root.textContent = `The studio cannot start: ${messageOf(error)}. It needs a browser from 2023 or later.`;
}
