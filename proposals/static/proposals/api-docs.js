SwaggerUIBundle({
  url: document.getElementById("openapi").href,
  dom_id: "#calls",
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  // Otherwise Swagger UI can send the description's address to a validator of its own.
  validatorUrl: null,
  syntaxHighlight: false,
});
