import { credentialEvents, isSignedIn, signIn, signOut } from "./api.js";
import { drawCharts } from "./charts.js";
import { button, field, form } from "./controls.js";
import { fill, h } from "./dom.js";
import { showPage } from "./router.js";
import { themeToggle } from "./theme.js";
import { brand } from "./widgets.js";

const theme = themeToggle(drawCharts);

function showSignIn(): void {
  const input = h("input", { type: "password", required: "required", autocomplete: "current-password" });
  const fields = form(
    { submit: "Sign in", action: () => signIn(input.value.trim()) },
    field("Admin credential", input, "It is kept in this tab only, until you close it or sign out."),
  );
  fill(document.body, h("main", "sign-in", h("div", "card stack", brand(), h("h1", "", "Sign in"), fields)));
  drawCharts();
  input.focus();
}

function show(): void {
  if (isSignedIn()) showPage([theme, button("Sign out", signOut, "quiet")]);
  else showSignIn();
}

credentialEvents.addEventListener("change", show);
addEventListener("hashchange", show);
show();
