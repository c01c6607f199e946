import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the page works from any folder of any host.
  base: "./",
  build: { chunkSizeWarningLimit: 700, license: { fileName: "licenses.md" } },
  worker: { format: "es" },
});
