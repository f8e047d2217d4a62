// Helps on a small screen: a cue on whatever scrolls sideways, and figures that a tap enlarges.
"use strict";
{
  const LONGEST_UNBROKEN = 20; // characters

  function cue(text) {
    const line = Object.assign(document.createElement("div"), { className: "hotr-cue", textContent: text });
    line.ariaHidden = "true";
    return line;
  }

  /** Fade the right edge while there is more beyond it. A table or an equation also says so in words. */
  function cueScrolling(box) {
    const words = box.matches("pre") ? null : cue("scroll sideways →");
    const update = () => {
      const hidden = box.scrollWidth - box.clientWidth;
      box.classList.toggle("hotr-more", hidden - box.scrollLeft > 1);
      if (words && hidden > 1) box.before(words);
      else words?.remove();
    };
    box.addEventListener("scroll", update, { passive: true });
    new ResizeObserver(() => requestAnimationFrame(update)).observe(box);
    return update;
  }

  /** A long name in a table may break after a dot or an underscore, so that it pushes no column out of sight. */
  function allowBreaks(word) {
    if (word.textContent.length <= LONGEST_UNBROKEN) return;
    const parts = word.textContent.split(/(?<=[._/,])/);
    word.replaceChildren(...parts.flatMap((part) => [part, document.createElement("wbr")]));
    word.style.whiteSpace = "normal";
  }

  function enlarge(picture) {
    const view = Object.assign(document.createElement("dialog"), { className: "hotr-enlarged" });
    const close = Object.assign(document.createElement("button"), { textContent: "Close" });
    view.append(close, Object.assign(new Image(), { src: picture.currentSrc, alt: picture.alt }));
    view.addEventListener("click", () => view.close());
    view.addEventListener("close", () => view.remove());
    document.body.append(view);
    view.showModal();
  }

  function makeEnlargeable(picture) {
    picture.tabIndex = 0;
    picture.classList.add("hotr-enlargeable");
    picture.addEventListener("click", () => enlarge(picture));
    picture.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // or the same key would press "Close"
      enlarge(picture);
    });
    const words = cue("tap to enlarge");
    words.classList.add("hotr-on-phones");
    (picture.closest("picture") ?? picture).after(words);
  }

  async function equationsAreSet() {
    await new Promise((resolve) => addEventListener("load", resolve));
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
  }

  addEventListener("DOMContentLoaded", async () => {
    const all = (selector) => [...document.querySelectorAll(`.bd-article :is(${selector})`)];
    all("img:not(a img)").forEach(makeEnlargeable);
    all("td code span.pre").forEach(allowBreaks);
    const updates = all("div.math, table, pre").map(cueScrolling);
    let hasMoved = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
    for (const input of ["wheel", "touchmove", "keydown", "mousedown"]) {
      addEventListener(input, () => (hasMoved = true), { once: true, passive: true });
    }
    await equationsAreSet();
    updates.forEach((update) => update());
    // Setting the equations changes the page's length after the browser has gone to the link's target.
    if (!hasMoved) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
    document.documentElement.dataset.settled = "true";
  });
}
