// Finds what is clipped, overprinted or out of reach, from the boxes that the browser has laid out.

/** Runs in the page, so it holds all that it needs. With a menu open, only the menu is looked at. */
export function layoutFaults() {
  const root = document.querySelector("dialog[open], .popover-panel") ?? document.querySelector(".playground");
  const faults = new Set();
  const SLACK = 2;
  const name = (element) => {
    const text = element.ariaLabel ?? element.textContent;
    return `${element.localName}.${element.getAttribute("class") ?? element.parentElement.getAttribute("class")} "${text.trim().slice(0, 30)}"`;
  };
  const isForScreenReaders = (element) =>
    element !== root && (getComputedStyle(element).clipPath === "inset(50%)" || isForScreenReaders(element.parentElement));
  const isShown = (element) =>
    element.checkVisibility({ visibilityProperty: true }) && !element.closest("option, title") && !isForScreenReaders(element);
  const meet = (a, b) => {
    const box = {
      left: Math.max(a.left, b.left),
      right: Math.min(a.right, b.right),
      top: Math.max(a.top, b.top),
      bottom: Math.min(a.bottom, b.bottom),
    };
    return box.right - box.left > SLACK && box.bottom - box.top > SLACK ? box : null;
  };

  /** The part of a box that is in view. What a scroller hides can be reached; what any other ancestor hides cannot. */
  function visiblePart(element, box) {
    let scrollsAcross = false;
    let scrollsDown = false;
    let part = box;
    for (let outer = element; outer && outer !== document.body; outer = outer.parentElement) {
      const style = getComputedStyle(outer);
      const clips = style.overflowX !== "visible" || style.overflowY !== "visible" || /paint|strict/.test(style.contain);
      if (clips && style.display !== "inline" && style.display !== "contents") {
        const frame = outer.getBoundingClientRect();
        scrollsAcross ||= /auto|scroll/.test(style.overflowX) && !outer.matches(".displayed");
        scrollsDown ||= /auto|scroll/.test(style.overflowY);
        const isCutAcross = box.left < frame.left - SLACK || box.right > frame.right + SLACK;
        const isCutDown = box.top < frame.top - SLACK || box.bottom > frame.bottom + SLACK;
        if ((isCutAcross && !scrollsAcross) || (isCutDown && !scrollsDown)) faults.add(`clipped: ${name(element)}`);
        part &&= meet(part, frame);
      }
      if (style.position === "fixed") break;
    }
    if (!scrollsAcross && (box.left < -SLACK || box.right > innerWidth + SLACK)) faults.add(`off the side: ${name(element)}`);
    return part;
  }

  /** Whatever stays in place while the rest scrolls is opaque, so what passes under it is not overprinted. */
  function layerOf(element) {
    for (let outer = element; outer; outer = outer.parentElement) {
      if (/sticky|fixed/.test(getComputedStyle(outer).position)) return outer;
    }
    return null;
  }

  const printed = [];
  const print = (element, box) => {
    const part = box.width > 0 && box.height > 0 && visiblePart(element, box);
    if (part) printed.push({ element, part, layer: layerOf(element) });
  };
  const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const element = texts.currentNode.parentElement;
    if (!texts.currentNode.data.trim() || !isShown(element) || element.closest("textarea, math")) continue;
    range.selectNode(texts.currentNode);
    for (const { x, y, width, height } of range.getClientRects()) {
      // A line's box is taller than its letters.
      print(element, new DOMRect(x, y + 0.15 * height, width, 0.7 * height));
    }
  }
  for (const element of root.querySelectorAll("math, select, .icon, .node .card")) {
    if (isShown(element) && !element.closest(".node")) print(element, element.getBoundingClientRect());
    else if (isShown(element)) visiblePart(element, element.getBoundingClientRect());
  }
  for (const [index, one] of printed.entries()) {
    for (const other of printed.slice(index + 1)) {
      if (one.element !== other.element && one.layer === other.layer && meet(one.part, other.part)) {
        faults.add(`overprinted: ${name(one.element)} and ${name(other.element)}`);
      }
    }
  }

  for (const element of root.querySelectorAll("svg path")) {
    if (element.closest(".arc, .diagram, .board, .picture-area") && isShown(element)) {
      const box = element.getBoundingClientRect();
      if (box.width > 0 && !element.matches(".reach")) visiblePart(element, box);
    }
  }
  for (const field of root.querySelectorAll(".field:not(.folded) input")) {
    if (isShown(field) && field.scrollWidth > field.clientWidth + SLACK) faults.add(`clipped: ${name(field)}`);
  }
  for (const tools of root.querySelectorAll(".network .tools")) {
    for (const other of root.querySelectorAll(".network :is(.tools, .card, .diagram-state)")) {
      if (other !== tools && meet(tools.getBoundingClientRect(), other.getBoundingClientRect())) {
        faults.add(`covered by the network's tools: ${name(other)}`);
      }
    }
  }

  const scrolled = [document.documentElement, ...root.querySelectorAll("*"), root]
    .filter((element) => element.scrollHeight > element.clientHeight || element.scrollWidth > element.clientWidth)
    .map((element) => [element, element.scrollLeft, element.scrollTop]);
  const isHit = (control) => {
    const { x, y, width, height } = control.getBoundingClientRect();
    // The ruler is long, and a flag may stand anywhere on it.
    return (control.matches(".track") ? [0.4, 0.6] : [0.5]).some((across) => {
      const hit = document.elementFromPoint(x + across * width, y + height / 2);
      return control.contains(hit) || control.closest("label, .field")?.contains(hit);
    });
  };
  for (const control of root.querySelectorAll("button, input, select, summary, [role=slider]")) {
    if (!isShown(control) || isHit(control)) continue;
    const isReached = ["center", "end", "start"].some((block) => {
      control.scrollIntoView({ block, inline: "center", behavior: "instant" });
      return isHit(control);
    });
    if (!isReached) faults.add(`out of reach: ${name(control)}`);
  }
  for (const [element, left, top] of scrolled) element.scrollTo({ left, top, behavior: "instant" });
  if (document.documentElement.scrollWidth > innerWidth) faults.add("the page scrolls sideways");
  return [...faults];
}

/** What can be pressed, typed in or dragged, whether or not it waits for the pointer to show. Runs in the page. */
export function controlCount() {
  const controls = document.querySelectorAll("button, input, select, a[href], [role=slider], [role=separator], [role=button]");
  return [...controls].filter((control) => control.checkVisibility()).length;
}
