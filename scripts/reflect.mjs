// Reads the layouts and bindings of WGSL, so that the host writes no offset or binding number of its own.
import { ResourceType, WgslReflect } from "wgsl_reflect/wgsl_reflect.module.js";

/** The one uniform that changes between the dispatches of a pass. */
const DYNAMIC = "task";

function bindingType({ resourceType, name, access, type }) {
  if (resourceType === ResourceType.Uniform) return { buffer: { type: "uniform", hasDynamicOffset: name === DYNAMIC } };
  if (resourceType === ResourceType.Storage)
    return { buffer: { type: access === "read_write" ? "storage" : "read-only-storage" } };
  if (resourceType === ResourceType.Sampler) return { sampler: {} };
  // Only a volume has half floats, and is interpolated.
  const isVolume = type.name.endsWith("3d");
  const flat = type.name.endsWith("array") ? "2d-array" : "2d";
  const viewDimension = isVolume ? "3d" : flat;
  if (resourceType === ResourceType.StorageTexture)
    return { storageTexture: { format: type.format.name, access: `${type.access}-only`, viewDimension } };
  return { texture: { sampleType: isVolume ? "float" : "unfilterable-float", viewDimension } };
}

/** A `Reflection` of src/gpu/shader.ts. */
export function reflect(source) {
  const { structs, functions } = new WgslReflect(source);
  const member = ({ name, offset, type }) => ({ name, offset, integer: /[iu]32|vec\d[iu]/.test(type.getTypeName()) });
  const resource = (variable) => ({ name: variable.name, binding: variable.binding, type: bindingType(variable) });
  const counts = [...source.matchAll(/^const (\w+) = (\d+)u;/gm)].map(([, name, value]) => [name, Number(value)]);
  return {
    counts: Object.fromEntries(counts),
    structs: Object.fromEntries(
      structs.filter((s) => s.inUse).map(({ name, size, members }) => [name, { size, members: members.map(member) }]),
    ),
    entries: Object.fromEntries(
      functions.filter((f) => f.stage).map(({ name, resources }) => [name, resources.map(resource)]),
    ),
  };
}

/** The names of a shader and of all that it names in `// #include` lines, each once and after what it needs. */
export function includes(files, name) {
  const named = [...files[name].matchAll(/^\/\/ #include (\S+)\s*$/gm)].flatMap(([, other]) => includes(files, other));
  return [...new Set([...named, name])];
}
