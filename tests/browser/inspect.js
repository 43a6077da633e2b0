// What a careful eye would find wrong with the page as it stands: window.faults() gives a line for each.
(function () {
  "use strict";

  const SLACK_PX = 1.5;
  const UNREAD = ".unseen, .skip, button.icon, .modebar, .hoverlayer, option, textarea, math, h1, script, style, #js-plotly-tester";
  const VISIBLY = { visibilityProperty: true, opacityProperty: true };
  const ruler = document.createElement("canvas").getContext("2d");

  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const isShown = (element) => element.checkVisibility(VISIBLY) && element.getBoundingClientRect().width > 0;
  const where = (element) => element.closest(".plot, .card, main > *, #app > *")?.id ?? "";

  /** A line's box is taller than its letters, on the side across the line. */
  function inked({ left, right, top, bottom, width, height }, element) {
    const turned = Math.abs(element.getScreenCTM?.().b ?? 0) > 0.9;
    const [sides, ends] = turned ? [0.15 * width, 0] : [0, 0.15 * height];
    return { left: left + sides, right: right - sides, top: top + ends, bottom: bottom - ends };
  }

  function pieces() {
    const walker = document.createTreeWalker(document.querySelector("#app"), NodeFilter.SHOW_TEXT);
    const found = [];
    while (walker.nextNode()) {
      const node = walker.currentNode;
      const element = node.parentElement;
      if (!node.data.trim() || element.closest(UNREAD) || !isShown(element)) continue;
      if (element.matches("details:not([open])")) continue;
      const range = document.createRange();
      range.selectNodeContents(node);
      for (const box of range.getClientRects()) {
        if (box.width > SLACK_PX) found.push({ element, words: node.data.slice(0, 40), ...inked(box, element) });
      }
    }
    for (const element of all("#app :is(math, select, input, textarea, button.icon)").filter(isShown)) {
      const words = element.ariaLabel ?? element.value ?? element.textContent;
      found.push({ element, words, ...element.getBoundingClientRect().toJSON() });
    }
    return found;
  }

  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  const SIDES = { overflowX: ["left", "right"], overflowY: ["top", "bottom"] };

  /** Whether it sticks out of something that it cannot be scrolled in. Its `scroller` is noted on the way. */
  function isCut(piece) {
    const free = new Set(Object.keys(SIDES));
    for (let box = piece.element.parentElement; box && free.size; box = box.parentElement) {
      const style = getComputedStyle(box);
      const holds = box.matches(".plot, .card, .verdict, #app > *, #app") && style.display !== "contents";
      for (const side of free) {
        // The page itself should only ever scroll up and down.
        const scrolls = style[side] === "auto" && !(side === "overflowX" && box.matches("main, #sidebar, #lesson"));
        if (scrolls) {
          free.delete(side);
          piece.scroller ??= box;
        } else if (holds || (style[side] !== "visible" && box instanceof HTMLElement)) {
          const [low, high] = SIDES[side];
          const edge = box.getBoundingClientRect();
          if (piece[low] < edge[low] - SLACK_PX || piece[high] > edge[high] + SLACK_PX) return true;
        }
      }
    }
    return false;
  }

  function overflows(field) {
    const style = getComputedStyle(field);
    ruler.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    const [text, arrow] = field.matches("select") ? [field.selectedOptions[0]?.text ?? "", 16] : [field.value, 0];
    const room = field.clientWidth - Number.parseFloat(style.paddingLeft) - Number.parseFloat(style.paddingRight);
    return ruler.measureText(text).width > room - arrow + SLACK_PX;
  }

  function textFaults() {
    const found = pieces();
    const faults = found.filter(isCut).map(({ element, words }) => `${where(element)}: "${words}" is clipped`);
    found.sort((a, b) => a.top - b.top);
    found.forEach((a, at) => {
      for (let next = at + 1; next < found.length && found[next].top < a.bottom; next++) {
        const b = found[next];
        const together = a.element.closest("text") && a.element.closest("text") === b.element.closest("text");
        if (a.scroller !== b.scroller || together) continue;
        if (shared(a, b, "left", "right") > SLACK_PX && shared(a, b, "top", "bottom") > SLACK_PX) {
          faults.push(`${where(a.element)}: "${a.words}" overlaps "${b.words}"`);
        }
      }
    });
    // The picker holds a title of any length, as a browser's tab does, and so may shorten it.
    const short = all("#app :is(.fields input, select):not(#picker *)").filter(isShown).filter(overflows);
    const named = (field) => field.selectedOptions?.[0].text ?? field.value;
    return [...faults, ...short.map((field) => `${where(field)}: "${named(field)}" does not fit its field`)];
  }

  function isOutside(trace, layout) {
    const [x, y] = [trace.xaxis, trace.yaxis].map((name) => layout[name.replace(/^./, "$&axis")]);
    const beyond = (axis, value) => axis.c2p(value) < -SLACK_PX || axis.c2p(value) > axis._length + SLACK_PX;
    return [...trace.x].some(
      (value, at) => Number.isFinite(value + trace.y[at]) && (beyond(x, value) || beyond(y, trace.y[at])),
    );
  }

  const nameOf = (layer) => layer.dataset.name;

  function spills(layer) {
    const [drawn, area] = [layer.getBBox(), layer.parentElement.viewBox.baseVal];
    const out = (low, size) =>
      drawn[low] < area[low] - SLACK_PX || drawn[low] + drawn[size] > area[low] + area[size] + SLACK_PX;
    return layer.childElementCount > 0 && (out("x", "width") || out("y", "height"));
  }

  /** Whether it is empty, and the traces that leave its axes. A trace with `meta` says why it may. */
  function judge(box) {
    const sketch = box.querySelector(".sketch");
    if (sketch) return [!sketch.querySelector(".area path, text"), all(".data", sketch).filter(spills).map(nameOf)];
    const { _fullData: traces, _fullLayout: layout } = box.querySelector(".js-plotly-plot") ?? {};
    if (!traces) return [true, []];
    const drawn = traces.some(({ x = [], y = [] }) => [...x, ...y].some(Number.isFinite));
    const data = traces.filter(({ type, meta, visible }) => type === "scatter" && visible && !meta);
    const outside = data.filter((one) => isOutside(one, layout)).map(({ name }) => name);
    return [!drawn && (traces.length > 0 || !layout.annotations.length), outside];
  }

  function plotFaults(box) {
    const [empty, outside] = judge(box);
    return [
      ...(empty || box.clientHeight < 100 ? [`${box.id} is empty`] : []),
      ...outside.map((name) => `${box.id} has data outside its axes: ${name}`),
    ];
  }

  window.faults = () => [...textFaults(), ...all(".figure:not(.waiting) .plot").filter(isShown).flatMap(plotFaults)];
})();
