import type { SwitchState } from "../../admin/contract.js";
import { api } from "../api.js";
import { button, field, form } from "../controls.js";
import { confirmAction } from "../dialogs.js";
import { type Child, h } from "../dom.js";
import type { Page } from "../page.js";
import { badge, card, clipped } from "../widgets.js";

export function killSwitchBanner({ all, features }: SwitchState): Child {
  if (!all && features.length === 0) return undefined;
  const stopped = all ? "all calls" : `calls for ${features.join(", ")}`;
  return h("p", { class: `notice ${all ? "bad" : "warn"}`, role: "status" }, `The kill switch is refusing ${stopped}.`);
}

export const killSwitchPage: Page = {
  title: "Kill switch",
  async load({ refresh }) {
    const { all, features } = await api("GET /kill-switch");

    function stop(feature?: string): void {
      const title = feature === undefined ? "Stop all calls?" : `Stop ${feature}?`;
      confirmAction(title, "New calls are refused until you resume them.", "Stop calls", async () => {
        await api("PUT /kill-switch", { body: { engaged: true, feature } });
        await refresh();
      });
    }

    async function resume(feature?: string): Promise<void> {
      const state = await api("PUT /kill-switch", { body: { engaged: false, feature } });
      if (feature === undefined ? state.all : state.features.includes(feature)) {
        throw new Error("An environment variable still stops these calls. Clear it on the gateway.");
      }
      await refresh();
    }

    const name = h("input", { required: "required", maxlength: "200" });
    const toggle = all ? button("Resume all calls", resume, "primary") : button("Stop all calls", stop, "primary bad");
    const everything = card(
      "All calls",
      "",
      h("p", "muted", "Refuses every new call, from every key, before anything is spent. Calls under way finish."),
      h("div", "spread", all ? badge("Stopped", "bad") : badge("Running", "good"), toggle),
    );
    const byFeature = card(
      "One feature",
      "",
      ...features.map((feature) =>
        h(
          "div",
          "spread",
          clipped(feature),
          button("Resume", () => resume(feature)),
        ),
      ),
      form(
        { submit: "Stop feature", dangerous: true, action: () => stop(name.value.trim()) },
        field("Feature", name, "As callers send it in the x-llayer-feature header."),
      ),
    );
    return [h("div", "grid", everything, byFeature)];
  },
};
