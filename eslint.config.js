import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["www/**"],
    // scripts/bundle.js fills in the four constants.
    languageOptions: { globals: { ...globals.browser, SCRIPT_URL: false, MODULE_FILES: false, PART_NAMES: false, PARTS_PACKED: false } },
  },
  // Tests run in Node, and send some of their functions into the page.
  { files: ["tests/**", "scripts/**", "benches/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
