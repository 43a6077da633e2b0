// Keeps the plots from bobbing while a handle is held.
//
// The headline, the notices and the captions change length with every draft. Until the handle is let go,
// each keeps the most room that it has needed, and the note makes way for a longer headline.
(function (fd) {
  "use strict";

  const CHANGING = ".verdict, #notices, .card > .caption, .card > header";
  const WORDS = { subtree: true, childList: true, characterData: true };
  const note = () => document.querySelector("#note");
  let kept = [];

  function keepRoom(part, height) {
    if (height) Object.assign(part.style, { minHeight: `${height}px`, display: getComputedStyle(part).display });
  }

  const sizes = new ResizeObserver((changes) =>
    changes.forEach(({ target, borderBoxSize: [size] }) => keepRoom(target, size.blockSize)),
  );

  // Before layout, since hiding the note while sizes are being reported is an error.
  const words = new MutationObserver(() => {
    const headline = document.querySelector(".verdict");
    if (headline.offsetHeight > Number.parseFloat(headline.style.minHeight) + 1) note().style.display = "none";
  });

  function hold() {
    kept = [...document.querySelectorAll(CHANGING)];
    kept.forEach((part) => sizes.observe(part));
    words.observe(document.querySelector(".verdict .words"), WORDS);
  }

  function letGo() {
    sizes.disconnect();
    words.disconnect();
    [note(), ...kept.splice(0)].forEach((part) => part.removeAttribute("style"));
  }

  fd.session.subscribe(() => {
    const { holding } = fd.session.state;
    if (holding !== kept.length > 0) (holding ? hold : letGo)();
  });
})(window.fuzzydash);
