// Without JavaScript the button stays hidden, and the browser's own Print does the same.
const button = document.getElementById("print");
button.hidden = false;
button.addEventListener("click", () => window.print());
