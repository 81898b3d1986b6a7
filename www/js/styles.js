import firstStyles from "ctbn:styles";

let text = firstStyles;
/** @type {CSSStyleSheet | undefined} */
let sheet;

/** @returns {boolean} */
function areStylesSupported() {
  const features = ["selector(:has(*))", "color: color-mix(in srgb, red, blue)", "container-type: inline-size"];
  return "adoptedStyleSheets" in document && features.every((feature) => CSS.supports(feature));
}

/** @returns {void} */
export function checkBrowser() {
  if (!areStylesSupported()) {
    throw new Error("This browser is too old for the playground. It needs Chrome 111, Firefox 121, Safari 16.4 or later.");
  }
}

/**
 * A constructed sheet is parsed once for every playground, and content policies allow it.
 * @param {DocumentOrShadowRoot} root
 * @returns {void}
 */
export function addStyles(root) {
  if (!areStylesSupported()) return;
  if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(text);
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}

/**
 * @param {BufferSource} styles Those of the lazy views.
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
 * @param {() => void} [retry] What a button under the message does.
 * @returns {void}
 */
export function say(root, message, retry) {
  const paragraph = Object.assign(document.createElement("p"), { className: "loading", textContent: message });
  const button = { className: "outlined", textContent: "Try again", onclick: retry };
  if (retry) paragraph.append(Object.assign(document.createElement("button"), button));
  // A browser that is too old may have no replaceChildren.
  root.textContent = "";
  root.append(paragraph);
}
