import firstStyles from "ctbn:styles";

let text = firstStyles;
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
 * @param {BufferSource} styles Those of the program's lazy module.
 * @returns {void}
 */
export function completeStyles(styles) {
  text = firstStyles + new TextDecoder().decode(styles);
  sheet?.replaceSync(text);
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
