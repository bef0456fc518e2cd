import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { configSchema } from "../src/config/schema.js";
import { keysOf } from "../src/config/spelling.js";
import { root } from "./support/data.js";
import { anchorsOf, readDoc } from "./support/docs.js";

test("the configuration page names every key, and every link in the docs leads somewhere", () => {
  const page = readDoc("docs/configuration.md");
  expect(
    keysOf(configSchema).filter(
      (key) => !page.includes(key.includes(".") ? `\`${key.split(".").at(-1)}\`` : `[${key}]`),
    ),
  ).toEqual([]);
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
