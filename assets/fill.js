// A card's button for filling the screen. The sliders and any warnings stay in view.
(function () {
  "use strict";

  document.addEventListener("click", ({ target }) => {
    const button = target.closest(".fill");
    if (!button) return;
    const card = button.closest(".card");
    const filled = card.toggleAttribute("data-filled");
    button.setAttribute("aria-pressed", filled);
    button.title = filled ? "Show the other cards (Esc)" : "Fill the screen";
    card.scrollIntoView({ block: "nearest" });
  });
})();
