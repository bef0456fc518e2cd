// Structs in textures. llvmpipe reads a texel, of four words, sooner than one word of a buffer.
//
// A shader's line `// #texels Species in species` stands for `fn loadSpecies(n: u32) -> Species`, which reads entry n of
// that rgba32uint texture. For a texture that is written, it stands for `fn storeSpecies(n: u32, value: Species)`.
// The entries have the layout that they would have in a buffer. shaders/hadrons/gas/texels.wgsl has `texelAt`.
import { WgslReflect } from "wgsl_reflect/wgsl_reflect.module.js";

const DIRECTIVE = /^\/\/ #texels (\w+) in (\w+)$/gm;

/** For each member of a struct, its type and the words that it has. */
function membersOf({ name, size, members }) {
  if (size % 16 !== 0) throw new Error(`${name} does not fill whole texels; give its first member @align(16)`);
  return members.map((member) => ({
    name: member.name,
    type: member.type.getTypeName(),
    texel: Math.floor(member.offset / 16),
    swizzle: "xyzw".slice((member.offset % 16) / 4).slice(0, member.size / 4),
  }));
}

const texelsOf = ({ size }) => Array.from({ length: size / 16 }, (_, k) => k);
const placeOf = ({ size }, k) => `texelAt(${size / 16}u * n + ${k}u)`;

function loader(struct, texture) {
  const members = membersOf(struct).map(({ type, texel, swizzle }) => `bitcast<${type}>(t${texel}.${swizzle})`);
  const loads = texelsOf(struct).map((k) => `let t${k} = textureLoad(${texture}, ${placeOf(struct, k)});`);
  return `fn load${struct.name}(n: u32) -> ${struct.name} { ${loads.join(" ")} return ${struct.name}(${members.join(", ")}); }`;
}

function storer(struct, texture) {
  const stores = texelsOf(struct).map((k) => {
    const words = { x: "0u", y: "0u", z: "0u", w: "0u" };
    for (const { name, swizzle } of membersOf(struct).filter(({ texel }) => texel === k))
      for (const [n, word] of [...swizzle].entries())
        words[word] = `bitcast<u32>(value.${name}${swizzle.length > 1 ? `[${n}]` : ""})`;
    return `textureStore(${texture}, ${placeOf(struct, k)}, vec4u(${Object.values(words).join(", ")}));`;
  });
  return `fn store${struct.name}(n: u32, value: ${struct.name}) { ${stores.join(" ")} }`;
}

/** A shader with its `#texels` lines written out. `whole` is that shader with all that it includes. */
export function withTexelAccess(source, whole) {
  return source.replaceAll(DIRECTIVE, (_, name, texture) => {
    const { structs, storage } = new WgslReflect(whole);
    const written = storage.find((variable) => variable.name === texture).type.access === "write";
    const struct = structs.find((one) => one.name === name);
    return (written ? storer : loader)(struct, texture);
  });
}
