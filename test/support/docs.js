import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./data.js";

export const readDoc = (name) => readFileSync(join(root, name), "utf8");

export const codeBlocks = (name, language) =>
  [...readDoc(name).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

/** What GitHub makes of a page's headings. */
export const anchorsOf = (name) =>
  [...readDoc(name).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
