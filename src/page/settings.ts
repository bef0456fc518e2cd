// The form of the settings.

import { element } from "./dom.js";
import { type Control, edited, GROUPS, type Settings, textOf } from "./edits.js";

function inputFor(control: Control, text: string): HTMLInputElement | HTMLSelectElement {
  const { key: name, choices, hint = "" } = control;
  if (!choices) return element("input", { name, value: text, placeholder: hint });
  const chosen = text || hint;
  const options = [...new Set([...choices, chosen])].map((choice) =>
    element("option", { selected: choice === chosen }, choice),
  );
  return element("select", { name }, ...options);
}

/** Fills `form` with the controls that apply. The one that had the focus keeps it. */
export function showSettings(form: HTMLElement, settings: Settings, onChange: (next: Settings) => void): void {
  const focused = form.contains(document.activeElement) ? (document.activeElement as HTMLInputElement).name : undefined;
  const rowOf = (control: Control): HTMLElement => {
    const input = inputFor(control, textOf(control, settings));
    // By then the focus has gone on to where the user has sent it.
    input.onchange = () => setTimeout(onChange, 0, edited(settings, control, input.value));
    return element("label", { className: "setting" }, control.label, input);
  };
  form.replaceChildren(
    ...Object.entries(GROUPS).flatMap(([title, controls]) => {
      const rows = controls.filter(({ applies }) => !applies || applies(settings)).map(rowOf);
      return rows.length > 0 ? element("fieldset", {}, element("legend", {}, title), ...rows) : [];
    }),
  );
  [...form.querySelectorAll<HTMLInputElement>("[name]")].find(({ name }) => name === focused)?.focus();
}
