// The values that the WebGPU specification fixes. A caller who brings a device need not have installed the globals.
export const BUFFER = {
  MAP_READ: 1,
  COPY_SRC: 4,
  COPY_DST: 8,
  UNIFORM: 64,
  STORAGE: 128,
  INDIRECT: 256,
  QUERY_RESOLVE: 512,
};
export const TEXTURE = { COPY_SRC: 1, COPY_DST: 2, TEXTURE_BINDING: 4, STORAGE_BINDING: 8 };
export const STAGE = { VERTEX: 1, FRAGMENT: 2, COMPUTE: 4 };
export const MAP_READ = 1;
