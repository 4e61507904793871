// Rearranges timing points without a trip to the server, and names each place and its lines.
(() => {
  const table = document.getElementById("points");
  const box = (row, name) => row?.querySelector(`[name="point-${name}"]`);
  const hint = (row, name) => row.querySelector(`.point-${name} small`);
  const ask = async (url, query) => (await fetch(`${url}?${new URLSearchParams(query)}`)).json();
  const quietly = (promise) => promise.catch(() => {}); // hints only: the server checks on saving

  function renumber() {
    [...table.tBodies].forEach((row, index) => {
      const heading = row.querySelector("th");
      if (heading.textContent === String(index + 1)) return;
      heading.textContent = index + 1;
      for (const each of row.querySelectorAll("[aria-label]")) {
        each.setAttribute("aria-label", each.getAttribute("aria-label").replace(/\d+/, index + 1));
      }
    });
  }

  function blankLike(model) {
    const row = model.cloneNode(true);
    row.querySelector(".row-notes")?.remove();
    for (const small of row.querySelectorAll("small")) small.textContent = "";
    for (const input of row.querySelectorAll("input")) {
      input.value = "";
      for (const name of ["id", "aria-invalid", "autofocus"]) input.removeAttribute(name);
    }
    return row;
  }

  async function showLines(row) {
    if (!box(row, "tiploc")) return;
    const [from, to] = [row, row.nextElementSibling].map((each) => box(each, "tiploc")?.value);
    const { lines } = from && to ? await ask(table.dataset.lines, { from, to }) : { lines: [""] };
    const named = lines.some(Boolean) ? lines.map((line) => line || "blank").join(", ") : "";
    hint(row, "line").textContent = lines.length ? named : "No link";
  }

  async function showPlace(row) {
    const input = box(row, "tiploc");
    const typed = input.value;
    const text = typed.trim().toUpperCase();
    const { locations } = await ask(input.dataset.locations, { q: text });
    if (input.value !== typed) return;
    const named = locations.filter(({ name }) => name.toUpperCase() === text);
    const place = locations.find(({ tiploc }) => tiploc === text) ?? (named.length === 1 && named[0]);
    if (place) input.value = place.tiploc;
    hint(row, "tiploc").textContent = place ? place.name : text && "Choose one from the list";
    await Promise.all([row.previousElementSibling, row].map(showLines));
  }

  table.addEventListener("change", ({ target }) => {
    if (target.name === "point-tiploc") quietly(showPlace(target.closest("tbody")));
  });

  table.closest("form").addEventListener("click", (event) => {
    const button = event.target.closest("button[name=do]");
    const action = button?.value.split(":")[0];
    if (!["add", "remove", "up", "down"].includes(action) || !table.tBodies.length) return;
    event.preventDefault();
    const row = button.closest("tbody") ?? [...table.tBodies].at(-1);
    const before = box(row.previousElementSibling, "tiploc") && row.previousElementSibling;
    const after = row.nextElementSibling;
    const touched = [before?.previousElementSibling, before, row, after];
    if (action === "add" || (action === "remove" && !before && !after)) row.after(blankLike(row));
    if (action === "add") box(row.nextElementSibling, "tiploc").focus();
    if (action === "remove") {
      box(row.nextElementSibling ?? before, "tiploc").focus();
      row.remove();
    }
    // The neighbour moves, so that the button keeps the focus.
    if (action === "up" && before) row.after(before);
    if (action === "down" && after) row.before(after);
    renumber();
    table.dispatchEvent(new Event("input", { bubbles: true }));
    quietly(Promise.all(touched.map(showLines)));
  });
})();
