// Runs before the page is painted, so that a dark page never flashes white.
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem("fleet.theme") ?? (prefersDark.matches ? "dark" : "light");
}

// A choice that agrees with the system's is forgotten, so the page follows the system again.
function toggleTheme() {
  const toDark = document.documentElement.dataset.theme !== "dark";
  if (toDark === prefersDark.matches) localStorage.removeItem("fleet.theme");
  else localStorage.setItem("fleet.theme", toDark ? "dark" : "light");
  applyTheme();
}

prefersDark.addEventListener("change", applyTheme);
applyTheme();
