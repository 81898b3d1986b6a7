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
  // A new deployment has taken the file away. A reload must not find this script in the cache and ask for it again.
  if (response.status === 404) await fetch(base, { cache: "reload" }).catch(() => undefined);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return response.arrayBuffer();
}
