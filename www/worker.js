// Appended to wasm-bindgen's glue to make a worker. The first message is the compiled module, and the rest are jobs.

/** @type {unknown[]} */
const earlyMessages = [];

self.onmessage = async (/** @type {MessageEvent<WebAssembly.Module>} */ first) => {
  self.onmessage = (event) => earlyMessages.push(event.data);
  try {
    await wasm_bindgen({ module_or_path: first.data });
    self.onmessage = null;
    wasm_bindgen.serve(earlyMessages);
  } catch (error) {
    // A rejected promise would never reach the page.
    reportError(error);
  }
};
