// Keeps an import's status up to date without reloading the page.
const box = document.getElementById("import-status");

async function refresh() {
  try {
    const html = await (await fetch(location.pathname)).text();
    const latest = new DOMParser().parseFromString(html, "text/html").getElementById(box.id);
    if (!latest) return; // signed out
    if (latest.innerHTML !== box.innerHTML) box.replaceChildren(...latest.childNodes);
    if (!latest.hasAttribute("data-unfinished")) return;
  } catch {
    // The server may be restarting.
  }
  setTimeout(refresh, 2000);
}

if (box.hasAttribute("data-unfinished")) setTimeout(refresh, 1000);
