// Offers locations, as the user types, in any input with data-locations="<the search's URL>".
(() => {
  const list = document.body.appendChild(document.createElement("datalist"));
  list.id = "catalogue-locations";
  let timer;

  async function offer(input) {
    const text = input.value;
    const response = await fetch(`${input.dataset.locations}?q=${encodeURIComponent(text)}`);
    const { locations } = await response.json();
    if (input.value !== text) return; // a later answer is on its way
    list.replaceChildren(...locations.map(({ tiploc, name }) => new Option(name, tiploc)));
  }

  document.addEventListener("input", ({ target }) => {
    if (!target.dataset.locations) return;
    target.setAttribute("list", list.id);
    clearTimeout(timer);
    // The form works without suggestions, so a failed request needs no message.
    timer = setTimeout(() => offer(target).catch(() => {}), 120);
  });
})();
