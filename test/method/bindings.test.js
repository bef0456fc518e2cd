import { expect, test } from "vitest";
import { reflections } from "../../src/generated/reflections.js";
import { shaders } from "../../src/generated/shaders.js";

// Mesa 22's lavapipe smashes its stack when a kernel branches on a fixed place in its fourth uniform buffer, or a later one.
const INDEXED_AT_RUN_TIME = ["jobs", "binsByTenth", "depositions", "selections", "radiatedAt"];

test("a kernel's uniform buffers beyond the third are arrays that it indexes at run time", () => {
  for (const { entries } of Object.values(reflections))
    for (const [entry, resources] of Object.entries(entries)) {
      const late = resources
        .filter(({ type }) => type.buffer?.type === "uniform")
        .sort((a, b) => a.binding - b.binding)
        .slice(3);
      for (const { name } of late) expect(INDEXED_AT_RUN_TIME, entry).toContain(name);
    }
});

test("no kernel has more storage textures than the four that every device offers", () => {
  for (const { entries } of Object.values(reflections))
    for (const [entry, resources] of Object.entries(entries))
      expect(resources.filter(({ type }) => type.storageTexture).length, entry).toBeLessThanOrEqual(4);
});

// For Metal, Direct3D and GL, naga evaluates such a `let` again after `continuing` has changed what it was made of.
test("no `continuing` block reads a `let` of its loop's body", () => {
  const loops = Object.values(shaders).flatMap((source) => [
    ...source.matchAll(/\bloop \{([\s\S]*?)continuing \{([^}]*)\}/g),
  ]);
  expect(loops.length).toBeGreaterThan(5);
  for (const [, body, continuing] of loops)
    for (const [, name] of body.matchAll(/\blet (\w+)/g)) expect(continuing).not.toMatch(new RegExp(`\\b${name}\\b`));
});
