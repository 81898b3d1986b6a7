// The program's parts inside this script, for where nothing can be fetched.

const packed = PARTS_PACKED;

/**
 * @param {Part} part
 * @returns {Promise<BufferSource>}
 */
export function read(part) {
  const text = atob(packed[part]);
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
