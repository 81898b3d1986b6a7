// The program's halves inside this script, for where nothing can be fetched.

const packed = WASM_PACKED;

/**
 * @param {"first" | "rest"} half
 * @returns {Promise<BufferSource>}
 */
export function read(half) {
  const text = atob(packed[half]);
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
