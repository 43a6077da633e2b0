// A card's button for filling the screen. The sliders and any warnings stay in view.
(function (fd) {
  "use strict";

  function setFilled(card, filled) {
    const button = card.querySelector(".fill");
    card.toggleAttribute("data-filled", filled);
    document.querySelector("main").classList.toggle("filling", filled);
    button.setAttribute("aria-pressed", filled);
    button.title = filled ? "Show the other cards (Esc)" : "Fill the screen";
  }

  document.addEventListener("click", ({ target }) => {
    const card = target.closest(".fill")?.closest(".card");
    if (!card) return;
    setFilled(card, !card.hasAttribute("data-filled"));
    card.scrollIntoView({ block: "nearest" });
  });

  // The screen is given back when the card goes.
  fd.session.observers.push(({ updates }) => {
    const card = document.querySelector("[data-filled]");
    if (card && (updates.pane || updates[card.id]?.hidden)) setFilled(card, false);
  });
})(window.fuzzydash);
