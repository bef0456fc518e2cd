import { DeviceLostError, formatBytes, InputError, messageOf, RunError } from "../errors.js";
import { sum } from "../math/numerics.js";
import { BUFFER, MAP_READ, TEXTURE } from "./flags.js";

type TexelFormat = "rgba32float" | "rgba32uint";

/** In bytes, under WebGPU's default limits. */
export const GREATEST_BINDING = 2 ** 27;

/** Of a texture that holds a list. */
export const TEXELS_IN_ROW = 2048;

const bytesOf = (object: GPUBuffer | GPUTexture): number =>
  "size" in object ? object.size : 16 * object.width * object.height * object.depthOrArrayLayers;

/** Owns GPU objects, counts their bytes and frees them together. */
export class Memory {
  bytes = 0;
  private readonly owned: { destroy(): void }[] = [];

  constructor(readonly device: GPUDevice) {}

  private buffer(label: string, size: number, usage: number): GPUBuffer {
    const { maxBufferSize, maxStorageBufferBindingSize } = this.device.limits;
    const available = usage & BUFFER.STORAGE ? maxStorageBufferBindingSize : maxBufferSize;
    if (size > available) {
      throw new InputError(
        `${label} needs a buffer of ${formatBytes(size)}; the adapter allows ${formatBytes(available)}`,
      );
    }
    const buffer = this.device.createBuffer({ label, size, usage: usage | BUFFER.COPY_DST });
    this.bytes += size;
    this.owned.push(buffer);
    return buffer;
  }

  private filled(label: string, content: number | BufferSource, usage: number): GPUBuffer {
    if (typeof content === "number") return this.buffer(label, content, usage);
    const buffer = this.buffer(label, content.byteLength, usage);
    this.device.queue.writeBuffer(buffer, 0, content);
    return buffer;
  }

  /** `content` is a size in bytes, or the data. */
  storage(label: string, content: number | BufferSource, alsoUsage = 0): GPUBuffer {
    return this.filled(label, content, BUFFER.STORAGE | BUFFER.COPY_SRC | alsoUsage);
  }

  uniform(label: string, content: number | BufferSource): GPUBuffer {
    return this.filled(label, content, BUFFER.UNIFORM);
  }

  staging(label: string, size: number): GPUBuffer {
    return this.buffer(label, size, BUFFER.MAP_READ);
  }

  texture(label: string, width: number, height: number, layers = 1, format: TexelFormat = "rgba32float"): GPUTexture {
    const { TEXTURE_BINDING, STORAGE_BINDING, COPY_SRC, COPY_DST } = TEXTURE;
    const usage = TEXTURE_BINDING | STORAGE_BINDING | COPY_SRC | COPY_DST;
    const texture = this.device.createTexture({ label, size: [width, height, layers], format, usage });
    this.bytes += bytesOf(texture);
    this.owned.push(texture);
    return texture;
  }

  /** Half floats, which can be interpolated. */
  volume(label: string, size: number[]): GPUTexture {
    const usage = TEXTURE.TEXTURE_BINDING | TEXTURE.STORAGE_BINDING;
    const texture = this.device.createTexture({ label, size, dimension: "3d", format: "rgba16float", usage });
    this.bytes += 8 * size[0] * size[1] * size[2];
    this.owned.push(texture);
    return texture;
  }

  /** A table of vec4, `width` to a row. */
  table(label: string, width: number, values: Float32Array<ArrayBuffer>): GPUTextureView {
    const height = values.length / (4 * width);
    const texture = this.texture(label, width, height);
    this.device.queue.writeTexture({ texture }, values, { bytesPerRow: 16 * width }, [width, height]);
    return texture.createView();
  }

  /** Structs in a texture, for shaders with a `#texels` line. `content` is a size in bytes, or the data. */
  texels(label: string, content: number | ArrayBuffer): GPUTexture {
    const bytesPerRow = 16 * TEXELS_IN_ROW;
    const bytes = typeof content === "number" ? content : content.byteLength;
    const size = [TEXELS_IN_ROW, Math.max(Math.ceil(bytes / bytesPerRow), 1)];
    const texture = this.texture(label, size[0], size[1], 1, "rgba32uint");
    if (typeof content === "number") return texture;
    const rows = new Uint8Array(bytesPerRow * size[1]);
    rows.set(new Uint8Array(content));
    this.device.queue.writeTexture({ texture }, rows, { bytesPerRow }, size);
    return texture;
  }

  free(object: GPUBuffer | GPUTexture): void {
    this.owned.splice(this.owned.indexOf(object), 1);
    this.bytes -= bytesOf(object);
    object.destroy();
  }

  destroy(): void {
    for (const object of this.owned.splice(0)) object.destroy();
  }
}

/** Copies consecutive parts of a staging buffer, of these lengths in bytes, to the host. */
export async function readParts(buffer: GPUBuffer, lengths: number[]): Promise<ArrayBuffer[]> {
  try {
    const size = Math.max(sum(lengths), 4);
    await buffer.mapAsync(MAP_READ, 0, size);
    const mapped = buffer.getMappedRange(0, size);
    let end = 0;
    const parts = lengths.map((length) => {
      end += length;
      return mapped.slice(end - length, end);
    });
    buffer.unmap();
    return parts;
  } catch (error) {
    throw new DeviceLostError(`the device was lost (${messageOf(error) || "no reason given"})`);
  }
}

export const readStaging = async (buffer: GPUBuffer): Promise<ArrayBuffer> =>
  (await readParts(buffer, [buffer.size]))[0];

/** Runs synchronous device calls, and throws the errors that WebGPU would only log. */
export async function checked<T>(device: GPUDevice, what: string, work: () => T): Promise<T> {
  device.pushErrorScope("out-of-memory");
  device.pushErrorScope("validation");
  let scopes: Promise<GPUError | null>[];
  let result: T;
  try {
    result = work();
  } finally {
    scopes = [device.popErrorScope(), device.popErrorScope()].map((scope) => scope.catch(() => null));
  }
  const [invalid, exhausted] = await Promise.all(scopes);
  if (exhausted) throw new InputError(`the adapter has too little memory for ${what}`);
  if (invalid) throw new RunError(`the adapter refused ${what}: ${invalid.message}`);
  return result;
}

/** A buffer or a texture that is replaced by a larger one when it must hold more. Its content is then lost. */
export class Growing<Held extends GPUBuffer | GPUTexture> {
  private held?: Held;

  constructor(
    private readonly memory: Memory,
    private readonly create: (bytes: number) => Held,
  ) {}

  holding(bytes: number): Held {
    if (this.held && bytesOf(this.held) >= bytes) return this.held;
    // What has had to grow once will grow again.
    const ample = Math.min(256 * Math.ceil(((this.held ? 1.15 : 1) * bytes + 1) / 256), GREATEST_BINDING);
    if (this.held) this.memory.free(this.held);
    this.held = undefined;
    this.held = this.create(Math.max(ample, bytes));
    return this.held;
  }
}

export const growingBuffer = (memory: Memory, label: string): Growing<GPUBuffer> =>
  new Growing(memory, (bytes) => memory.storage(label, bytes));
