import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { withKeys } from "../scripts/keys.js";
import { root } from "./support/data.js";
import { anchorsOf, readDoc } from "./support/docs.js";

test("the configuration page has the schema's keys, as `npm run docs` writes them", () => {
  const page = readDoc("docs/configuration.md");
  expect(page).toBe(withKeys(page));
});

test("every link in the docs leads somewhere", () => {
  for (const name of [
    "README.md",
    "CONTRIBUTING.md",
    ...readdirSync(join(root, "docs"))
      .filter((file) => file.endsWith(".md"))
      .map((file) => `docs/${file}`),
  ]) {
    for (const [, target, anchor] of readDoc(name).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const linked = target ? join(dirname(name), target) : name;
      expect(existsSync(join(root, linked)), `${name}: ${target}`).toBe(true);
      if (anchor) expect(anchorsOf(linked), `${name}: ${target}`).toContain(anchor);
    }
  }
});
