// The stock lists label their search box with a picture, and a keyboard cannot scroll their table.
document.getElementById("searchbar")?.setAttribute("aria-label", "Search");
const results = document.querySelector("#changelist .results");
if (results) Object.assign(results, { tabIndex: 0, role: "region", ariaLabel: "Results" });
