// What wasm-bindgen's script defines, for the type checker.

declare const wasm_bindgen: {
  (options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  mount(root: Element, module: WebAssembly.Module, glue: string): void;
  serve(earlyMessages: unknown[]): void;
};
