// The program's halves as files beside this script.

const base = SCRIPT_URL;

/**
 * @param {"first" | "rest"} half
 * @returns {Promise<BufferSource>}
 */
export async function read(half) {
  const url = new URL(WASM_NAMES[half], base);
  const files = Reflect.get(globalThis, "process")?.getBuiltinModule?.("node:fs/promises");
  if (files && url.protocol === "file:") return files.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return response.arrayBuffer();
}
