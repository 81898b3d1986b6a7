// Compiles the wasm once, for the page and its workers alike. This is a file because content policies block inline code.

/**
 * @param {string} url
 * @returns {Promise<Response>}
 */
async function download(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return response;
}

/** @param {HTMLElement} root */
async function boot(root) {
  const glue = /** @type {HTMLScriptElement} */ (document.getElementById("glue"));
  // Compiling from bytes works whatever MIME type the server gives the file.
  const [module, glueText] = await Promise.all([
    download(glue.dataset.wasm ?? "").then(async (response) => WebAssembly.compile(await response.arrayBuffer())),
    download(glue.src).then((response) => response.text()),
  ]);
  await wasm_bindgen({ module_or_path: module });
  root.replaceChildren();
  wasm_bindgen.mount(root, module, glueText);
}

const root = /** @type {HTMLElement} */ (document.getElementById("playground"));
boot(root).catch((/** @type {unknown} */ error) => {
  const message = document.createElement("p");
  message.className = "loading";
  message.textContent =
    typeof WebAssembly === "undefined" || error instanceof WebAssembly.CompileError
      ? "This browser is too old for the playground, or has WebAssembly turned off. It needs WebAssembly SIMD."
      : `The playground could not start. ${error}`;
  root.replaceChildren(message);
});
