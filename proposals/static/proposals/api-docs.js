SwaggerUIBundle({
  url: document.getElementById("openapi").href,
  dom_id: "#calls",
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  // Otherwise Swagger UI can send the description's address to a validator of its own.
  validatorUrl: null,
  syntaxHighlight: false,
  // Its links sit inside buttons, which screen readers cannot present. Addresses still follow clicks.
  plugins: [({ React }) => ({
    components: { DeepLink: ({ text }) => React.createElement("span", null, text) },
  })],
});

// An example that scrolls has to be reachable by keyboard.
const calls = document.getElementById("calls");
new MutationObserver(() => {
  for (const example of calls.querySelectorAll("pre:not([tabindex])")) example.tabIndex = 0;
}).observe(calls, { childList: true, subtree: true });
