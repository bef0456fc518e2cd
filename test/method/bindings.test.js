import { expect, test } from "vitest";
import { reflections } from "../../src/generated/reflections.js";

// Mesa 22's lavapipe smashes its stack when a kernel branches on a fixed place in its fourth uniform buffer, or a later one.
const INDEXED_AT_RUN_TIME = ["jobs", "binsByTenth", "depositions"];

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
