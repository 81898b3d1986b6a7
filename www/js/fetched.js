// The program's parts as files beside this script.

const base = SCRIPT_URL;

/**
 * @param {Part} part
 * @returns {Promise<BufferSource>}
 */
export async function read(part) {
  const url = new URL(PART_NAMES[part], base);
  const files = Reflect.get(globalThis, "process")?.getBuiltinModule?.("node:fs/promises");
  if (files && url.protocol === "file:") return files.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return response.arrayBuffer();
}
