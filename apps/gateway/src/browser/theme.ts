import { button } from "./controls.js";

const storageKey = "llayer.theme.1";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/** Follows the system's preference until the admin chooses. */
export function themeToggle(onChange: () => void): HTMLElement {
  const root = document.documentElement;
  const other = (): string => (root.dataset.theme === "dark" ? "light" : "dark");
  const toggle = button(
    "",
    () => {
      localStorage.setItem(storageKey, other());
      apply();
    },
    "quiet",
  );
  function apply(): void {
    root.dataset.theme = localStorage.getItem(storageKey) ?? (prefersDark.matches ? "dark" : "light");
    toggle.textContent = other() === "dark" ? "Dark theme" : "Light theme";
    onChange();
  }
  prefersDark.addEventListener("change", apply);
  apply();
  return toggle;
}
