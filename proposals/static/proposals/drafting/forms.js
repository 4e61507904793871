// What every drafting form gains with JavaScript. All of them work without it.
(() => {
  const AGAIN_AFTER = 3000; // ms
  let sentAt = 0;
  let isUnsaved = Boolean(document.querySelector("form[data-unsaved]"));

  document.addEventListener("input", ({ target }) => {
    if (target.closest("form[data-draft]") && target.name !== "extras") isUnsaved = true;
  });

  document.addEventListener("submit", (event) => {
    const question = event.submitter?.dataset.confirm;
    const isDoubleClick = Date.now() - sentAt < AGAIN_AFTER;
    if (isDoubleClick || (question && !confirm(question))) return event.preventDefault();
    sentAt = Date.now();
    if (event.target.matches("[data-draft]")) isUnsaved = false;
  });

  addEventListener("pageshow", () => (sentAt = 0));
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

  // As in a spreadsheet, Enter and the arrows move along a column. A box that offers a list
  // keeps its arrows for that.
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (!target.matches(".draft-grid input") || event.altKey || event.isComposing) return;
    const arrows = target.hasAttribute("list") ? {} : { ArrowDown: 1, ArrowUp: -1 };
    const step = { Enter: event.shiftKey ? -1 : 1, ...arrows }[key];
    if (!step) return;
    event.preventDefault();
    const row = target.closest("tbody");
    const next = step > 0 ? row.nextElementSibling : row.previousElementSibling;
    const box = next?.querySelector(`[name="${target.name}"]`);
    box?.focus();
    box?.select();
  });
})();
