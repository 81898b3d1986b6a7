// <ctbn-playground>: a playground in a shadow root, which starts when it comes into view.

import { Playground } from "ctbn:glue";
import { start } from "./program.js";
import { unpack } from "./result.js";
import { addStyles, checkBrowser, say } from "./styles.js";

const CHOICES = ["panels", "edit", "lock", "methods", "theme", "autoplay"];
const SOURCES = ["src", "example", "link", "lesson"];
const ownPage = new URL(".", SCRIPT_URL).href;

/** Node has no HTMLElement, so the class cannot be made on import. @returns {void} */
export function defineElement() {
  class PlaygroundElement extends HTMLElement {
    static observedAttributes = [...CHOICES, ...SOURCES];

    #root = Object.assign(document.createElement("div"), { className: "ctbn element embedded", tabIndex: -1 });
    #observer = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && this.#load(), {
      rootMargin: "300px",
    });
    /** @type {Playground | undefined} */
    #playground;
    /** The scenario that a script set, or that was showing when the element was removed. @type {string | undefined} */
    #given;
    /** The values that a script set before the playground had started. @type {Record<string, number>} */
    #values = {};
    /** Counts the loads begun, so that a late one gives way. */
    #loads = 0;

    constructor() {
      super();
      const shadow = this.attachShadow({ mode: "open" });
      addStyles(shadow);
      shadow.append(this.#root);
      // A slide deck would take an arrow key in a matrix for its own.
      this.addEventListener("keydown", (event) => event.stopPropagation());
    }

    connectedCallback() {
      // A script may have set a property before the element was defined.
      for (const property of ["scenario", "parameters"].filter((name) => Object.hasOwn(this, name))) {
        const value = Reflect.get(this, property);
        Reflect.deleteProperty(this, property);
        Reflect.set(this, property, value);
      }
      // A slide deck would take a drag by touch for a swipe.
      this.setAttribute("data-prevent-swipe", "");
      if (this.#playground) return;
      say(this.#root, "Loading the playground…");
      this.#observer.observe(this);
    }

    disconnectedCallback() {
      // An element that is only being moved is back by then.
      queueMicrotask(() => {
        if (this.isConnected) return;
        this.#given = this.#playground?.scenario() ?? this.#given;
        this.#stop();
      });
    }

    /** @param {string} name */
    attributeChangedCallback(name) {
      if (CHOICES.includes(name)) return this.#playground?.choose(this.#choices());
      if (this.#loads === 0) return;
      this.#given = undefined;
      this.#load();
    }

    /** @returns {import("./ctbn").Scenario | null} */
    get scenario() {
      return JSON.parse(this.#playground?.scenario() ?? this.#given ?? "null");
    }

    /** @param {import("./ctbn").Scenario | string | null} scenario */
    set scenario(scenario) {
      this.#given = typeof scenario === "string" ? scenario : scenario ? JSON.stringify(scenario) : undefined;
      this.#load();
    }

    /** @returns {Record<string, number>} */
    get parameters() {
      const declared = (this.scenario?.parameters ?? []).map(({ name, value }) => [name, value]);
      return { ...Object.fromEntries(declared), ...this.#values };
    }

    set parameters(values) {
      if (this.#playground) this.#playground.set_parameters(Object.keys(values), Float64Array.from(Object.values(values)));
      else this.#values = { ...this.#values, ...values };
    }

    /** @returns {number} */
    get time() {
      return this.#playground?.time ?? 0;
    }

    set time(time) {
      if (this.#playground) this.#playground.time = time;
    }

    /** @returns {import("./ctbn").Result | null} */
    get result() {
      return this.resultOf(this.#playground?.methods()[0] ?? "");
    }

    /**
     * @param {string} method
     * @returns {import("./ctbn").Result | null}
     */
    resultOf(method) {
      return this.#playground?.methods().includes(method) ? unpack(this.#playground.result(method)) : null;
    }

    /** @returns {import("./ctbn").ElementAnswer[] | null} */
    get answers() {
      return JSON.parse(this.#playground?.answers() ?? "null");
    }

    /** @returns {string} */
    #choices() {
      const given = [...CHOICES, "example", "lesson"].filter((name) => this.hasAttribute(name));
      const pairs = given.map((name) => `${name}=${this.getAttribute(name)?.replaceAll("&", ",")}`);
      return [...pairs, this.getAttribute("link")?.replace(/^.*#/, "") ?? ""].join("&");
    }

    /** @returns {Promise<Uint8Array | undefined>} */
    async #file() {
      const text = this.#given ?? this.querySelector("script[type='application/json']")?.textContent;
      const src = this.getAttribute("src");
      if (this.#given !== undefined || !src) return typeof text === "string" ? new TextEncoder().encode(text) : undefined;
      const response = await fetch(src).catch(() => undefined);
      if (!response?.ok) throw new Error(`${src} could not be fetched${response ? `: status ${response.status}` : ""}.`);
      return new Uint8Array(await response.arrayBuffer());
    }

    /** @returns {Promise<void>} */
    async #load() {
      this.#stop();
      if (!this.isConnected) return;
      const load = this.#loads;
      try {
        checkBrowser();
        const [file] = await Promise.all([this.#file(), start()]);
        if (load !== this.#loads) return;
        this.#root.replaceChildren();
        /** @type {import("ctbn:glue").Surroundings["notify"]} */
        const notify = (type, detail) => queueMicrotask(() => load === this.#loads && this.#fire(type, detail));
        this.#playground = Playground.element(this.#root, this.#choices(), file, { address: ownPage, notify });
        const values = this.#values;
        this.#values = {};
        this.parameters = values;
      } catch (error) {
        const { message, cause } = /** @type {Error} */ (error);
        // Once the site has a new version, only a reload brings a script that knows its files.
        const isOutdated = /status 404/.test(String(cause));
        if (load === this.#loads) this.#fail(message, isOutdated ? () => location.reload() : () => this.#load());
      }
    }

    /**
     * @param {string} message
     * @param {() => void} retry
     */
    #fail(message, retry) {
      this.#stop();
      say(this.#root, message, retry);
      this.dispatchEvent(new CustomEvent("error", { detail: message }));
    }

    /** @type {import("ctbn:glue").Surroundings["notify"]} */
    #fire(type, detail) {
      if (type === "error") return this.#fail(String(detail), () => this.#load());
      const event = new CustomEvent(type, { bubbles: true });
      // Built only if a listener looks, since a drag fires on every frame.
      const get = () => (type === "solved" ? detail : this[type === "change" ? "scenario" : type]);
      this.dispatchEvent(Object.defineProperty(event, "detail", { get }));
    }

    #stop() {
      this.#loads++;
      this.#observer.disconnect();
      this.#playground?.free();
      this.#playground = undefined;
    }
  }
  customElements.define("ctbn-playground", PlaygroundElement);
}
