// A button with data-copies puts that text box on the clipboard. Without scripts it stays hidden.
for (const button of document.querySelectorAll("[data-copies]")) {
  const box = document.getElementById(button.dataset.copies);
  const status = document.getElementById(`${box.id}-copied`);
  button.hidden = false;
  button.addEventListener("click", async () => {
    box.select();
    try {
      await navigator.clipboard.writeText(box.value);
      status.textContent = "Copied.";
    } catch {
      status.textContent = "The rows are selected. Press Ctrl+C to copy them.";
    }
  });
}
