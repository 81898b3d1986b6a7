// The page as a user handles it: by pointer and keys, and by what is on the screen.

/** A page whose searches and scripts go to its frame. The mouse and the keys stay the page's. */
function insideFrame(page) {
  const frame = page.frames()[1];
  const ownerOf = (member) => (/^(locator|getBy|evaluate|waitForFunction)/.test(member) ? frame : page);
  const get = (_, member) => {
    const value = ownerOf(member)[member];
    return typeof value === "function" ? value.bind(ownerOf(member)) : value;
  };
  return new Proxy({}, { get });
}

export class Playground {
  /** `embedding` is "element" or "frame", for a playground in a course page. */
  static async open(site, { embedding, ...options } = {}, prepare = () => {}) {
    const context = await site.browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
    const playground = new Playground(await context.newPage());
    await prepare(playground.page);
    await playground.page.goto(embedding ? `${site.url}in-${embedding}.html` : site.url);
    if (embedding === "frame") playground.page = insideFrame(playground.page);
    await playground.settled();
    return playground;
  }

  constructor(page) {
    this.page = page;
    this.errors = [];
    this.requests = [];
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => this.errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
    page.on("request", (request) => this.requests.push(request.url()));
    // Keys come far faster from a test than from a hand.
    const press = page.keyboard.press.bind(page.keyboard);
    page.keyboard.press = (...how) => press(...how).then(() => this.drawn());
  }

  /** Yew takes a breath after 16 ms of work, and draws the rest from a timer. This waits behind that timer. */
  async drawn() {
    await this.page.waitForFunction(() => new Promise((resolve) => setTimeout(() => setTimeout(resolve, 0, true))));
  }

  /** Waits until every method has answered for the document as it stands. */
  async settled() {
    const isSettled = () => {
      const root = document.querySelector("ctbn-playground")?.shadowRoot ?? document;
      return root.querySelector(".playground") && !root.querySelector('[aria-busy="true"]');
    };
    await this.drawn();
    await this.page.waitForFunction(isSettled, null, { timeout: 240_000 });
  }

  labelled(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  node(name) {
    return this.button(`Variable ${name}`).locator(".card");
  }

  lane(name) {
    return this.labelled(`Lane of ${name}`);
  }

  /** The probability that a lane's legend shows, such as for "A = a0". */
  legend(state, method = "exact") {
    return this.page.locator(".legend").getByLabel(`P(${state}), ${method}`, { exact: true });
  }

  async probability(state, method) {
    await this.settled();
    return this.legend(state, method).textContent();
  }

  async reading(label) {
    await this.settled();
    return Number((await this.labelled(label).textContent()).replace("−", "-").replace("≈", ""));
  }

  async evidence(name) {
    const marks = this.lane(name).locator(".marks .mark");
    return marks.evaluateAll((elements) => elements.map((element) => element.ariaLabel));
  }

  async type(label, text) {
    await this.labelled(label).click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.type(text);
    await this.page.keyboard.press("Enter");
  }

  async example(name) {
    await this.button("Examples").click();
    await this.button(name).click();
  }

  async openToroid(rows, columns) {
    await this.button("Examples").click();
    await this.type("Ising toroid: rows", String(rows));
    await this.type("Ising toroid: columns", String(columns));
    await this.button("Ising toroid").click();
  }

  /** Opens one of the Methods tab's views. */
  async methods(view = "Settings") {
    await this.button("Methods").click();
    await this.labelled("Views of the methods").getByRole("button", { name: view }).click();
  }

  /** Switches a method on or off by its title in the settings, and returns to the curves. */
  async showMethod(title, isShown = true) {
    await this.methods();
    await this.labelled("Settings").getByRole("checkbox", { name: title, exact: true }).setChecked(isShown);
    await this.button("Curves").click();
  }

  async openFile(name, content) {
    const chooser = this.page.waitForEvent("filechooser");
    await this.button("Open").click();
    const buffer = Buffer.from(typeof content === "string" ? content : JSON.stringify(content));
    await (await chooser).setFiles({ name, mimeType: "application/json", buffer });
  }

  /** A place in an element, as shares of its width and height. */
  async spot(locator, across = 0.5, down = 0.5) {
    await locator.scrollIntoViewIfNeeded();
    const box = await locator.boundingBox();
    return { x: box.x + across * box.width, y: box.y + down * box.height };
  }

  /** The place on a lane for a time, in the row of a state counted from 0. */
  async laneSpot(name, time, state) {
    const horizon = Number(await this.labelled("End of the timeline").inputValue());
    const rows = await this.lane(name).locator(".legend > .legend-row").count();
    return this.spot(this.lane(name).locator(".plot"), time / horizon, (state + 0.5) / rows);
  }

  async click({ x, y }) {
    await this.page.mouse.click(x, y);
  }

  async press({ x, y }) {
    await this.page.mouse.move(x, y);
    await this.page.mouse.down();
  }

  async moveTo({ x, y }) {
    await this.page.mouse.move(x, y, { steps: 6 });
    // A drag is followed once in each frame.
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  async drag(from, to) {
    await this.press(from);
    await this.moveTo(to);
    await this.page.mouse.up();
  }

  async drawArc(parent, child) {
    await this.drag(await this.spot(this.node(parent), 1), await this.spot(this.node(child)));
  }

  /** The drawn curves, to tell whether they have changed. */
  pixels(name) {
    return this.lane(name)
      .locator("canvas")
      .evaluate(async (canvas) => {
        await new Promise(requestAnimationFrame);
        return canvas.toDataURL();
      });
  }
}
