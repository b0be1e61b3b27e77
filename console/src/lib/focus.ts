const SCROLLERS = "pre, .scroll, .verbatim, .markdown, .log, .messages";

/** Puts the focus at the start of the screen. */
export function focusScreen() {
  document.querySelector("main")?.focus({ preventScroll: true });
}

/** Makes each box that overflows a stop for the Tab key, so that the arrow keys can scroll it. Safari does not. */
export function watchScrollers() {
  let frame = 0;
  const mark = () => {
    frame = 0;
    for (const box of document.querySelectorAll<HTMLElement>(SCROLLERS)) {
      if (box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    }
  };
  const plan = () => {
    if (!frame) frame = requestAnimationFrame(mark);
  };
  new MutationObserver(plan).observe(document.body, { subtree: true, childList: true, attributeFilter: ["open"] });
  addEventListener("resize", plan);
}
