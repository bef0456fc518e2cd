import { includes, reflect } from "../../scripts/reflect.mjs";
import { shaders } from "../../src/generated/shaders.js";
import { dispatchOnce } from "../../src/gpu/dispatch.js";
import { compileShader } from "../../src/gpu/kernel.js";

/** Runs `body` of WGSL on each row of `rows`. It reads given(n) and writes put(n, vec3f), both in vec3s. */
export async function probe(device, shader, body, rows, outputVectors, specialisation) {
  const width = rows[0].length / 3;
  const files = new Set([shader].flat().flatMap((name) => includes(shaders, name)));
  const source = `${[...files].map((file) => shaders[file]).join("")}
    @group(0) @binding(30) var<storage, read> inputs: array<vec4f>;
    @group(0) @binding(31) var<storage, read_write> outputs: array<vec4f>;
    var<private> item: u32;
    fn given(n: u32) -> vec3f { return inputs[item * ${width}u + n].xyz; }
    fn put(n: u32, v: vec3f) { outputs[item * ${outputVectors}u + n] = vec4f(v, 0.0); }
    @compute @workgroup_size(64) fn probe(@builtin(global_invocation_id) id: vec3u) {
      item = min(id.x, arrayLength(&inputs) / ${width}u - 1u);
      ${body}
    }`;
  const inputs = Float32Array.from(rows.flat().flatMap((x, i) => (i % 3 === 2 ? [x, 0] : [x])));
  const kernel = await compileShader(device, { source, ...reflect(source) }, "probe", specialisation);
  const bytes = await dispatchOnce(device, kernel, rows.length, 16 * outputVectors * rows.length, (memory) => ({
    inputs: memory.storage("inputs", inputs),
  }));
  const values = Array.from(new Float32Array(bytes)).filter((_, i) => i % 4 !== 3);
  return rows.map((_, n) => values.slice(3 * outputVectors * n, 3 * outputVectors * (n + 1)));
}
