// Asks the server to round and check the grid as it is typed. No rule is repeated here.
(() => {
  const form = document.getElementById("values");
  const PAUSE = 250; // ms
  const drawn = new WeakMap();
  let timer, asking;

  function redraw(within, parts) {
    for (const [name, html] of Object.entries(parts)) {
      const part = within.querySelector(`[data-part="${name}"]`);
      if (drawn.get(part) !== html) part.innerHTML = html;
      drawn.set(part, html);
    }
  }

  async function check() {
    asking?.abort();
    asking = new AbortController();
    const typed = [...new FormData(form)].filter(([, value]) => typeof value === "string");
    const body = new URLSearchParams([...typed, ["do", "check"]]);
    try {
      const response = await fetch(location.pathname, { method: "POST", body, signal: asking.signal });
      const { rows, parts } = await response.json();
      for (const row of form.querySelectorAll("tbody[data-key]")) {
        const answer = rows[row.dataset.key];
        if (!answer) continue;
        redraw(row, answer.parts);
        for (const input of row.querySelectorAll("input[aria-label]")) {
          input.ariaInvalid = answer.invalid.includes(input.name.replace("value-", "")) || null;
        }
      }
      redraw(form, parts);
    } catch (error) {
      if (error.name !== "AbortError") redraw(form, { tally: "The checks are out of date. Save to run them." });
    }
  }

  form.addEventListener("input", ({ target }) => {
    if (!target.closest(".value-grid") && target.name !== "rounding") return;
    clearTimeout(timer);
    timer = setTimeout(check, PAUSE);
  });

  form.addEventListener("click", (event) => {
    const button = event.target.closest("button[name=do]");
    if (!button?.value.startsWith("take")) return;
    event.preventDefault();
    const isOne = "take" in button.dataset;
    for (const each of isOne ? [button] : form.querySelectorAll("[data-take]")) {
      const input = each.closest("tbody").querySelector("[name=value-seconds]");
      if (!isOne && input.value.trim()) continue;
      input.value = each.dataset.take;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
})();
