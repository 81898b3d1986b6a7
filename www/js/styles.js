import text from "ctbn:styles";

/** @type {CSSStyleSheet | undefined} */
let sheet;

/**
 * A constructed sheet is parsed once for every playground, and content policies allow it.
 * @param {DocumentOrShadowRoot} root
 * @returns {void}
 */
export function addStyles(root) {
  if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(text);
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}

/**
 * Puts a message where the playground would be.
 * @param {Element} root
 * @param {string} message
 * @returns {void}
 */
export function say(root, message) {
  root.replaceChildren(Object.assign(document.createElement("p"), { className: "loading", textContent: message }));
}
